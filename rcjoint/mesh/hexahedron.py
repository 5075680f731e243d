"""The trilinear brick's natural coordinates and shape functions, in VTK node order."""

import numpy as np

from rcjoint.support.arrays import Bools, Floats, Ints

CORNERS = np.array(
    [[-1, -1, -1], [1, -1, -1], [1, 1, -1], [-1, 1, -1], [-1, -1, 1], [1, -1, 1], [1, 1, 1], [-1, 1, 1]],
    dtype=float,
)
GAUSS_POINTS = CORNERS / np.sqrt(3.0)
FACES = np.array([[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]])
"""Corners of each face, anticlockwise seen from outside."""
EDGES = np.array(
    [[0, 1], [1, 2], [2, 3], [3, 0], [4, 5], [5, 6], [6, 7], [7, 4], [0, 4], [1, 5], [2, 6], [3, 7]]
)


def shape_functions(natural: Floats) -> Floats:
    """The eight shape functions, (n, 8), at natural coordinates (n, 3)."""
    return np.prod(1.0 + natural[:, None, :] * CORNERS, axis=2) / 8.0


def shape_gradients(natural: Floats) -> Floats:
    """Their derivatives by the natural coordinates, (n, 8, 3)."""
    factors = 1.0 + natural[:, None, :] * CORNERS
    return CORNERS * np.roll(factors, 1, axis=2) * np.roll(factors, 2, axis=2) / 8.0


def jacobians(corners: Floats, natural: Floats) -> Floats:
    """Jacobian determinants, (bricks, points), of bricks (bricks, 8, 3) at natural points (points, 3)."""
    tangents = np.einsum("bni,pnj->jbpi", corners, shape_gradients(natural), optimize=True)
    return np.sum(tangents[0] * np.cross(tangents[1], tangents[2]), axis=-1)


def is_exposed(bricks: Ints) -> Bools:
    """(bricks, 6) whether each face belongs to one brick only."""
    faces = np.sort(bricks[:, FACES].reshape(-1, 4), axis=1)
    _, face, uses = np.unique(faces, axis=0, return_inverse=True, return_counts=True)
    return uses[face].reshape(-1, len(FACES)) == 1


def exposed_faces(bricks: Ints) -> Ints:
    """The nodes, (n, 4), of those faces."""
    return bricks[:, FACES][is_exposed(bricks)]


def volumes(corners: Floats) -> Floats:
    """Volumes of bricks (bricks, 8, 3)."""
    return jacobians(corners, GAUSS_POINTS).sum(axis=1)


def natural_coordinates(corners: Floats, points: Floats) -> Floats:
    """Natural coordinates of each point (n, 3) in its own brick (n, 8, 3), by Newton's method.

    Points that the iteration cannot reach, which lie well outside their brick, get infinity.
    """
    relative = corners - points[:, None, :]
    natural = np.zeros((len(points), 3))
    open_ = np.arange(len(points))
    for _ in range(20):
        if not len(open_):
            break
        here, nodes = natural[open_], relative[open_]
        miss = (shape_functions(here)[:, None, :] @ nodes)[:, 0]
        tangents = shape_gradients(here).transpose(0, 2, 1) @ nodes
        normals = np.cross(np.roll(tangents, -1, axis=1), np.roll(tangents, -2, axis=1))
        determinant = np.sum(tangents[:, 0] * normals[:, 0], axis=1, keepdims=True)
        step = -(normals @ miss[:, :, None])[:, :, 0] / np.where(determinant == 0.0, 1.0, determinant)
        natural[open_] = np.clip(here + step, -2.0, 2.0)
        settled = np.abs(natural[open_] - here).max(axis=1) < 1e-10
        open_ = open_[~settled]
    natural[open_] = np.inf
    return natural
