"""Retrofit of cap beam joints, by Lubiewski, Silva and Chen (2006), report CIES 06-64.

The joint steel is that of Sritharan's modified external strut model. `force` is the yield force of all
the column bars, lambda_0 A_sc f_yc, with lambda_0 = 1.0 for a measured fy and 1.4 for a specified one.
"""

import math
from typing import Literal

from rcjoint.design.equations.stresses import CRACKING, FULL_STEEL, shear_at_tension

LEVER = 0.8
"""Lever arm over the cap's depth (eq. 3-10)."""
CRUSHING = 0.3
"""Limit of principal compression over f'c (eq. 3-5)."""
FLEXURE_FACTOR = 0.9
WIDTH = 1.5
"""Least cap width over the column's diameter (eq. 3-3)."""
TIE_STRAIN = 0.0015

FAR_BARS, NEAR_BARS, INNER_STIRRUPS, OUTER_STIRRUPS, CLAMPING = 0.17, 0.15, 0.095, 0.125, 0.23
"""Shares of `force` that each kind of steel takes (eqs. 3-13 to 3-18). The far face is a bridge's top."""

Detail = Literal["two pieces", "one piece", "post-tensioned"]
"""How the bars across the joint are made."""
ALLOWED_TENSION: dict[Detail, float] = {"two pieces": 0.42, "one piece": 0.42, "post-tensioned": 0.54}
"""Principal tension over sqrt(f'c) (table 12-1)."""


def cap_moment(demand: float, overstrength: float = 1.0) -> float:
    """Least yield moment of the cap (eq. 3-2)."""
    return overstrength / FLEXURE_FACTOR * demand


def embedment(bar_diameter: float, fy: float, fc: float) -> float:
    """Eq. 3-4."""
    return 0.3 * bar_diameter * fy / math.sqrt(fc)


def axial_stress(axial: float, diameter: float, cap_width: float) -> float:
    """f_a (eq. 3-9)."""
    return axial / (math.sqrt(2) * diameter * cap_width)


def steel_share(tension_ratio: float) -> float:
    """0 up to cracking, 1 from the full-steel threshold on, and linear between (eqs. 3-6 and 3-7)."""
    return min(1.0, max(0.0, (tension_ratio - CRACKING) / (FULL_STEEL - CRACKING)))


def steel(share: float, force: float, stress: float) -> float:
    """The area that carries a share of `force` at `stress` (eqs. 3-13 to 3-16 and 3-18)."""
    return share * force / stress


def clamping_pressure(force: float, core_diameter: float, cap_depth: float) -> float:
    """f_l (eq. 3-17)."""
    return CLAMPING * force / (core_diameter * 0.7 * cap_depth)


def backbone(rotation: float, *, confined: bool) -> float:
    """Principal tension over sqrt(f'c) at a joint rotation in radians (eq. 11-1).

    Unconfined joints follow Priestley (1993); confined ones Mazzoni and Moehle (2001).
    """
    if rotation <= 0.00015:
        return 1944.444 * rotation
    if rotation <= (0.00162 if confined else 0.0007):
        return 0.2576 + 227.273 * rotation
    return 0.625 if confined else max(0.4480 - 44.804 * rotation, 0.0)


def cyclic_factor(rotation: float, cycle: int, detail: Detail) -> float:
    """chi^N (eq. 11-3). The report has no entry for post-tensioned ties; they take that of one-piece ties."""
    loss = 15 if detail == "two pieces" else 5
    return 1.0 if rotation <= 0.00015 else max(1 - loss * rotation, 0.0) ** cycle


def joint_moment(
    tension_ratio: float, *, fc: float, axial: float, cap_width: float, cap_depth: float
) -> float:
    """M_t at a point of the backbone (eq. 11-2), which spreads the axial load over w_b h_b."""
    shear = shear_at_tension(tension_ratio * math.sqrt(fc), axial / (cap_width * cap_depth))
    return cap_width * (LEVER * cap_depth) ** 2 * shear


def cap_depth(
    moment: float, tension_ratio: float, *, fc: float, axial_stress: float, cap_width: float
) -> float:
    """The depth that keeps principal tension at `tension_ratio` sqrt(f'c) (eq. 12-2)."""
    shear = shear_at_tension(tension_ratio * math.sqrt(fc), axial_stress)
    return math.sqrt(moment / (cap_width * shear)) / (LEVER * FLEXURE_FACTOR) if shear else math.inf


def allowed_ductility(detail: Detail, cycles: float | None = None) -> int:
    """Of a cap sized by eq. 12-2 (table 12-1) or, given its peak cycles, of a shallower one (table 12-2)."""
    if cycles is None:
        return 4 if detail == "two pieces" else 8
    if cycles <= 2:
        return 6
    return 2 if cycles > 4 else 6 if detail == "one piece" else 4
