"""How thick the concrete members are."""

import numpy as np

from rcjoint.mesh.data import Mesh
from rcjoint.mesh.hexahedron import FACES, is_exposed, volumes
from rcjoint.support.arrays import Floats, Ints
from rcjoint.support.roundoff import ROUND_OFF

ENCLOSED = 2.0
"""A solid with few free faces or none counts as at most this many times as thick as the whole."""


def thickness(mesh: Mesh, bricks: Ints) -> Floats:
    """For each of `bricks`, four times its solid's volume over that solid's part of their surface.

    This is the diameter of a long round member and the side of a square one, however it is turned, meshed or
    cut into lengths.
    """
    faces = mesh.bricks[bricks][:, FACES].reshape(-1, 4)
    corners, free = mesh.nodes[faces], is_exposed(mesh.bricks[bricks]).ravel()
    if mesh.half:
        free &= corners[:, :, 1].max(axis=1) > ROUND_OFF * np.ptp(mesh.nodes, axis=0).max()
    diagonals = corners[:, 2:] - corners[:, :2]
    areas = free * np.linalg.norm(np.cross(diagonals[:, 0], diagonals[:, 1]), axis=1) / 2
    solid = mesh.solid[bricks]
    volume = np.bincount(solid, volumes(mesh.nodes[mesh.bricks[bricks]]))
    surface = np.bincount(solid, areas.reshape(-1, len(FACES)).sum(axis=1))
    least = volume / (ENCLOSED * volume.sum()) * surface.sum()
    return 4 * volume[solid] / np.maximum(surface, least)[solid]
