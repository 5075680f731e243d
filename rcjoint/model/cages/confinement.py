"""What hoops restrain. N, mm, MPa.

Their effective lateral pressure at yield follows Mander, Priestley and Park (1988).
"""

import math

from rcjoint.model.bar_sizes import BarSection
from rcjoint.model.properties import SteelProperties


def round_pressure(
    hoop: BarSection, fy: float, spacing: float, core: float, bar_area: float, *, spiral: bool
) -> float:
    """ke 2 Ah fy / (ds s), with ke = (1 - s' / 2 ds)^n / (1 - rho_cc); n is 1 for a spiral, else 2.

    `core` is the diameter ds of the hoop's centre line, and `bar_area` the longitudinal steel inside it.
    """
    arching = max(1 - (spacing - hoop.diameter) / (2 * core), 0) ** (1 if spiral else 2)
    effectiveness = min(arching / (1 - bar_area / (math.pi * core**2 / 4)), 1)
    return effectiveness * 2 * hoop.area * fy / (core * spacing)


def rectangular_pressure(
    hoop: BarSection,
    fy: float,
    spacing: float,
    core: tuple[float, float],
    legs: tuple[int, int],
    bar_area: float,
    clear_gaps: list[float],
) -> float:
    """ke fy sqrt(rho_x rho_y): the geometric mean of the two directions, as in Eurocode 8-2, annex E.

    ke = (1 - sum(w'^2) / 6 bc dc)(1 - s' / 2 bc)(1 - s' / 2 dc) / (1 - rho_cc). `core` gives the hoop's
    centre-line sizes along x and y, `legs` the legs running along each, and `clear_gaps` the w' between
    the bars that the legs hold.
    """
    area = core[0] * core[1]
    in_plan = max(1 - sum(gap**2 for gap in clear_gaps) / (6 * area), 0)
    between = math.prod(max(1 - (spacing - hoop.diameter) / (2 * side), 0) for side in core)
    effectiveness = min(in_plan * between / (1 - bar_area / area), 1)
    return effectiveness * fy * hoop.area / spacing * math.sqrt(legs[0] * legs[1] / area)


def buckling_length(diameter: float, steel: SteelProperties, spacing: float, restraint: float) -> float:
    """The length over which a bar buckles, when each hoop holds it with a stiffness `restraint` in N/mm.

    A wave 1 - cos(2 pi x / L) on springs takes the least load at L = 2 pi (EI s / 3 k)^(1/4). The yielded
    bar has EI = 0.5 Es I sqrt(fy / 400) (Dhakal and Maekawa 2002).
    """
    rigidity = 0.5 * steel.modulus * math.pi * diameter**4 / 64 * math.sqrt(steel.fy / 400)
    return max(spacing, 2 * math.pi * (rigidity * spacing / (3 * restraint)) ** 0.25)


def pressure_ratio(gain: float) -> float:
    """The lateral pressure, over fc, at which Mander's formula gives a strength of `gain` fc."""
    # With t = sqrt(1 + 7.94 p), the formula is a quadratic in t.
    a = 2 / 7.94
    t = (2.254 - math.sqrt(2.254**2 - 4 * a * (gain + 1.254 - a))) / (2 * a)
    return (t * t - 1) / 7.94
