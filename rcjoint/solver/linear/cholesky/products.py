"""The factor as substitution reads it, and the products of its blocks with a vector.

Substitution runs at the speed of memory. A factor that only steers the iteration does that as well in 16-bit
integers with a unit for each row. The eight significant bits of bfloat16 are too few: they nearly double
the iterations of a fine mesh. But rows that couple distant unknowns are faint, and eight bits hold those to
about the same absolute error. They are a third of a fine mesh's factor.
"""

from typing import NamedTuple

import numpy as np

from rcjoint.solver.linear.cholesky.blas import PLAIN, TRANSPOSED, call
from rcjoint.solver.linear.cholesky.lanes import LANES, add_strip, fold, round_strip, strip_times, transpose
from rcjoint.solver.linear.cholesky.panels import Panels, width_of
from rcjoint.support.arrays import Floats, Ints, aligned_zeros
from rcjoint.support.runtime import formula, kernel, prange, signed, subroutine

FAINT = 0.005
"""A strip has eight bits if no entry is larger, in the factor of a matrix whose diagonal is one."""
DIAGONAL, BELOW = 0, 1
"""The parts of a panel. Those of panel p are the blocks 2 p and 2 p + 1."""


class Factor(NamedTuple):
    """Either `doubles`, or each block's rows in strips of `LANES`, each stored by columns."""

    doubles: Floats
    """The panels as they were factorised. Empty if there are strips."""
    gemv: int
    """The address of the routine that multiplies by those."""
    strips_from: Ints
    """The bounds of each block's strips."""
    starts: Ints
    """Of each strip in `entries`."""
    sizes: Ints
    """The bytes of each strip's integers: 1 or 2."""
    units: Floats
    """(strips, LANES) what a one stands for, in each row."""
    entries: Ints
    """Bytes."""


def empty_factor(panels: Panels, doubles: Floats, gemv: int) -> Factor:
    """With room for `shorten` to fill, unless there are `doubles`."""
    widths = np.diff(panels.columns_from)
    counts = -(-np.column_stack([widths, np.diff(panels.rows_from) - widths]).ravel() // LANES)
    room = 2 * LANES * np.repeat(np.repeat(widths + widths % 2, 2), counts)
    starts, units = np.cumsum(room) - room, np.zeros((len(room), LANES), np.float32)
    entries = aligned_zeros(0 if len(doubles) else room.sum(), np.int8)
    strips_from = np.append(0, np.cumsum(counts))
    return Factor(doubles, gemv, strips_from, starts, np.zeros(len(room), np.int8), units, entries)


@formula
def _columns(width: int, part: int, strip: int) -> int:
    """That a block's strip holds: an even number, and none that lies wholly above the diagonal."""
    even = width + (width & 1)
    return even if part == BELOW else min(even, LANES * (strip + 1))


@formula
def _block(panels: Panels, panel: int, part: int) -> tuple[int, int, int]:
    """Its first value, its rows and its columns."""
    start, width = panels.values_from[panel], width_of(panels, panel)
    below = panels.rows_from[panel + 1] - panels.rows_from[panel] - width
    return start + part * width * width, below if part == BELOW else width, width


@kernel
def shorten(panels: Panels, values: Floats, factor: Factor, lanes: Floats) -> None:
    """Round single-precision panels into the factor's strips. Each thread has a row of `lanes`."""
    for thread in prange(len(lanes)):
        _shorten(panels, signed(thread), len(lanes), values, factor, lanes[thread])


@subroutine
def _shorten(
    panels: Panels, thread: int, threads: int, values: Floats, factor: Factor, lanes: Floats
) -> None:
    for panel in range(thread, len(panels.values_from) - 1, threads):
        start = factor.starts[factor.strips_from[2 * panel]]
        for part in range(2):
            origin, height, width = _block(panels, panel, part)
            first = factor.strips_from[2 * panel + part]
            for strip in range(first, factor.strips_from[2 * panel + part + 1]):
                top, count = LANES * (strip - first), _columns(width, part, strip - first)
                units, filled, size = factor.units[strip], min(count, width), 1
                transpose(values[origin + top * width :], width, height - top - 1, filled, lanes, units)
                for lane in range(LANES):
                    size = 2 if units[lane] > FAINT else size
                for lane in range(LANES):
                    units[lane] = units[lane] / (127 if size == 1 else 32767) + 1e-20
                round_strip(factor.entries[start:], size, filled, units, lanes)
                factor.starts[strip], factor.sizes[strip] = start, size
                start += size * LANES * count


@subroutine
def multiply(
    panels: Panels, factor: Factor, panel: int, part: int, vector: Floats, out: Floats, singles: Floats
) -> None:
    """out = block @ vector. It spoils up to `LANES` more of `out`."""
    origin, height, width = _block(panels, panel, part)
    if len(factor.doubles):
        call(
            factor.gemv,
            (TRANSPOSED, width, height, 1.0, factor.doubles[origin:], width, vector, 1, 0.0, out, 1),
        )
        return
    for column in range(width):
        singles[column] = vector[column]
    singles[width], first = 0.0, factor.strips_from[2 * panel + part]
    for strip in range(first, factor.strips_from[2 * panel + part + 1]):
        entries, count = factor.entries[factor.starts[strip] :], _columns(width, part, strip - first)
        strip_times(
            entries, factor.sizes[strip], count, factor.units[strip], singles, out[LANES * (strip - first) :]
        )


@subroutine
def add_rows(
    panels: Panels, factor: Factor, panel: int, part: int, weights: Floats, out: Floats, lanes: Floats
) -> None:
    """out += weights @ block. It spoils up to `LANES` more of `weights`. `lanes` are zeros, and stay so."""
    origin, height, width = _block(panels, panel, part)
    if len(factor.doubles):
        call(
            factor.gemv, (PLAIN, width, height, 1.0, factor.doubles[origin:], width, weights, 1, 1.0, out, 1)
        )
        return
    for lane in range(LANES):
        weights[np.uint64(height + lane)] = 0.0
    first = factor.strips_from[2 * panel + part]
    for strip in range(factor.strips_from[2 * panel + part + 1] - 1, first - 1, -1):
        entries, count = factor.entries[factor.starts[strip] :], _columns(width, part, strip - first)
        add_strip(
            entries,
            factor.sizes[strip],
            count,
            factor.units[strip],
            weights[LANES * (strip - first) :],
            lanes,
        )
    for column in range(width):
        out[column] += fold(lanes, column)
    fold(lanes, width)
