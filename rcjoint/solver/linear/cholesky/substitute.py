"""Forward and backward substitution with the factor: each thread on its branches, and one on the trunk."""

from typing import NamedTuple

import numpy as np

from rcjoint.solver.linear.cholesky.panels import Panels, row_span, width_of
from rcjoint.solver.linear.cholesky.products import BELOW, DIAGONAL, Factor, add_rows, multiply
from rcjoint.solver.linear.cholesky.sharing import TRUNK
from rcjoint.support.arrays import Floats, Ints
from rcjoint.support.runtime import kernel, prange, signed, subroutine


class Scratch(NamedTuple):
    """Each has a row for each thread."""

    sums: Floats
    """Of the updates to each unknown: zeros."""
    short: Floats
    long: Floats
    """For the columns of a panel, and for its rows."""
    singles: Floats
    lanes: Floats
    """For `multiply`, and zeros for `add_rows`."""


@kernel
def substitute(panels: Panels, owners: Ints, factor: Factor, vector: Floats, scratch: Scratch) -> None:
    """Turn `vector` into the solution."""
    for thread in prange(len(scratch.sums)):
        _forward(panels, owners, signed(thread), factor, vector, scratch)
    _forward(panels, owners, signed(TRUNK), factor, vector, scratch)
    _backward(panels, owners, signed(TRUNK), factor, vector, scratch)
    for thread in prange(len(scratch.sums)):
        _backward(panels, owners, signed(thread), factor, vector, scratch)


@subroutine
def _forward(
    panels: Panels, owners: Ints, owner: int, factor: Factor, vector: Floats, scratch: Scratch
) -> None:
    me = max(owner, 0)
    short, long, sums, singles = scratch.short[me], scratch.long[me], scratch.sums[me], scratch.singles[me]
    for panel in range(len(owners)):
        if owners[panel] != owner:
            continue
        rows, width = panels.rows[row_span(panels, panel)], width_of(panels, panel)
        own, later = vector[rows[0] :], rows[width:]
        for thread in range(me, len(scratch.sums) if owner == TRUNK else me + 1):
            gathered = scratch.sums[thread, rows[0] :]
            for column in range(width):
                own[column] -= gathered[column]
                gathered[column] = 0.0
        multiply(panels, factor, panel, signed(DIAGONAL), own, short, singles)
        multiply(panels, factor, panel, signed(BELOW), short, long, singles)
        for column in range(width):
            own[column] = short[column]
        for row in range(len(later)):
            sums[np.uint64(later[row])] += long[row]


@subroutine
def _backward(
    panels: Panels, owners: Ints, owner: int, factor: Factor, vector: Floats, scratch: Scratch
) -> None:
    me = max(owner, 0)
    short, long, lanes = scratch.short[me], scratch.long[me], scratch.lanes[me]
    for panel in range(len(owners) - 1, -1, -1):
        if owners[panel] != owner:
            continue
        rows, width = panels.rows[row_span(panels, panel)], width_of(panels, panel)
        own, later = vector[rows[0] :], rows[width:]
        for row in range(len(later)):
            long[row] = -vector[np.uint64(later[row])]
        for column in range(width):
            short[column], own[column] = own[column], 0.0
        add_rows(panels, factor, panel, signed(BELOW), long, short, lanes)
        add_rows(panels, factor, panel, signed(DIAGONAL), short, own, lanes)
