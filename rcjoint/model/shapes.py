"""Shapes that bound solids and select parts of a mesh. Lengths in mm."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from rcjoint.arrays import Bools, Floats

Point = tuple[float, float, float]


@dataclass(frozen=True)
class Box:
    """An axis-aligned box. It may be flat, to select a face, a line or a point."""

    lower: Point
    upper: Point
    kind: Literal["box"] = "box"

    def contains(self, points: Floats, tolerance: float = 0.0) -> Bools:
        """Which of the points, shape (n, 3), lie inside or within `tolerance` of the box."""
        above = points >= np.array(self.lower) - tolerance
        return np.all(above & (points <= np.array(self.upper) + tolerance), axis=1)


@dataclass(frozen=True)
class Cylinder:
    """A round prism along z, hollow when it has an inner diameter."""

    diameter: float
    bottom: float
    top: float
    centre: tuple[float, float] = (0.0, 0.0)
    inner_diameter: float = 0.0
    kind: Literal["cylinder"] = "cylinder"

    def contains(self, points: Floats, tolerance: float = 0.0) -> Bools:
        """Which of the points, shape (n, 3), lie inside or within `tolerance` of the cylinder."""
        radius = np.hypot(points[:, 0] - self.centre[0], points[:, 1] - self.centre[1])
        across = (radius <= self.diameter / 2 + tolerance) & (radius >= self.inner_diameter / 2 - tolerance)
        return across & (points[:, 2] >= self.bottom - tolerance) & (points[:, 2] <= self.top + tolerance)


@dataclass(frozen=True)
class Group:
    """A named solid, or a named group of an imported mesh."""

    name: str
    kind: Literal["group"] = "group"


Shape = Box | Cylinder
Region = Shape | Group
