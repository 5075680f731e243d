"""The numbers of the factor, panel by panel, each gathering the updates of earlier ones (Ng and Peyton 1993).

BLAS sees a panel stored by rows as its transpose. A finished panel holds the inverse of its diagonal block.
"""

import numpy as np

from rcjoint.solver.linear.cholesky.blas import LEFT, NOT_UNIT, PLAIN, TRANSPOSED, UPPER, Blas, call
from rcjoint.solver.linear.cholesky.dissection import WIDEST
from rcjoint.solver.linear.cholesky.panels import Panels, row_span, width_of
from rcjoint.solver.linear.cholesky.sharing import TRUNK
from rcjoint.support.arrays import Floats, Ints
from rcjoint.support.runtime import formula, kernel, prange, signed, subroutine

TILE = 512
"""Rows that are updated at a time."""
SCRATCH = TILE * WIDEST


@kernel
def place(starts: Ints, columns: Ints, entries: Floats, scale: Floats, places: Ints, values: Floats) -> None:
    """Fill `values` with the matrix, scaled on both sides. Entries without a place are dropped."""
    for index in prange(len(values)):
        values[index] = 0.0
    for row in prange(len(scale)):
        for entry in range(starts[row], starts[row + 1]):
            if places[entry] >= 0:
                values[places[entry]] = scale[row] * entries[entry] * scale[columns[entry]]


@kernel
def factorise(
    panels: Panels, owners: Ints, values: Floats, blas: Blas, scratch: Floats, failures: Ints
) -> None:
    """Turn the matrix in `values` into its factor. `scratch` and `failures` have a row for each thread."""
    threads = len(scratch)
    for thread in prange(threads):
        for panel in range(len(owners)):
            if owners[panel] == thread:
                _gather(panels, panel, signed(0), signed(1), values, blas, scratch[thread])
                failures[thread] += _invert_diagonal(panels, panel, values, blas)
                _scale(panels, panel, signed(0), signed(1), values, blas)
    for panel in range(len(owners)):
        if owners[panel] == TRUNK:
            for thread in prange(threads):
                _gather(panels, panel, signed(thread), threads, values, blas, scratch[thread])
            failures[0] += _invert_diagonal(panels, panel, values, blas)
            for thread in prange(threads):
                _scale(panels, panel, signed(thread), threads, values, blas)


@subroutine
def _gather(
    panels: Panels, panel: int, part: int, parts: int, values: Floats, blas: Blas, scratch: Floats
) -> None:
    """Subtract the products of earlier panels from every `parts`-th tile of this one's rows."""
    rows, width = panels.rows[row_span(panels, panel)], width_of(panels, panel)
    tiles = parts * -(-len(rows) // (parts * TILE))
    for tile in range(part, tiles, parts):
        low, high = len(rows) * tile // tiles, len(rows) * (tile + 1) // tiles
        if low == high:
            continue
        for update in range(panels.sources_from[panel], panels.sources_from[panel + 1]):
            source, left, right = (
                panels.sources[update, 0],
                panels.sources[update, 1],
                panels.sources[update, 2],
            )
            theirs, depth = panels.rows[row_span(panels, source)], width_of(panels, source)
            top, bottom = np.searchsorted(theirs, rows[low]), np.searchsorted(theirs, rows[high - 1] + 1)
            if top == bottom:
                continue
            count, block = min(right, bottom) - left, values[panels.values_from[source] :]
            across, down = block[left * depth :], block[top * depth :]
            shape = (TRANSPOSED, PLAIN, count, bottom - top, depth)
            own, local = values[panels.values_from[panel] :], np.searchsorted(rows, theirs[top])
            adjacent = theirs[left + count - 1] - theirs[left] == count - 1
            if adjacent and rows[local + bottom - top - 1] == theirs[bottom - 1]:
                target = own[local * width + theirs[left] - rows[0] :]
                call(blas.gemm, (*shape, -1.0, across, depth, down, depth, 1.0, target, width))
            else:
                call(blas.gemm, (*shape, 1.0, across, depth, down, depth, 0.0, scratch, count))
                _subtract(scratch, theirs[top:bottom], theirs[left : left + count], rows, local, width, own)


@formula
def _subtract(
    product: Floats, down: Ints, across: Ints, rows: Ints, local: int, width: int, panel: Floats
) -> None:
    """Take `product`, whose rows are `down` and columns `across`, from the panel's rows from `local` on."""
    count, first = np.uint64(len(across)), rows[0]
    adjacent = across[-1] - across[0] == len(across) - 1
    for index in range(len(down)):
        while rows[local] < down[index]:
            local += 1
        origin, start = np.uint64(index) * count, local * width - first
        if adjacent:
            target = np.uint64(start + across[0])
            for column in range(count):
                panel[target + column] -= product[origin + column]
        else:
            for column in range(count):
                panel[np.uint64(start + across[column])] -= product[origin + column]


@subroutine
def _invert_diagonal(panels: Panels, panel: int, values: Floats, blas: Blas) -> int:
    """Factorise and invert the diagonal block. Returns 1 if it is not positive definite."""
    width, block = width_of(panels, panel), values[panels.values_from[panel] :]
    failed = call(blas.potrf, (UPPER, width, block, width, 0)) != 0
    call(blas.trtri, (UPPER, NOT_UNIT, width, block, width, 0))
    for row in range(width):
        failed |= not block[row * width + row] > 0.0
        for column in range(row + 1, width):
            block[row * width + column] = 0.0
    return 1 if failed else 0


@subroutine
def _scale(panels: Panels, panel: int, part: int, parts: int, values: Floats, blas: Blas) -> None:
    """Divide one part of the rows below the diagonal block by that block."""
    width, block = width_of(panels, panel), values[panels.values_from[panel] :]
    below = len(panels.rows[row_span(panels, panel)]) - width
    low, high = below * part // parts, below * (part + 1) // parts
    shape = (LEFT, UPPER, TRANSPOSED, NOT_UNIT, width, high - low)
    call(blas.trmm, (*shape, 1.0, block, width, block[(width + low) * width :], width))
