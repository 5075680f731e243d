import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve
from scipy.spatial.transform import Rotation

from rcjoint.solver.linear import cholesky
from rcjoint.solver.linear.cholesky import Cholesky
from rcjoint.solver.linear.cholesky.dissection import WIDEST, dissect
from rcjoint.solver.linear.cholesky.panels import lay_out
from rcjoint.solver.linear.cholesky.sharing import TRUNK, share_branches


def lattice(*counts):
    """A positive definite matrix that couples each point to the 26 around it, and the points."""
    matrix = sparse.eye_array(1)
    for count in counts:
        matrix = sparse.kron(
            matrix, sparse.diags_array([1.0, 4.0, 1.0], offsets=[-1, 0, 1], shape=(count, count))
        )
    return sparse.csr_array(matrix), np.indices(counts).reshape(3, -1).T.astype(float, order="C")


def tangle(size, seed):
    """Couplings that ignore the positions, with loose and coincident unknowns of very unequal stiffness."""
    random = np.random.default_rng(seed)
    links = sparse.coo_array((random.normal(size=size), random.integers(0, size, (2, size))), (size, size))
    scale = sparse.diags_array(10.0 ** random.uniform(-3, 3, size))
    matrix = scale @ (links.T @ links + sparse.eye_array(size)) @ scale
    return sparse.csr_array(matrix), random.integers(0, 1 + seed, (size, 3)).astype(float)


def triangle(matrix):
    upper = sparse.triu(matrix, format="csr")
    upper.sort_indices()
    return upper


def error(matrix, positions, precise):
    """In the energy norm, against SciPy's LU."""
    upper = triangle(matrix)
    factors = Cholesky(upper, positions)
    factors.factorise(3 * upper.data, not precise)
    factors.factorise(upper.data, precise)
    loads = np.random.default_rng(0).normal(size=len(positions)) * np.sqrt(matrix.diagonal())
    factors.solve(np.full(len(loads), np.nan))  # a diverged trial must leave nothing behind
    exact = spsolve(matrix, loads)
    gap = factors.solve(loads) - exact
    return np.sqrt((gap @ matrix @ gap) / (exact @ loads))


@pytest.mark.parametrize(("precise", "allowed"), [(True, 1e-9), (False, 1e-3)])
@pytest.mark.parametrize("threads", [1, 2, 7])
def test_it_solves_whatever_the_threads_and_the_geometry(precise, allowed, threads, monkeypatch):
    monkeypatch.setattr(cholesky, "threads", lambda: threads)
    cases = [lattice(1, 1, 1), lattice(2, 2, 2), lattice(200, 1, 1), lattice(9, 12, 7)]
    cases += [(sparse.eye_array(5, format="csr") * 3.0, np.zeros((5, 3)))]
    cases += [tangle(size, seed) for seed, size in enumerate((700, 3, 60, 500, 900))]
    for matrix, positions in cases:
        assert error(matrix, positions, precise) < allowed


def test_a_separator_wider_than_a_panel_is_split():
    matrix, positions = lattice(17, 17, 17)
    _, bounds = dissect(triangle(matrix), positions)
    assert bounds[-1] - bounds[-3] == 17**2 > WIDEST >= np.diff(bounds).max()
    assert error(matrix, positions, True) < 1e-9


@pytest.mark.parametrize("precise", [True, False])
@pytest.mark.parametrize(("entry", "value"), [(0, -1.0), (1, 1e3), (1, np.nan), (-2, 1e3)])
def test_a_matrix_that_is_not_positive_definite_is_refused(precise, entry, value):
    matrix, positions = lattice(6, 6, 6)
    upper = triangle(matrix)
    upper.data[entry] = value
    with pytest.raises(np.linalg.LinAlgError):
        Cholesky(upper, positions).factorise(upper.data, precise)


@pytest.mark.parametrize(
    "turn",
    [Rotation.from_euler("zx", [30, 20], degrees=True).as_matrix(), [[1, 0, 0], [1.5, 1, 0], [0, 0.5, 1]]],
    ids=["turned", "sheared"],
)
def test_a_skew_mesh_has_as_small_a_factor_as_one_along_the_axes(turn):
    matrix, positions = lattice(16, 12, 10)
    upper, oblong = triangle(matrix), positions * [3, 1, 2]
    along, skew = (lay_out(upper, *dissect(upper, at))[0].values_from[-1] for at in (oblong, oblong @ turn))
    assert skew < 1.05 * along


def test_faint_rows_take_eight_bits_and_lose_little_by_it():
    matrix, positions = lattice(12, 12, 12)
    factors = Cholesky(triangle(matrix), positions)
    factors.factorise(triangle(matrix).data, False)
    assert set(factors._factor.sizes) == {1, 2}
    exact = np.random.default_rng(0).normal(size=len(positions))
    assert np.abs(factors.solve(matrix @ exact) - exact).max() < 5e-3


def test_the_factor_is_sparser_than_a_band_and_shared_evenly():
    matrix, positions = lattice(24, 24, 24)
    upper = triangle(matrix)
    panels, parents, _ = lay_out(upper, *dissect(upper, positions))
    assert panels.values_from[-1] < 0.6 * 24**3 * 24**2
    sizes = np.diff(panels.values_from).astype(float)
    owners = share_branches(parents, sizes, 2, 1.0)
    assert min(sizes[owners == thread].sum() for thread in range(2)) > 0.4 * sizes.sum()
    above = owners[parents[parents >= 0]]
    assert np.all((above == TRUNK) | (above == owners[parents >= 0]))
