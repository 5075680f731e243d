"""Threads and compilation.

Import this before numba or MKL: idle OpenMP threads must not compete with the kernels.
"""

import functools
import gc
import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, TypeVar, cast

os.environ.setdefault("KMP_BLOCKTIME", "0")

import numba
from threadpoolctl import ThreadpoolController

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Reordering and fused multiply-add are allowed; NaN and infinity keep their meaning, so divergence shows.
_OPTIONS: dict[str, Any] = {
    "cache": True,
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "arcp", "nsz"},
}
# Code that never allocates needs no reference counts, which the threads would fight over.
_NO_ALLOCATION: dict[str, Any] = _OPTIONS | {"_nrt": False}
_MOST_THREADS: int = vars(numba.config)["NUMBA_NUM_THREADS"]

prange: Callable[[int], range] = numba.prange
signed = cast(Callable[[int], int], numba.int64)
"""A plain integer. A subroutine is compiled anew for each constant argument, and for a `prange` index."""


def formula(function: _Function) -> _Function:
    """Compile a small function that kernels inline. It may not allocate."""
    return cast(_Function, numba.njit(**_NO_ALLOCATION, forceinline=True)(function))


def subroutine(function: _Function) -> _Function:
    """Compile a larger function once, for kernels to call. It may not allocate."""
    return cast(_Function, numba.njit(**_NO_ALLOCATION)(function))


def routine(function: _Function) -> _Function:
    """Compile a serial function."""
    return cast(_Function, numba.njit(**_OPTIONS)(function))


def kernel(function: _Function) -> _Function:
    """Compile a function whose `prange` loop runs on all threads. It may not allocate."""
    only_prange = dict.fromkeys(("comprehension", "reduction", "inplace_binop", "setitem", "numpy"), False)
    parallel: Any = {**only_prange, "stencil": False, "fusion": False, "prange": True}
    return cast(_Function, numba.njit(**_NO_ALLOCATION, parallel=parallel)(function))


def threads() -> int:
    """The number of threads that a solve uses."""
    return int(numba.get_num_threads())


def set_threads(count: int) -> None:
    """Limit the kernels and the linear solver to `count` threads."""
    numba.set_num_threads(max(1, min(count, _MOST_THREADS)))


@contextmanager
def paused_collector() -> Iterator[None]:
    """For the first call of a kernel, in which numba makes many objects and no garbage."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@functools.cache
def _openblas() -> ThreadpoolController:
    return ThreadpoolController().select(internal_api="openblas")


def serial_blas() -> AbstractContextManager[Any]:
    """Keep NumPy's BLAS on one thread: after a long dot product, its others would spin beside the kernels."""
    return _openblas().limit(limits=1)
