"""A supernodal sparse Cholesky factorisation for brick meshes, on SciPy's BLAS.

The solver substitutes dozens of times with each factor, and needs few digits from it. Of the libraries only
PARDISO offers single precision, on x86 alone, and its substitution takes twice as long.
"""

from contextlib import nullcontext

import numpy as np
from scipy import sparse

from rcjoint.solver.linear.cholesky.blas import blas
from rcjoint.solver.linear.cholesky.dissection import WIDEST, dissect
from rcjoint.solver.linear.cholesky.factorise import SCRATCH, factorise, place
from rcjoint.solver.linear.cholesky.lanes import LANES
from rcjoint.solver.linear.cholesky.panels import lay_out
from rcjoint.solver.linear.cholesky.products import empty_factor, shorten
from rcjoint.solver.linear.cholesky.sharing import share_branches
from rcjoint.solver.linear.cholesky.substitute import Scratch, substitute
from rcjoint.support.arrays import Floats, aligned_zeros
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
        short, long = WIDEST + LANES, int(heights.max(initial=0)) + LANES
        self._scratch = Scratch(
            *(self._rows_of(size, np.float64) for size in (len(self._order), short, long)),
            *(self._rows_of(size, np.float32) for size in (short, short * LANES)),
        )
        self._precise: bool | None = None

    def _rows_of(self, size: int, kind: type) -> Floats:
        """At least `size` zeros for each thread, on cache lines of its own."""
        size = (size // LANES + 1) * LANES
        return aligned_zeros((self._threads, size), kind)

    def _make_room(self, precise: bool) -> None:
        kind = np.float64 if precise else np.float32
        self._values = aligned_zeros(self._panels.values_from[-1], kind)
        self._factor = empty_factor(self._panels, self._values if precise else np.zeros(0), blas(True).gemv)
        self._tiles = self._rows_of(SCRATCH, kind)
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
            shorten(self._panels, self._values, self._factor, self._tiles)

    def solve(self, vector: Floats) -> Floats:
        scaled = vector * self._scale
        coupled = scaled[self._order]
        with serial_blas() if self._precise else nullcontext():
            substitute(self._panels, self._substituters, self._factor, coupled, self._scratch)
        scaled[self._order] = coupled
        return scaled * self._scale
