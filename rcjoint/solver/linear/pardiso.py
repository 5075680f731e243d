"""MKL PARDISO through ctypes, keeping the symbolic analysis between factorisations."""

import ctypes
import functools
from importlib import metadata

import numpy as np
from scipy import sparse

from rcjoint.support.arrays import Floats
from rcjoint.support.runtime import threads

_POSITIVE_DEFINITE = 2
_ANALYSE, _FACTORISE, _SOLVE, _RELEASE = 11, 22, 33, -1
_OUT_OF_MEMORY = -2


@functools.cache
def load_mkl() -> ctypes.CDLL:
    try:
        files = metadata.files("mkl") or []
    except metadata.PackageNotFoundError:
        files = []
    for file in files:
        if file.name.startswith(("libmkl_rt.so", "mkl_rt.")):
            try:
                return ctypes.CDLL(str(file.locate()))
            except OSError as error:
                raise ImportError(f"MKL does not load: {error}") from error
    raise ImportError("it needs MKL, on x86. Install the extra `pardiso`, or: pip install mkl")


class Pardiso:
    """Factors of a matrix with the pattern `upper`."""

    def __init__(self, upper: sparse.csr_array, single: bool = False) -> None:
        self._library, self.single = load_mkl(), single
        self._type = np.float32 if single else np.float64
        self._size = upper.shape[0]
        self._starts, self._columns = upper.indptr.astype(np.int32), upper.indices.astype(np.int32)
        self._values = upper.data.astype(self._type)
        self._handle, self._options = np.zeros(64, np.int64), np.zeros(64, np.int32)
        self._options[0] = 1  # these options, not the defaults
        self._options[1] = 2  # METIS ordering
        self._options[27] = single
        self._options[34] = 1  # indices from zero
        self._vectors = np.zeros((2, self._size), self._type)
        self._integers = np.array([1, _POSITIVE_DEFINITE, 0, self._size, 0, 0], np.int32)
        one, kind, phase, size, quiet, error = (self._integers[i:] for i in range(6))
        matrix = [size, self._values, self._starts, self._columns]
        arguments = [self._handle, one, one, kind, phase, *matrix, quiet, one, self._options, quiet]
        arguments += [*self._vectors, error]
        self._arguments = [ctypes.c_void_p(each.ctypes.data) for each in arguments]
        self._call(_ANALYSE)

    def _call(self, phase: int) -> None:
        self._integers[2] = phase
        self._library.MKL_Set_Num_Threads_Local(threads())
        self._library.pardiso(*self._arguments)
        error = self._integers[5]
        if error == _OUT_OF_MEMORY:
            raise MemoryError("PARDISO ran out of memory")
        if error:
            raise np.linalg.LinAlgError(f"PARDISO error {error}")

    def factorise(self, values: Floats) -> None:
        self._values[:] = values
        self._call(_FACTORISE)

    def solve(self, vector: Floats) -> Floats:
        self._vectors[0] = vector
        self._call(_SOLVE)
        return self._vectors[1].astype(np.float64)

    def __del__(self) -> None:
        if hasattr(self, "_arguments"):
            self._integers[2] = _RELEASE
            self._library.pardiso(*self._arguments)
