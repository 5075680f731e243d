"""Where the entries of the Cholesky factor lie: in panels of adjacent columns that share their rows."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from rcjoint.support.arrays import Ints
from rcjoint.support.runtime import formula, routine


class Panels(NamedTuple):
    """A panel is dense and stored by rows, the first of which are its own columns. `*_from` are bounds."""

    columns_from: Ints
    rows_from: Ints
    rows: Ints
    values_from: Ints
    sources_from: Ints
    sources: Ints
    """(n, 3): an earlier panel that updates this one, and the span of its rows that are columns here."""


@formula
def width_of(panels: Panels, panel: int) -> int:
    return panels.columns_from[panel + 1] - panels.columns_from[panel]


@formula
def row_span(panels: Panels, panel: int) -> slice:
    return slice(panels.rows_from[panel], panels.rows_from[panel + 1])


def lay_out(upper: sparse.csr_array, order: Ints, columns_from: Ints) -> tuple[Panels, Ints, Ints]:
    """The panels, the parent of each (-1 for a root), and where each entry of `upper` lies among the values.

    The entries of unknowns that are not in `order` have the place -1.
    """
    count, widths = len(columns_from) - 1, np.diff(columns_from)
    panel_of = np.repeat(np.arange(count), widths)
    rank = np.full(upper.shape[0], len(order))
    rank[order] = np.arange(len(order))
    lower = _by_later_unknown(upper.indptr, upper.indices, rank, len(order))
    parents, heights = np.full(count, -1), widths.copy()
    nowhere = np.zeros(0, np.int64)
    _trace_rows(*lower, panel_of, columns_from, parents, heights, nowhere, nowhere, nowhere, nowhere)

    rows_from, values_from = (np.append(0, np.cumsum(sizes)) for sizes in (heights, heights * widths))
    rows, places = np.empty(rows_from[-1], np.int64), np.full(upper.nnz, -1)
    _trace_rows(*lower, panel_of, columns_from, parents, widths.copy(), rows_from, rows, values_from, places)

    owner, target = np.repeat(np.arange(count), heights), panel_of[rows]
    spans = np.flatnonzero(np.diff(owner * count + target, prepend=-1, append=-1))
    first, last = spans[:-1], spans[1:]
    updates = np.flatnonzero(owner[first] != target[first])
    updates = updates[np.argsort(target[first[updates]], kind="stable")]
    first, last = first[updates], last[updates]
    source = owner[first]
    sources = np.column_stack([source, first - rows_from[source], last - rows_from[source]])
    sources_from = np.searchsorted(target[first], np.arange(count + 1))
    return Panels(columns_from, rows_from, rows, values_from, sources_from, sources), parents, places


@routine
def _by_later_unknown(starts: Ints, columns: Ints, rank: Ints, size: int) -> tuple[Ints, Ints]:
    """The lower triangle by rows, in the new order: where each row starts, and (column, entry) pairs."""
    filled, pairs = np.zeros(size + 3, np.int64), np.empty((len(columns), 2), np.int32)
    for row in range(len(rank)):
        for entry in range(starts[row], starts[row + 1]):
            filled[max(rank[row], rank[columns[entry]]) + 2] += 1
    for row in range(size + 2):
        filled[row + 1] += filled[row]
    for row in range(len(rank)):
        for entry in range(starts[row], starts[row + 1]):
            a, b = rank[row], rank[columns[entry]]
            slot = filled[max(a, b) + 1]
            pairs[slot, 0], pairs[slot, 1] = min(a, b), entry
            filled[max(a, b) + 1] += 1
    return filled, pairs


@routine
def _trace_rows(
    starts: Ints,
    pairs: Ints,
    panel_of: Ints,
    columns_from: Ints,
    parents: Ints,
    heights: Ints,
    rows_from: Ints,
    rows: Ints,
    values_from: Ints,
    places: Ints,
) -> None:
    """Add each row to the panels between its entries and its own panel, up the elimination tree (Liu 1990).

    With empty `rows` this only finds the parents and heights.
    """
    last_row = np.full(len(parents), -1)
    for row in range(len(panel_of)):
        own = panel_of[row]
        last_row[own] = row
        if len(rows):
            rows[rows_from[own] + row - columns_from[own]] = row
        for pair in range(starts[row], starts[row + 1]):
            home = panel = panel_of[pairs[pair, 0]]
            while last_row[panel] != row:
                if len(rows):
                    rows[rows_from[panel] + heights[panel]] = row
                heights[panel] += 1
                last_row[panel] = row
                if parents[panel] < 0:
                    parents[panel] = own
                panel = parents[panel]
            if len(rows):
                first = columns_from[home]
                local = row - first if home == own else heights[home] - 1
                width = columns_from[home + 1] - first
                places[pairs[pair, 1]] = values_from[home] + local * width + pairs[pair, 0] - first
