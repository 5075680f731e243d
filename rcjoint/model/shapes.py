"""Shapes that bound solids and select parts of a mesh. Lengths in mm."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from rcjoint.support.arrays import Bools, Floats

Point = tuple[float, float, float]


def point(values: Iterable[float]) -> Point:
    """Three plain floats."""
    x, y, z = map(float, values)
    return x, y, z


def unit_vector(values: Point) -> Point:
    """A direction scaled to length one."""
    return point(value / math.hypot(*values) for value in values)


@dataclass(frozen=True)
class Box:
    """An axis-aligned box. It may be flat, to select a face, a line or a point."""

    lower: Point
    upper: Point
    kind: Literal["box"] = "box"

    @property
    def middle(self) -> Floats:
        return (np.array(self.lower) + self.upper) / 2

    @property
    def extent(self) -> Floats:
        return np.array(self.upper) - self.lower

    def contains(self, points: Floats, tolerance: float = 0.0) -> Bools:
        """Which of the points, shape (n, 3), lie inside or within `tolerance` of the box."""
        above = points >= np.array(self.lower) - tolerance
        return np.all(above & (points <= np.array(self.upper) + tolerance), axis=1)


@dataclass(frozen=True)
class Cylinder:
    """A round or octagonal prism along z, hollow when it has an inner diameter."""

    diameter: float
    bottom: float
    top: float
    centre: tuple[float, float] = (0.0, 0.0)
    inner_diameter: float = 0.0
    octagonal: bool = False
    """A regular octagon with flats facing x and y; diameters are across the flats."""
    kind: Literal["cylinder"] = "cylinder"

    def radius(self, points: Floats) -> Floats:
        """Half the diameter of the like section through each of the points, shape (n, 2) or (n, 3)."""
        x, y = np.abs(points[:, :2] - self.centre).T
        return np.maximum(np.maximum(x, y), (x + y) / np.sqrt(2.0)) if self.octagonal else np.hypot(x, y)

    def contains(self, points: Floats, tolerance: float = 0.0) -> Bools:
        """Which of the points, shape (n, 3), lie inside or within `tolerance` of the cylinder."""
        radius = self.radius(points)
        across = (radius <= self.diameter / 2 + tolerance) & (radius >= self.inner_diameter / 2 - tolerance)
        return across & (points[:, 2] >= self.bottom - tolerance) & (points[:, 2] <= self.top + tolerance)


@dataclass(frozen=True)
class Sleeve:
    """A round jacket that fills the space from the rectangular members inside it out to its diameter.

    Its axis is that of the members: straight along x or z, or one of each with a mitred elbow between.
    """

    path: tuple[Point, ...]
    diameter: float
    kind: Literal["sleeve"] = "sleeve"

    def contains(self, points: Floats, tolerance: float = 0.0) -> Bools:
        """Which of the points, shape (n, 3), lie inside or within `tolerance` of the sleeve's outline."""
        relative = points - np.array(self.path[1])
        arms = np.subtract(self.path[::2], self.path[1])
        lengths = np.linalg.norm(arms, axis=1)
        along = relative @ arms.T / lengths
        arm, reach = along.argmax(axis=1), along.max(axis=1)
        radius = np.sqrt((np.sum(relative**2, axis=1) - reach**2).clip(min=0.0))
        between = (reach <= lengths[arm] + tolerance) & ((len(arms) == 2) | (reach >= -tolerance))
        return between & (radius <= self.diameter / 2 + tolerance)


@dataclass(frozen=True)
class Group:
    """A named solid, or a named group of an imported mesh."""

    name: str
    kind: Literal["group"] = "group"


Shape = Box | Cylinder
Region = Shape | Group
