"""The whole specimen as pictures show it: a half model is mirrored in y = 0. N, mm, MPa."""

from dataclasses import fields as dataclass_fields
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from rcjoint.mesh.hexahedron import FACES, is_exposed
from rcjoint.model.shapes import Box
from rcjoint.store.run_data import RunData, bar_movement
from rcjoint.store.steps import Fields
from rcjoint.support.arrays import Bools, Floats, Ints

_BRICKS_KEPT = 120_000
"""Recent steps stay in memory up to this many bricks in all: about 50 MB."""
_FLIP = np.array([1.0, -1.0, 1.0])
_FLIP_TENSOR = np.array([1.0, 1.0, 1.0, -1.0, -1.0, 1.0])


class Faces(NamedTuple):
    nodes: Ints
    """(faces, 4)."""
    brick: Ints
    """(faces,) the brick that each belongs to."""


class Specimen:
    """Nodes, bricks and bar segments. Those of the solved mesh come first and keep their numbers."""

    def __init__(self, results: RunData) -> None:
        self.results = results
        self.layout = results.structure.layout
        mesh = results.mesh
        off_plane = mesh.nodes[:, 1] > 1e-6 * np.ptp(mesh.nodes, axis=0).max()
        self._mirrored_nodes = np.flatnonzero(off_plane & mesh.half)
        self._mirrored_bricks = np.arange(len(mesh.bricks) if mesh.half else 0)
        self._mirrored_segments = np.flatnonzero((mesh.segments.share > 0.75) & mesh.half)
        image = np.arange(len(mesh.nodes))
        image[self._mirrored_nodes] = len(mesh.nodes) + np.arange(len(self._mirrored_nodes))
        self.image: Ints = image
        """The mirror image of each node of the solved mesh; itself if it has none."""
        # Swapping a mirrored brick's two ends turns it right side out again.
        mirrored = np.roll(image[mesh.bricks[self._mirrored_bricks]], 4, axis=1)
        self.nodes: Floats = _extended(mesh.nodes, self._mirrored_nodes, _FLIP)
        self.bricks: Ints = np.concatenate([mesh.bricks, mirrored])
        self.solid: Ints = _extended(mesh.solid, self._mirrored_bricks)
        self.bar_ends: Floats = _extended(mesh.segments.ends, self._mirrored_segments, _FLIP)
        self.bar_group: Ints = _extended(mesh.segments.group, self._mirrored_segments)
        self._recent: dict[int, Fields] = {}

    def fields(self, step: int) -> Fields:
        if step not in self._recent:
            if len(self._recent) > _BRICKS_KEPT / len(self.bricks):
                del self._recent[next(iter(self._recent))]
            self._recent[step] = self._mirrored(step)
        return self._recent[step]

    def _mirrored(self, step: int) -> Fields:
        stored = self.results.fields(step)
        whole = {}
        for name in (item.name for item in dataclass_fields(Fields)):
            values = np.asarray(getattr(stored, name), dtype=float)
            if name == "displacement":
                whole[name] = _extended(values, self._mirrored_nodes, _FLIP)
            elif name.startswith(("bar_", "bond_")):
                whole[name] = _extended(values, self._mirrored_segments)
            else:
                whole[name] = _extended(values, self._mirrored_bricks, _FLIP_TENSOR if values.ndim > 1 else 1)
        return Fields(**whole)

    def bar_displacement(self, displacement: Floats) -> Floats:
        """(segments, 2, 3) movement of the concrete at the ends of the segments."""
        return _extended(bar_movement(self.results.mesh, displacement), self._mirrored_segments, _FLIP)

    def made_of(self, kind: str) -> Bools:
        """Which bricks are "concrete", "steel" or "elastic"."""
        solids = self.results.structure.solids
        return np.array([s.material is not None and s.material.kind == kind for s in solids])[self.solid]

    @cached_property
    def concrete(self) -> Bools:
        return self.made_of("concrete")

    @cached_property
    def shown(self) -> Bools:
        """The bricks that pictures draw. Steel shells and jackets would hide the cracks."""
        return ~self.made_of("steel") if self.concrete.any() else np.ones(len(self.bricks), dtype=bool)

    @cached_property
    def contoured(self) -> Bools:
        """The bricks that contours cover. Loading blocks would distort the concrete's values."""
        return self.concrete if self.concrete.any() else self.shown

    @cached_property
    def centres(self) -> Floats:
        return self.nodes[self.bricks].mean(axis=1)

    @cached_property
    def spread(self) -> Floats:
        """(bricks, 3, 3) such that a brick's size along the unit vector n is sqrt(n . spread . n)."""
        offsets = self.nodes[self.bricks] - self.centres[:, None]
        return offsets.transpose(0, 2, 1) @ offsets / 2.0

    @cached_property
    def sizes(self) -> Floats:
        """(bricks,) the cube root of the volume."""
        return np.linalg.det(self.spread) ** (1 / 6)

    @cached_property
    def bounds(self) -> Box:
        return Box(tuple(self.nodes.min(axis=0)), tuple(self.nodes.max(axis=0)))

    @cached_property
    def tolerance(self) -> float:
        """A length below which points count as one."""
        return 1e-4 * float(self.sizes.min())

    @cached_property
    def to_nodes(self) -> sparse.csr_array:
        """(nodes, bricks) averages brick values at the nodes, giving the nearer centres more weight."""
        bricks = np.flatnonzero(self.contoured)
        distance = np.linalg.norm(self.nodes[self.bricks[bricks]] - self.centres[bricks, None], axis=2)
        rows, weights = self.bricks[bricks].ravel(), 1.0 / distance.ravel()
        weights /= np.bincount(rows, weights)[rows]
        return sparse.csr_array(
            (weights, (rows, np.repeat(bricks, 8))), shape=(len(self.nodes), len(self.bricks))
        )

    def within(self, box: Box) -> Bools:
        """Which bricks have their centre in the box."""
        return box.contains(self.centres)

    def outer_faces(self, chosen: Bools) -> Faces:
        """Those that bound the chosen bricks."""
        bricks = self.bricks[chosen]
        brick, side = np.nonzero(is_exposed(bricks))
        return Faces(bricks[brick[:, None], FACES[side]], np.flatnonzero(chosen)[brick])


def _extended(values: np.ndarray, mirrored: Ints, sign: Floats | int = 1) -> np.ndarray:
    return np.concatenate([values, values[mirrored] * sign])
