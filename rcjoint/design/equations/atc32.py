"""Steel in cap beam joints and footings by ATC-32 (1996), as given by Xiao (2000), sections 38.5 and 38.6."""

import math

from rcjoint.design.equations.stresses import CRACKING, root_psi

CRUSHING = 0.25
"""Limit of principal compression over f'c. Xiao prints 0.25 sqrt(f'c), which is under the cracking stress."""
OUTER_STIRRUPS = 0.16
"""Vertical steel on each side of the column, over the column's bar area."""
EXTRA_BEAM_BARS = 0.08
"""Added beam bars at the face that the column enters, over the column's bar area."""
FOOTING_STIRRUP_RATIO = math.pi * 15.9**2 / 4 / 305**2
"""No. 5 bars at 305 mm each way."""


def least_hoop_ratio(fc: float, fy: float) -> float:
    """Hoops of an uncracked joint, for half the cracking stress."""
    return CRACKING * math.sqrt(fc) / fy


def hoop_ratio(column_steel: float, embedment: float) -> float:
    """Hoops of a cracked joint (eq. 38.33)."""
    return 0.4 * column_steel / embedment**2


def embedment(bar_diameter: float, fy: float, fc: float) -> float:
    """0.028 d_b fy / sqrt(f'c) in psi (Naito, Moehle and Mosalam 2001, ch. 2)."""
    return 0.028 * bar_diameter * fy / root_psi(fc)


def spread_area(width: float, depth: float, spread: float, *, circular: bool) -> float:
    """The plan area that the axial load has reached at half of a member's depth `spread` (eq. 38.37)."""
    return (math.pi / 4 if circular else 1.0) * (width + spread) * (depth + spread)


def footing_width(column_width: float, effective_depth: float) -> float:
    """The width that is effective in flexure and shear (eq. 38.34)."""
    return column_width + 2 * effective_depth


def footing_shear(tension: float, hold_down: float, width: float, effective_depth: float) -> float:
    """v_jv (eqs. 38.38 and 38.39). `hold_down` is R_t + W_ft, from tension piles and the footing's weight."""
    return (tension - hold_down) / (width * effective_depth)


def stirrup_plan_area(
    *, embedment: float, radius: float, neutral_axis: float, yield_over_edge: float
) -> float:
    """A_jeff, the plan area in which a footing's stirrups help (eq. 38.43).

    `radius` is that of the bar circle, `neutral_axis` is counted from the outermost compressed bar, and
    `yield_over_edge` is the yield strain over that bar's strain.
    """
    yielded = math.acos(min(1.0, (1 + yield_over_edge) * neutral_axis / radius - 1))
    stretched = math.acos(min(1.0, neutral_axis / radius - 1))
    return embedment * ((embedment + radius) * yielded + radius * stretched)


def footing_resistance(hoop_force: float, plan_area: float, stirrup_stress: float) -> float:
    """R_ju (eq. 38.42), from n A_sp fy, A_jeff and rho_vs fy."""
    return math.pi / 2 * hoop_force + 2 * plan_area * stirrup_stress
