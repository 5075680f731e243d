"""How much steel is drawn, in the whole specimen. Heads, laps and the hooks of ties are not counted."""

import itertools
import math
from collections.abc import Iterable

from rcjoint.model.parts import BarGroup

STEEL_DENSITY = 7.85e-6
"""kg/mm³."""


def bar_length(group: BarGroup) -> float:
    """Of all its bars, in mm; each bar of a bundle counts."""
    pieces = (piece for bar in group.bars for piece in itertools.pairwise(bar.points))
    return group.bundle * sum(math.dist(*piece) for piece in pieces)


def steel_mass(groups: Iterable[BarGroup]) -> float:
    """In kg."""
    return STEEL_DENSITY * sum(bar_length(group) * group.area / group.bundle for group in groups)


def joint_steel(groups: Iterable[BarGroup]) -> list[BarGroup]:
    """The joint's hoops, and its vertical, lateral and longitudinal bars."""
    return [group for group in groups if group.role.startswith("joint-")]
