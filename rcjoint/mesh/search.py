"""Finding the bricks at points and in boxes."""

import numpy as np

from rcjoint.mesh.data import Location, Mesh
from rcjoint.mesh.hexahedron import natural_coordinates
from rcjoint.support.arrays import Floats, Ints

TOLERANCE = 1e-4
"""A point this far outside a brick, in natural coordinates, is on its face. It is round-off in a coordinate
of fifty bricks."""


def _expand(counts: Ints) -> tuple[Ints, Ints]:
    """Each index repeated `counts` times, and the running number of each repeat."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


class BrickFinder:
    """Bricks sorted into a regular grid of bins by their bounding boxes."""

    def __init__(self, nodes: Floats, bricks: Ints) -> None:
        self.corners = nodes[bricks]
        lower, upper = self.corners.min(axis=1), self.corners.max(axis=1)
        margin = TOLERANCE * (upper - lower)
        self._lower, self._upper = lower - margin, upper + margin
        self._origin = self._lower.min(axis=0)
        self._width = (upper - lower).mean(axis=0)
        self._shape = ((self._upper.max(axis=0) - self._origin) // self._width).astype(np.int64) + 1
        brick, bins = self._bins(self._lower, self._upper)
        order = np.argsort(bins, kind="stable")
        self._sorted_bins, self._sorted_bricks = bins[order], brick[order]

    def _bins(self, lower: Floats, upper: Floats) -> tuple[Ints, Ints]:
        first, last = (
            np.clip((bound - self._origin) // self._width, 0, self._shape - 1).astype(np.int64)
            for bound in (lower, upper)
        )
        spans = last - first + 1
        box, number = _expand(spans.prod(axis=1))
        bins = np.zeros(len(box), dtype=np.int64)
        for axis in range(3):
            number, offset = np.divmod(number, spans[box, axis])
            bins = bins * self._shape[axis] + first[box, axis] + offset
        return box, bins

    def crossings(self, lines: Floats) -> float:
        """About how many bricks the lines (n, 2, 3) pass through in all."""
        steps = np.minimum(np.abs(lines[:, 1] - lines[:, 0]) / self._width, self._shape)
        return float(len(lines) + steps.sum())

    def overlaps(self, lower: Floats, upper: Floats) -> tuple[Ints, Ints]:
        """Pairs of a box, given by its (n, 3) bounds, and a brick whose bounding box it touches."""
        box, bins = self._bins(lower, upper)
        start = np.searchsorted(self._sorted_bins, bins)
        entry, offset = _expand(np.searchsorted(self._sorted_bins, bins, side="right") - start)
        box, brick = box[entry], self._sorted_bricks[start[entry] + offset]
        touch = np.all((lower[box] <= self._upper[brick]) & (upper[box] >= self._lower[brick]), axis=1)
        return np.divmod(np.unique(box[touch] * len(self.corners) + brick[touch]), len(self.corners))

    def locate(self, points: Floats, rank: Ints | None = None) -> Location:
        """The brick at each point; among several, that of least `rank`, then the first."""
        point, brick = self.overlaps(points, points)
        natural = natural_coordinates(self.corners[brick], points[point])
        inside = np.flatnonzero(np.abs(natural).max(axis=1) <= 1.0 + TOLERANCE)
        if rank is not None:
            inside = inside[np.argsort(rank[brick[inside]], kind="stable")]
        found, first = np.unique(point[inside], return_index=True)
        location = Location(np.full(len(points), -1), np.zeros((len(points), 3)))
        location.host[found] = brick[inside[first]]
        location.natural[found] = natural[inside[first]]
        return location


def locate(mesh: Mesh, points: Floats) -> Location:
    """The brick and natural coordinates of each point, (n, 3) in mm. Points on the surface are inside."""
    return BrickFinder(mesh.nodes, mesh.bricks).locate(np.asarray(points, dtype=float).reshape(-1, 3))


def locate_drawn(mesh: Mesh, points: Floats) -> Location:
    """As `locate`, but a point on a drawn face follows it if the mesher moved it to a near grid line."""
    location = locate(mesh, points)
    lost = np.flatnonzero(location.host < 0)
    if len(lost) and mesh.snap:
        moves = mesh.snap * np.vstack([share * np.eye(3) for share in (0.1, -0.1, 0.4, -0.4, 1.0, -1.0)])
        tried = locate(mesh, points[lost, None] + moves)
        best = np.arange(len(lost)) * len(moves) + np.argmax(tried.host.reshape(len(lost), -1) >= 0, axis=1)
        location.host[lost], location.natural[lost] = tried.host[best], tried.natural[best]
    return location
