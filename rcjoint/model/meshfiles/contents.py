"""What a mesh file holds, whatever its format."""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from rcjoint.support.arrays import Floats, Ints
from rcjoint.support.errors import InputError

CORNER_COUNTS = {"hexahedron": 8, "quad": 4, "line": 2, "vertex": 1}
"""The cells that can be read. Quadrilaterals and vertices only name groups of nodes."""


@dataclass
class Cells:
    """What a reader found: for the whole file and for each named group, blocks of cells by kind."""

    points: Floats
    blocks: list[tuple[str, Ints]] = field(default_factory=list)
    groups: dict[str, list[tuple[str, Ints]]] = field(default_factory=lambda: defaultdict(list))


def of_kind(blocks: list[tuple[str, Ints]], kind: str) -> Ints:
    """The distinct cells of one kind. Gmsh 2.2 repeats a cell for every group that it is in."""
    empty = np.empty((0, CORNER_COUNTS[kind]), dtype=np.int64)
    cells = np.concatenate([empty, *(cells.astype(np.int64) for name, cells in blocks if name == kind)])
    return cells[np.sort(np.unique(np.sort(cells, axis=1), axis=0, return_index=True)[1])]


@dataclass(frozen=True)
class MeshFile:
    path: Path
    points: Floats
    """(n, 3) in the file's own unit."""
    bricks: Ints
    """(bricks, 8) in VTK order."""
    groups: dict[str, list[tuple[str, Ints]]]

    def nodes_of(self, group: str) -> Ints:
        return np.unique(np.concatenate([cells.ravel() for _, cells in self.groups[group]])).astype(np.int64)

    def bricks_of(self, group: str) -> Ints:
        """Indices of a group's bricks."""
        index = {brick.tobytes(): number for number, brick in enumerate(np.sort(self.bricks, axis=1))}
        own = np.sort(self._cells(group, "hexahedron", "bricks"), axis=1)
        return np.array([index[brick.tobytes()] for brick in own])

    def polylines(self, group: str) -> list[Floats]:
        """A group's line elements, joined end to end wherever exactly two meet."""
        lines = self._cells(group, "line", "line elements").tolist()
        meeting = defaultdict(list)
        for number, line in enumerate(lines):
            for node in line:
                meeting[node].append(number)
        unused = set(range(len(lines)))
        chains = []
        # Open chains start at their ends; whatever is left after them is closed hoops.
        for start in sorted(meeting, key=lambda node: len(meeting[node]) == 2):
            while unused.intersection(meeting[start]):
                chain = [start]
                while onward := unused.intersection(meeting[chain[-1]]):
                    unused.remove(number := min(onward))
                    chain.append(sum(lines[number]) - chain[-1])
                    if len(meeting[chain[-1]]) != 2:
                        break
                chains.append(self.points[chain])
        return chains

    def _cells(self, group: str, kind: str, words: str) -> Ints:
        cells = of_kind(self.groups.get(group, []), kind)
        if not len(cells):
            known = sorted(name for name, blocks in self.groups.items() if any(k == kind for k, _ in blocks))
            raise InputError(
                f'{self.path}: there are no {words} in a group "{group}"; '
                + (f"groups with {words}: {', '.join(known)}" if known else f"no group has {words}")
            )
        return cells
