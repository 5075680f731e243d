"""Forward and backward substitution with the factor: each thread on its branches, and one on the trunk."""

import numpy as np

from rcjoint.solver.linear.cholesky.panels import Panels, row_span, width_of
from rcjoint.solver.linear.cholesky.products import OVERRUN, Factor, add_rows, multiply
from rcjoint.solver.linear.cholesky.sharing import TRUNK
from rcjoint.support.arrays import Floats, Ints
from rcjoint.support.runtime import formula, kernel, prange, signed, subroutine


@kernel
def substitute(
    panels: Panels, owners: Ints, factor: Factor, vector: Floats, sums: Floats, scratch: Floats
) -> None:
    """Turn `vector` into the solution. Each thread has two rows of `scratch`, and one of `sums`: zeros."""
    for thread in prange(len(sums)):
        _forward(panels, owners, signed(thread), factor, vector, sums[thread : thread + 1], scratch[thread])
    _forward(panels, owners, signed(TRUNK), factor, vector, sums, scratch[0])
    _backward(panels, owners, signed(TRUNK), factor, vector, scratch[0])
    for thread in prange(len(sums)):
        _backward(panels, owners, signed(thread), factor, vector, scratch[thread])


@formula
def _pad(vector: Floats, length: int) -> None:
    for index in range(OVERRUN):
        vector[np.uint64(length + index)] = 0.0


@subroutine
def _forward(
    panels: Panels, owners: Ints, owner: int, factor: Factor, vector: Floats, sums: Floats, scratch: Floats
) -> None:
    short, long = scratch[0], scratch[1]
    for panel in range(len(owners)):
        if owners[panel] != owner:
            continue
        rows, width = panels.rows[row_span(panels, panel)], width_of(panels, panel)
        block, own, later = factor.values[panels.values_from[panel] :], vector[rows[0] :], rows[width:]
        units = factor.units[row_span(panels, panel)]
        for column in range(width):
            long[column] = own[column]
        for thread in range(len(sums)):
            gathered = sums[thread, rows[0] :]
            for column in range(width):
                long[column] -= gathered[column]
                gathered[column] = 0.0
        _pad(long, width)
        multiply(block, units[:width], width, long, short)
        _pad(short, width)
        multiply(block[width * width :], units[width:], width, short, long)
        for column in range(width):
            own[column] = short[column]
        for row in range(len(later)):
            sums[0, np.uint64(later[row])] += long[row]


@subroutine
def _backward(
    panels: Panels, owners: Ints, owner: int, factor: Factor, vector: Floats, scratch: Floats
) -> None:
    short, long = scratch[0], scratch[1]
    for panel in range(len(owners) - 1, -1, -1):
        if owners[panel] != owner:
            continue
        rows, width = panels.rows[row_span(panels, panel)], width_of(panels, panel)
        block, own, later = factor.values[panels.values_from[panel] :], vector[rows[0] :], rows[width:]
        units = factor.units[row_span(panels, panel)]
        for row in range(len(later)):
            long[row] = -vector[np.uint64(later[row])]
        for column in range(width):
            short[column] = own[column]
        _pad(long, len(later))
        _pad(short, width)
        add_rows(block[width * width :], units[width:], width, long, short)
        _pad(short, width)
        for column in range(width + OVERRUN):
            long[column] = 0.0
        add_rows(block, units[:width], width, short, long)
        for column in range(width):
            own[column] = long[column]
