"""An elimination order from cutting the structure by planes: nested dissection (George 1973).

A brick mesh is best separated by a layer of its nodes. Along the axes, planes give as little fill as METIS.
"""

import numpy as np
from scipy import sparse

from rcjoint.support.arrays import Bools, Floats, Ints
from rcjoint.support.runtime import routine, subroutine

SMALLEST = 40
"""Unknowns of a piece that is treated as dense."""
WIDEST = 256
"""Columns of a panel. A larger separator makes several."""
_PLANES = 64


def dissect(upper: sparse.csr_array, positions: Floats) -> tuple[Ints, Ints]:
    """The coupled unknowns in the order of elimination, and where each panel starts and the last one ends."""
    reach, coupled = _reach(upper.indptr, upper.indices, positions)
    order = np.flatnonzero(coupled)
    pieces = np.flatnonzero(_cut_up(order, positions, reach))
    widths = np.diff(pieces)
    counts = -(-widths // WIDEST)
    within = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    starts = np.repeat(pieces[:-1], counts) + within * np.repeat(widths, counts) // np.repeat(counts, counts)
    return order, np.append(starts, len(order))


@routine
def _reach(starts: Ints, columns: Ints, positions: Floats) -> tuple[Floats, Bools]:
    """The largest coordinates among each unknown's neighbours, and whether it has any."""
    reach, coupled = positions.copy(), np.zeros(len(positions), np.bool_)
    for row in range(len(positions)):
        for entry in range(starts[row] + 1, starts[row + 1]):
            column = columns[entry]
            coupled[row] = coupled[column] = True
            for axis in range(3):
                reach[row, axis] = max(reach[row, axis], positions[column, axis])
                reach[column, axis] = max(reach[column, axis], positions[row, axis])
    return reach, coupled


@routine
def _cut_up(order: Ints, positions: Floats, reach: Floats) -> Bools:
    """Sort `order` so that each separator follows its two sides. Marks the bounds of the pieces."""
    bounds, spare = np.zeros(len(order) + 1, np.bool_), order.copy()
    counts, waiting = np.zeros((2, _PLANES + 1), np.int64), np.zeros((len(order) + 1, 2), np.int64)
    bounds[0] = bounds[-1] = True
    waiting[0, 1], left = len(order), 1
    while left:
        left -= 1
        start, end = waiting[left, 0], waiting[left, 1]
        if end - start <= SMALLEST:
            continue
        axis, plane = _best_plane(order[start:end], positions, reach, counts)
        if axis < 0:
            continue
        filled = start
        for side in range(3):  # before the plane, beyond it, and the separator
            first = filled
            for unknown in order[start:end]:
                if side == (1 if positions[unknown, axis] > plane else 2 * (reach[unknown, axis] > plane)):
                    spare[filled] = unknown
                    filled += 1
            bounds[filled] = True
            if side < 2 and 0 < filled - first < end - start:
                waiting[left, 0], waiting[left, 1] = first, filled
                left += 1
        for index in range(start, end):
            order[index] = spare[index]
    return bounds


@subroutine
def _best_plane(unknowns: Ints, positions: Floats, reach: Floats, counts: Ints) -> tuple[int, float]:
    """The axis (-1 for none) and coordinate of the smallest separator for the size of its sides."""
    best, best_axis, best_plane = np.inf, -1, 0.0
    for axis in range(3):
        low, high = np.inf, -np.inf
        for unknown in unknowns:
            low, high = min(low, positions[unknown, axis]), max(high, positions[unknown, axis])
        if high == low:
            continue
        # An odd spacing keeps the planes off the nodes of a regular grid.
        spacing = (high - low) / (_PLANES - 0.0137)
        for slot in range(_PLANES + 1):
            counts[0, slot] = counts[1, slot] = 0
        for unknown in unknowns:
            counts[0, int((positions[unknown, axis] - low) / spacing)] += 1
            counts[1, int(min((reach[unknown, axis] - low) / spacing, _PLANES))] += 1
        passed = before = 0
        for slot in range(_PLANES):
            passed, before = passed + counts[0, slot], before + counts[1, slot]
            beyond = len(unknowns) - passed
            score = (passed - before) / (before * beyond) if before * beyond else np.inf
            if score < best:
                best, best_axis, best_plane = score, axis, low + (slot + 1) * spacing
    return best_axis, best_plane
