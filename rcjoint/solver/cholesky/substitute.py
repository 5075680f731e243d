"""Forward and backward substitution with the factor: each thread on its branches, and one on the trunk."""

import numpy as np

from rcjoint.arrays import Floats, Ints
from rcjoint.runtime import kernel, prange, subroutine
from rcjoint.solver.cholesky.blas import PLAIN, TRANSPOSED, Blas, call
from rcjoint.solver.cholesky.panels import Panels, row_span, width_of
from rcjoint.solver.cholesky.sharing import TRUNK


@kernel
def substitute(
    panels: Panels, owners: Ints, values: Floats, blas: Blas, vector: Floats, sums: Floats, scratch: Floats
) -> None:
    """Turn `vector` into the solution. `sums`, which is left zero, and `scratch` have a row for each thread."""
    for thread in prange(len(sums)):
        _forward(
            panels, owners, np.int64(thread), values, blas, vector, sums[thread : thread + 1], scratch[thread]
        )
    _forward(panels, owners, np.int64(TRUNK), values, blas, vector, sums, scratch[0])
    _backward(panels, owners, np.int64(TRUNK), values, blas, vector, scratch[0])
    for thread in prange(len(sums)):
        _backward(panels, owners, np.int64(thread), values, blas, vector, scratch[thread])


@subroutine
def _forward(
    panels: Panels,
    owners: Ints,
    owner: int,
    values: Floats,
    blas: Blas,
    vector: Floats,
    sums: Floats,
    scratch: Floats,
) -> None:
    for panel in range(len(owners)):
        if owners[panel] != owner:
            continue
        rows, width = panels.rows[row_span(panels, panel)], width_of(panels, panel)
        block, own, below = values[panels.values_from[panel] :], vector[rows[0] :], len(rows) - width
        for column in range(width):
            scratch[column] = own[column]
        for thread in range(len(sums)):
            gathered = sums[thread, rows[0] :]
            for column in range(width):
                scratch[column] -= gathered[column]
                gathered[column] = 0.0
        call(blas.gemv, (TRANSPOSED, width, width, 1.0, block, width, scratch, 1, 0.0, own, 1))
        call(
            blas.gemv, (TRANSPOSED, width, below, 1.0, block[width * width :], width, own, 1, 0.0, scratch, 1)
        )
        later = rows[width:]
        for row in range(below):
            sums[0, np.uint64(later[row])] += scratch[row]


@subroutine
def _backward(
    panels: Panels, owners: Ints, owner: int, values: Floats, blas: Blas, vector: Floats, scratch: Floats
) -> None:
    for panel in range(len(owners) - 1, -1, -1):
        if owners[panel] != owner:
            continue
        rows, width = panels.rows[row_span(panels, panel)], width_of(panels, panel)
        block, below, later = values[panels.values_from[panel] :], len(rows) - width, scratch[width:]
        for row in range(len(rows)):
            scratch[row] = vector[np.uint64(rows[row])]
        call(blas.gemv, (PLAIN, width, below, -1.0, block[width * width :], width, later, 1, 1.0, scratch, 1))
        call(blas.gemv, (PLAIN, width, width, 1.0, block, width, scratch, 1, 0.0, vector[rows[0] :], 1))
