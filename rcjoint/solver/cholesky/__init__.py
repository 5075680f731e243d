"""A supernodal sparse Cholesky factorisation for brick meshes, on SciPy's BLAS.

The solver substitutes some twenty times for each factorisation, and needs only single precision. Of the
libraries only PARDISO has that, on x86 alone, and its substitution runs well below the speed of memory.
"""

import numpy as np
from scipy import sparse

from rcjoint.arrays import Floats
from rcjoint.runtime import serial_blas, threads
from rcjoint.solver.cholesky.blas import blas
from rcjoint.solver.cholesky.dissection import dissect
from rcjoint.solver.cholesky.factorise import SCRATCH, factorise, place
from rcjoint.solver.cholesky.panels import lay_out
from rcjoint.solver.cholesky.sharing import share_branches
from rcjoint.solver.cholesky.substitute import substitute

_SHARED_TRUNK = 1.3
"""The threads factorise the trunk together, and take this much longer than an even share of its work."""


class Cholesky:
    """Factors of a matrix with the pattern `upper`, whose unknowns lie at `positions` (n, 3)."""

    def __init__(self, upper: sparse.csr_array, positions: Floats) -> None:
        self._order, columns_from = dissect(upper, positions)
        self._panels, parents, self._places = lay_out(upper, self._order, columns_from)
        self._diagonal_entries, self._threads = upper.indptr[:-1], threads()
        heights, sizes = np.diff(self._panels.rows_from), np.diff(self._panels.values_from).astype(float)
        self._factorisers = share_branches(
            parents, sizes * heights, self._threads, _SHARED_TRUNK / self._threads
        )
        self._substituters = share_branches(parents, sizes, self._threads, 1.0)
        self._scratch_size = max(SCRATCH, heights.max(initial=0))
        self._values: Floats = np.zeros(0)

    def factorise(self, values: Floats, precise: bool) -> None:
        kind = np.float64 if precise else np.float32
        if self._values.dtype == kind and self._values.size:
            self._values.view(np.uint8).fill(0)
        else:
            self._values = np.zeros(self._panels.values_from[-1] + 1, kind)
            self._scratch = np.zeros((self._threads, self._scratch_size), kind)
            self._sums = np.zeros((self._threads, len(self._order)), kind)
        place(values, self._places, self._values)
        self._diagonal, self._blas = values[self._diagonal_entries], blas(not precise)
        failures = np.zeros(self._threads, np.int64)
        with serial_blas():
            factorise(self._panels, self._factorisers, self._values, self._blas, self._scratch, failures)
        if failures.any() or not (self._diagonal > 0.0).all():
            raise np.linalg.LinAlgError("not positive definite")

    def solve(self, vector: Floats) -> Floats:
        solution, coupled = vector / self._diagonal, vector[self._order].astype(self._values.dtype)
        substitute(
            self._panels, self._substituters, self._values, self._blas, coupled, self._sums, self._scratch
        )
        solution[self._order] = coupled
        return solution
