"""An elimination order from cutting the structure by planes: nested dissection (George 1973).

A brick mesh is best separated by a layer of its nodes. Each piece is tried along the axes, and along the
layers at its own middle, however those lie. METIS gives no less fill, and pip lacks it for Windows.
"""

import numpy as np
from scipy import sparse

from rcjoint.support.arrays import Floats, Ints

SMALLEST = 40
"""Unknowns of a piece that is treated as dense."""
WIDEST = 256
"""Columns of a panel. A larger separator makes several."""
_PLANES = 64
_BEFORE, _BEYOND, _SEPARATOR = range(3)
_LEAST_SINE = 0.35
"""Of the angle between a brick's edge and the other two."""


def dissect(upper: sparse.csr_array, positions: Floats) -> tuple[Ints, Ints]:
    """The coupled unknowns in the order of elimination, and where each panel starts and the last one ends."""
    unknowns, vertex, graph = _condensed(upper)
    if not len(unknowns):
        return unknowns, np.zeros(1, np.int64)
    points = np.zeros((graph.shape[0], 3))
    points[vertex] = positions[unknowns]
    start = _cut_up(graph, points, np.bincount(vertex))
    # A separator's unknowns follow their earliest neighbours, so that an update falls on adjacent ones.
    earliest = np.minimum.reduceat(start[graph.indices], graph.indptr[:-1])
    order = unknowns[np.lexsort((vertex, earliest[vertex], start[vertex]))]
    pieces, widths = np.unique(start[vertex], return_counts=True)
    counts = -(-widths // WIDEST)
    within = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    starts = np.repeat(pieces, counts) + within * np.repeat(widths, counts) // np.repeat(counts, counts)
    return order, np.append(starts, len(order))


def _condensed(upper: sparse.csr_array) -> tuple[Ints, Ints, sparse.csr_array]:
    """The coupled unknowns, the vertex of each, and the graph of the vertices with its diagonal.

    Unknowns with the same neighbours, as those of a node, share a vertex. A sum of random tags tells them.
    """
    pattern = sparse.csr_array((np.ones(upper.nnz, bool), upper.indices, upper.indptr), upper.shape)
    tags = np.random.default_rng(0).integers(1, 2**40, upper.shape[0])
    sums = pattern @ tags + pattern.T @ tags - tags
    unknowns = np.flatnonzero(sums != tags)
    _, first, vertex = np.unique(sums[unknowns], return_index=True, return_inverse=True)
    chosen = unknowns[np.sort(first)]
    edges = pattern[chosen][:, chosen]
    return unknowns, np.searchsorted(chosen, unknowns[first])[vertex], sparse.csr_array(edges + edges.T)


def _cut_up(graph: sparse.csr_array, points: Floats, weights: Ints) -> Ints:
    """Where each vertex's piece starts, when each separator follows its two sides. A pass cuts all pieces."""
    start, left = np.zeros(len(points), np.int64), np.arange(len(points))
    # A bar's slips lie between the layers. They have one unknown each, where a node has more.
    nodes = weights >= min(weights.max(), 2)
    mesh = sparse.csr_array(graph.multiply(nodes), dtype=np.int32)
    while len(left):
        left = left[np.argsort(start[left], kind="stable")]
        _, bounds, piece = np.unique(start[left], return_index=True, return_inverse=True)
        own = points[left]
        centres = np.add.reduceat(own, bounds) / np.bincount(piece)[:, None]
        middles = left[
            np.lexsort((np.linalg.norm(own - centres[piece], axis=1), ~nodes[left], piece))[bounds]
        ]
        normals = _layer_normals(mesh, points, middles)
        along = [*own.T]
        if (np.count_nonzero(np.abs(normals) > 1e-6, axis=2) > 1).any():
            along += [np.einsum("ij,ij->i", own, normal[piece]) for normal in normals]
        within = graph[left][:, left]
        scores, sides = zip(
            *(_best_planes(within, x, weights[left], piece, bounds) for x in along), strict=True
        )
        side = np.array(sides)[np.argmin(scores, axis=0)[piece], np.arange(len(left))]
        sizes = np.bincount(3 * piece + side, weights[left], 3 * len(bounds)).astype(np.int64).reshape(-1, 3)
        start[left] += (np.cumsum(sizes, axis=1) - sizes)[piece, side]
        left = left[(side != _SEPARATOR) & (sizes[piece, side] > SMALLEST)]
    return start


def _layer_normals(mesh: sparse.csr_array, points: Floats, nodes: Ints) -> Floats:
    """(3, nodes, 3): across the three layers of bricks at each node. One that cannot be told is zero."""
    around = mesh[nodes]
    # Along an edge a neighbour shares four bricks with the node, and so more neighbours than on a diagonal.
    shared = sparse.coo_array((around @ mesh).multiply(around))
    offsets = points[shared.col] - points[nodes[shared.row]]
    lengths = np.linalg.norm(offsets, axis=1)
    ranked = np.lexsort((lengths, -shared.data, shared.row))
    owner, directions = shared.row[ranked], (offsets / np.where(lengths, lengths, 1.0)[:, None])[ranked]
    edges, rest = np.zeros((3, len(nodes), 3)), directions.copy()
    for edge in edges:
        sines = np.linalg.norm(rest, axis=1)
        apart = np.flatnonzero(sines > _LEAST_SINE)
        found, first = np.unique(owner[apart], return_index=True)
        edge[found], unit = directions[apart[first]], np.zeros_like(edge)
        unit[found] = rest[apart[first]] / sines[apart[first], None]
        rest -= unit[owner] * np.einsum("ij,ij->i", rest, unit[owner])[:, None]
    return np.cross(edges, np.roll(edges, 1, axis=0))


def _best_planes(
    graph: sparse.csr_array, x: Floats, weights: Ints, piece: Ints, bounds: Ints
) -> tuple[Floats, Ints]:
    """Across `x`, each piece's smallest separator for the size of its sides.

    Returns that ratio, and each vertex's side. A piece that cannot be cut is all separator.
    """
    low, high = np.minimum.reduceat(x, bounds), np.maximum.reduceat(x, bounds)
    # An odd spacing keeps the planes off the nodes of a regular grid.
    spacing = np.where(high > low, high - low, 1.0) / (_PLANES - 0.0137)
    slot = ((x - low[piece]) / spacing[piece]).astype(np.int64)
    reach = np.maximum.reduceat(slot[graph.indices], graph.indptr[:-1])
    passed, before = (
        np.bincount(_PLANES * piece + each, weights, _PLANES * len(bounds))
        .reshape(-1, _PLANES)
        .cumsum(axis=1)
        for each in (slot, reach)
    )
    product = before * (passed[:, -1:] - passed)
    scores = np.divide(passed - before + 1, product, out=np.full(product.shape, np.inf), where=product > 0)
    score, plane = scores.min(axis=1), scores.argmin(axis=1)[piece]
    side = np.where(slot > plane, _BEYOND, np.where(reach > plane, _SEPARATOR, _BEFORE))
    return score, np.where(np.isfinite(score)[piece], side, _SEPARATOR)
