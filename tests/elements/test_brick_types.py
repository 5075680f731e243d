"""What every brick must satisfy."""

import numpy as np
import pytest

from rcjoint.mesh.hexahedron import CORNERS, GAUSS_POINTS
from rcjoint.model.methods import BRICKS
from rcjoint.support.arrays import VOIGT

DISTORTED = CORNERS * [3.0, 1.0, 2.0] + np.random.default_rng(0).uniform(-0.35, 0.35, (8, 3))


@pytest.fixture(params=[(name, poisson) for name in BRICKS for poisson in (0.0, 0.3, 0.499)])
def brick(request):
    name, poisson = request.param
    return BRICKS.load(name)(DISTORTED[None], np.array([poisson]))


def test_a_linear_field_gives_its_strain_at_every_point(brick):
    gradient = np.random.default_rng(1).normal(size=(3, 3))
    expected = [gradient[i, j] + (i != j) * gradient[j, i] for i, j in VOIGT]
    assert brick.strain[0] @ (DISTORTED @ gradient.T + 5.0).ravel() == pytest.approx(
        np.tile(expected, (8, 1))
    )


def test_uniform_stress_gives_the_forces_of_the_compatible_brick(brick):
    compatible = BRICKS.load("standard")(DISTORTED[None], np.zeros(1))
    forces = [np.einsum("p,pik->ik", each.volume[0], each.strain[0]) for each in (brick, compatible)]
    assert forces[0] == pytest.approx(forces[1], abs=1e-9)


def test_only_the_six_rigid_motions_are_free(brick):
    assert np.linalg.matrix_rank(brick.strain[0].reshape(48, 24), tol=1e-8) == 18


def test_the_assumed_strain_brick_bends_without_shear():
    x, y, z = (CORNERS * [5.0, 1.0, 1.0]).T
    bent = np.column_stack([x * z, -0.3 * y * z, -x * x / 2]).ravel()
    strain = (
        BRICKS.load("assumed-strain")((CORNERS * [5.0, 1.0, 1.0])[None], np.array([0.3])).strain[0] @ bent
    )
    assert strain == pytest.approx(np.outer(GAUSS_POINTS[:, 2], [1, -0.3, -0.3, 0, 0, 0]), abs=1e-12)
