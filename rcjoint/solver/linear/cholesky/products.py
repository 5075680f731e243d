"""Products of a block, stored by rows, and a vector; and the 16-bit numbers that halve their traffic.

Substitution runs at the speed of memory. A factor that only steers the iteration does that as well in 16-bit
integers with a unit for each row. The eight significant bits of bfloat16 are too few: they nearly double
the iterations of a fine mesh.
"""

from typing import NamedTuple

import numpy as np

from rcjoint.solver.linear.cholesky.panels import Panels, width_of
from rcjoint.support.arrays import Floats, Ints, Records
from rcjoint.support.runtime import formula, kernel, prange, signed

OVERRUN = 16
"""The products run over whole vector registers, so they read and write up to this far past a row's end."""


class Factor(NamedTuple):
    values: Records
    """The panels: 16-bit integers, or doubles."""
    units: Floats
    """What a one stands for, in each row of each panel."""


@kernel
def shorten(panels: Panels, values: Floats, out: Ints, units: Floats) -> None:
    """Round single-precision panels into the two arrays of a `Factor`."""
    for panel in prange(len(panels.values_from) - 1):
        width, start = np.uint64(width_of(panels, signed(panel))), np.uint64(panels.values_from[panel])
        for row in range(panels.rows_from[panel], panels.rows_from[panel + 1]):
            # The bits of magnitudes compare as these do, and their loop is vectorised.
            largest = np.int32(0)
            for column in range(width):
                bits = np.float32(values[start + column]).view(np.int32)
                largest = max(largest, np.int32(bits & 0x7FFFFFFF))
            units[row] = np.int32(largest).view(np.float32) / 32767 + 1e-20
            per_unit = np.float32(1.0) / units[row]
            for column in range(width):
                out[start + column] = np.int32(np.rint(values[start + column] * per_unit))
            start += width


@formula
def multiply(block: Records, units: Floats, width: int, vector: Floats, out: Floats) -> None:
    """out = block @ vector. `vector` must be zero for `OVERRUN` past `width`."""
    height, span, zero = len(units), np.uint64(-(-width // OVERRUN) * OVERRUN), vector[width]
    for row in range(0, height, 4):
        a, b = block[row * width :], block[min(row + 1, height - 1) * width :]
        c, d = block[min(row + 2, height - 1) * width :], block[min(row + 3, height - 1) * width :]
        first = second = third = fourth = zero
        for column in range(span):
            first += a[column] * vector[column]
            second += b[column] * vector[column]
            third += c[column] * vector[column]
            fourth += d[column] * vector[column]
        out[row], out[row + 1], out[row + 2], out[row + 3] = first, second, third, fourth
    for row in range(height):
        out[row] *= units[row]


@formula
def add_rows(block: Records, units: Floats, width: int, weights: Floats, out: Floats) -> None:
    """out += weights @ block. `weights` must be zero for `OVERRUN` past the last row, and is spoilt."""
    height, span = len(units), np.uint64(-(-width // OVERRUN) * OVERRUN)
    for row in range(height):
        weights[row] *= units[row]
    for row in range(0, height, 4):
        a, b = block[row * width :], block[min(row + 1, height - 1) * width :]
        c, d = block[min(row + 2, height - 1) * width :], block[min(row + 3, height - 1) * width :]
        first, second, third, fourth = weights[row], weights[row + 1], weights[row + 2], weights[row + 3]
        for column in range(span):
            pair = first * a[column] + second * b[column]
            out[column] += pair + third * c[column] + fourth * d[column]
