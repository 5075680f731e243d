"""The global iteration matrix: a fixed pattern, into which the blocks' matrices are added."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from rcjoint.support.arrays import Bools, Floats, Ints
from rcjoint.support.runtime import routine


class Pattern:
    """The upper triangle, by rows. A held unknown keeps only its diagonal, which is one."""

    def __init__(self, blocks: Sequence[Ints], held: Bools) -> None:
        size = len(held)
        coupled = sparse.eye_array(size, dtype=bool, format="csr")
        for dofs in blocks:
            owner = np.repeat(np.arange(len(dofs)), dofs.shape[1])
            free = ~held[dofs.ravel()]
            incidence = sparse.csr_array(
                (free[free], (owner[free], dofs.ravel()[free])), shape=(len(dofs), size)
            )
            coupled = coupled + sparse.triu(incidence.T @ incidence, format="csr")
        self.upper = sparse.csr_array(coupled, dtype=float)
        self.upper.sort_indices()
        starts, columns = self.upper.indptr.astype(np.int64), self.upper.indices.astype(np.int64)
        self.diagonal = starts[:-1]
        self._held = self.diagonal[held]
        self._places = [_places(dofs, held, starts, columns) for dofs in blocks]

    def assemble(self, matrices: "Sequence[Floats]") -> Floats:
        """The triangle's values, from one array of matrices per set of blocks."""
        values = np.zeros(self.upper.nnz + 1)
        for places, blocks in zip(self._places, matrices, strict=True):
            _add(places, blocks, values)
        values[self._held] = 1.0
        return values[:-1]


@routine
def _places(dofs: Ints, held: Bools, starts: Ints, columns: Ints) -> Ints:
    """Where each entry of each block's upper triangle goes. Those of held unknowns go past the end."""
    size = dofs.shape[1]
    places = np.empty((len(dofs), size * (size + 1) // 2), np.int32)
    for block in range(len(dofs)):
        entry = 0
        for a in range(size):
            for b in range(a, size):
                row, column = min(dofs[block, a], dofs[block, b]), max(dofs[block, a], dofs[block, b])
                low, high = starts[row], starts[row + 1]
                while high - low > 1:
                    middle = (low + high) >> 1
                    low, high = (middle, high) if columns[middle] <= column else (low, middle)
                places[block, entry] = len(columns) if held[row] or held[column] else low
                entry += 1
    return places


@routine
def _add(places: Ints, matrices: Floats, values: Floats) -> None:
    size = matrices.shape[1]
    for block in range(len(places)):
        entry = 0
        for a in range(size):
            for b in range(a, size):
                values[places[block, entry]] += matrices[block, a, b]
                entry += 1
