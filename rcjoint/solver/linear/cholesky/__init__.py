"""A supernodal sparse Cholesky factorisation for brick meshes, on SciPy's BLAS.

The solver substitutes dozens of times with each factor, and needs few digits from it. Of the libraries only
PARDISO offers single precision, on x86 alone, and its substitution takes two to three times as long.
"""

import numpy as np
from scipy import sparse

from rcjoint.solver.linear.cholesky.blas import blas
from rcjoint.solver.linear.cholesky.dissection import dissect
from rcjoint.solver.linear.cholesky.factorise import SCRATCH, factorise, place
from rcjoint.solver.linear.cholesky.panels import lay_out
from rcjoint.solver.linear.cholesky.products import OVERRUN, Factor, shorten
from rcjoint.solver.linear.cholesky.sharing import share_branches
from rcjoint.solver.linear.cholesky.substitute import substitute
from rcjoint.support.arrays import Floats
from rcjoint.support.runtime import serial_blas, threads

_SHARED_TRUNK = 1.3
"""The threads factorise the trunk together, and take this much longer than an even share of its work."""


class Cholesky:
    """Factors of a matrix with the pattern `upper`, whose unknowns lie at `positions` (n, 3)."""

    def __init__(self, upper: sparse.csr_array, positions: Floats) -> None:
        self._order, columns_from = dissect(upper, positions)
        self._panels, parents, self._places = lay_out(upper, self._order, columns_from)
        self._starts, self._columns, self._threads = upper.indptr, upper.indices, threads()
        heights, sizes = np.diff(self._panels.rows_from), np.diff(self._panels.values_from).astype(float)
        self._factorisers = share_branches(
            parents, sizes * heights, self._threads, _SHARED_TRUNK / self._threads
        )
        self._substituters = share_branches(parents, sizes, self._threads, 1.0)
        self._tallest = int(heights.max(initial=0))
        self._precise: bool | None = None

    def _make_room(self, precise: bool) -> None:
        kind: type[np.floating] = np.float64 if precise else np.float32
        count = self._panels.values_from[-1] + OVERRUN
        self._values = np.zeros(count, kind)
        units: Floats = np.ones(len(self._panels.rows), kind)
        self._factor = Factor(self._values if precise else np.zeros(count, np.int16), units)
        self._tiles = np.zeros((self._threads, SCRATCH), kind)
        self._scratch = np.zeros((self._threads, 2, self._tallest + 4 * OVERRUN), kind)
        self._sums = np.zeros((self._threads, len(self._order)), kind)
        self._precise = precise

    def factorise(self, values: Floats, precise: bool) -> None:
        if precise != self._precise:
            self._make_room(precise)
        diagonal, failures = values[self._starts[:-1]], np.zeros(self._threads, np.int64)
        if not (diagonal > 0.0).all():
            raise np.linalg.LinAlgError("not positive definite")
        self._scale = diagonal**-0.5  # so that stiff and soft unknowns keep the same number of digits
        place(self._starts, self._columns, values, self._scale, self._places, self._values)
        with serial_blas():
            factorise(self._panels, self._factorisers, self._values, blas(precise), self._tiles, failures)
        if failures.any():
            raise np.linalg.LinAlgError("not positive definite")
        if not precise:
            shorten(self._panels, self._values, *self._factor)

    def solve(self, vector: Floats) -> Floats:
        scaled = vector * self._scale
        coupled = scaled[self._order].astype(self._values.dtype)
        substitute(self._panels, self._substituters, self._factor, coupled, self._sums, self._scratch)
        scaled[self._order] = coupled
        return scaled * self._scale
