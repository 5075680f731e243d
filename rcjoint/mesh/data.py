"""A meshed structure. Lengths in mm."""

from dataclasses import dataclass, field

import numpy as np

from rcjoint.model.shapes import Point
from rcjoint.support.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Segments:
    """Straight pieces of bar, each inside one brick, in order along each bar."""

    ends: Floats
    """(n, 2, 3) start and end points."""
    natural: Floats
    """(n, 2, 3) the same points in the host's natural coordinates."""
    host: Ints
    """(n,) the brick."""
    group: Ints
    """(n,) index into `Structure.bar_groups`."""
    bar: Ints
    """(n,) index into that group's `bars`."""
    share: Floats
    """(n,) share of the bar's area that is modelled: 0.5 on the symmetry plane, else 1."""
    on_symmetry_plane: Bools
    """(n, 2) whether the bar crosses the symmetry plane at this end, where it cannot slip."""


@dataclass(frozen=True)
class Selection:
    """The nodes of a region, and how an even load on it is shared among them."""

    nodes: Ints
    weights: Floats
    """Sum to one."""
    area: float
    """Of the selected faces in the mesh; zero when the region holds no whole face."""
    mirrored: bool = False
    """The region lies in the half that is not meshed, and these nodes are its mirror image."""

    def facing(self, direction: Point | Floats) -> Floats:
        """A direction in the region, as it is at these nodes."""
        return np.multiply(direction, (1.0, -1.0 if self.mirrored else 1.0, 1.0))


@dataclass(frozen=True)
class Mesh:
    nodes: Floats
    """(nodes, 3)."""
    bricks: Ints
    """(bricks, 8) in VTK order."""
    solid: Ints
    """(bricks,) index into `Structure.solids`."""
    segments: Segments
    half: bool = False
    """Only y >= 0 is meshed."""
    groups: dict[str, Ints] = field(default_factory=dict)
    """Nodes of each named solid and of each named group of an imported mesh."""
    snap: float = 0.0
    """A region's bound this close to a grid line was given no line of its own, and moves to that one."""


@dataclass(frozen=True)
class Location:
    """Where points lie in a mesh."""

    host: Ints
    """(n,) the brick, or -1 outside the mesh."""
    natural: Floats
    """(n, 3) natural coordinates in it."""


@dataclass(frozen=True)
class Bricks:
    """A mesh of the whole specimen, before it is halved and its bars are embedded."""

    nodes: Floats
    bricks: Ints
    solid: Ints
    groups: dict[str, Ints] = field(default_factory=dict)
