"""Eight-node bricks, as strain operators at 2x2x2 points. To add one, register it in `model.methods`."""

import itertools
from typing import NamedTuple

import numpy as np

from rcjoint.mesh.data import Mesh
from rcjoint.mesh.hexahedron import GAUSS_POINTS, shape_gradients
from rcjoint.support.arrays import VOIGT, Floats, Ints


class Operators(NamedTuple):
    strain: Floats
    """(bricks, 8, 6, 24) strain at each point per nodal displacement."""
    volume: Floats
    """(bricks, 8) volume of each point."""


def mean_edges(corners: Floats) -> Floats:
    """(bricks, 3, 3): row k is the mean of the four edges along natural axis k."""
    return 2 * shape_gradients(np.zeros((1, 3)))[0].T @ corners


def host_edges(mesh: Mesh, segments: Ints) -> Floats:
    """The `mean_edges` of the brick around each of these bar segments."""
    return mean_edges(mesh.nodes[mesh.bricks[mesh.segments.host[segments]]])


def standard(corners: Floats, poisson: Floats) -> Operators:
    """The isoparametric brick. Bending gives it false shear strain, so it locks."""
    natural = shape_gradients(GAUSS_POINTS).transpose(0, 2, 1)
    jacobian = natural @ corners[:, None]
    gradient = np.linalg.inv(jacobian) @ natural
    strain = np.zeros((len(corners), 8, 6, 24))
    for row, (i, j) in enumerate(VOIGT):
        strain[:, :, row, i::3] = gradient[:, :, j]
        strain[:, :, row, j::3] = gradient[:, :, i]
    return Operators(strain, np.linalg.det(jacobian))


def assumed_strain(corners: Floats, poisson: Floats) -> Operators:
    """The enhanced-strain brick with 30 modes (Andelfinger and Ramm 1993), condensed once, elastically.

    The modes remove the false strains of bending. Since they are tied to the nodes for good, they add no
    unknowns and cannot run away when the material softens. `poisson` is the ratio they are condensed with.
    """
    compatible = standard(corners, poisson)
    dual = np.linalg.inv(mean_edges(corners))
    dual /= np.linalg.norm(dual, axis=1, keepdims=True)
    modes = []
    for i, j in VOIGT:
        pair = dual[:, :, i, None] * dual[:, None, :, j]
        direction = np.stack(
            [(pair[:, a, b] + pair[:, b, a]) / (2 if a == b else 1) for a, b in VOIGT], axis=1
        )
        for powers in itertools.product((0, 1), repeat=3):
            if powers[i] or powers[j]:
                shape = np.prod(GAUSS_POINTS**powers, axis=1) / compatible.volume
                modes.append(shape[:, :, None] * direction[:, None, :])
    enhanced = np.stack(modes, axis=3)
    elasticity = np.tile(np.diag([1.0, 1.0, 1.0, 0.5, 0.5, 0.5]), (len(corners), 1, 1))
    elasticity[:, :3, :3] += (poisson / (1 - 2 * poisson))[:, None, None]
    stress = (compatible.volume[:, :, None, None] * (elasticity[:, None] @ enhanced)).reshape(-1, 48, 30)
    enhanced, strain = enhanced.reshape(-1, 48, 30), compatible.strain.reshape(-1, 48, 24)
    amplitudes = np.linalg.solve(stress.mT @ enhanced, stress.mT @ strain)
    return Operators((strain - enhanced @ amplitudes).reshape(-1, 8, 6, 24), compatible.volume)
