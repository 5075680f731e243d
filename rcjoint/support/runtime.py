"""Threads and compilation.

Import this before numba or MKL: idle OpenMP threads must not compete with the kernels.
"""

import functools
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from types import FunctionType
from typing import Any, TypeVar, cast

os.environ.setdefault("KMP_BLOCKTIME", "0")

import numba
from numba.core.cpu_options import ParallelOptions
from threadpoolctl import ThreadpoolController

from rcjoint.support.compiler import Compiled
from rcjoint.support.kernel_cache import KernelCache

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Reordering and fused multiply-add are allowed; NaN and infinity keep their meaning, so divergence shows.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract", "reassoc", "arcp", "nsz"}}
# Code that never allocates needs no reference counts, which the threads would fight over.
_NO_ALLOCATION: dict[str, Any] = _OPTIONS | {"_nrt": False}
_ONLY_PRANGE = ParallelOptions(
    dict.fromkeys(
        ("comprehension", "reduction", "inplace_binop", "setitem", "numpy", "stencil", "fusion"), False
    )
)
_MOST_THREADS: int = vars(numba.config)["NUMBA_NUM_THREADS"]

_forked = False
"""Whether this process was forked from one whose threads had started. GNU OpenMP ends it if it uses them."""
_workqueue, _limiting = threading.Lock(), threading.Lock()

prange: Callable[[int], range] = numba.prange
signed = cast(Callable[[int], int], numba.int64)
"""A plain integer. A subroutine is compiled anew for each constant argument, and for a `prange` index."""


def _compiled(function: _Function, **options: Any) -> _Function:
    if vars(numba.config)["DISABLE_JIT"]:
        return function
    dispatcher: Any = Compiled(function, {}, options)
    dispatcher._cache = KernelCache(dispatcher)
    return cast(_Function, dispatcher)


def formula(function: _Function) -> _Function:
    """Compile a small function that kernels inline. It may not allocate."""
    return _compiled(function, **_NO_ALLOCATION, forceinline=True)


def subroutine(function: _Function) -> _Function:
    """Compile a larger function once, for kernels to call. It may not allocate."""
    return _compiled(function, **_NO_ALLOCATION)


def routine(function: _Function) -> _Function:
    """Compile a serial function."""
    return _compiled(function, **_OPTIONS)


def kernel(function: _Function) -> _Function:
    """Compile a function for Python to call, whose `prange` loop runs on all threads. It may not allocate."""
    parallel = _compiled(function, **_NO_ALLOCATION, parallel=_ONLY_PRANGE)

    @functools.cache
    def serial() -> Callable[..., Any]:
        twin = FunctionType(
            function.__code__, function.__globals__, None, function.__defaults__, function.__closure__
        )
        twin.__qualname__ = f"serial.{function.__qualname__}"  # the linker tells the two apart by name
        return subroutine(twin)

    @functools.wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        if _forked:
            return serial()(*arguments, **named)
        with _turn():
            return parallel(*arguments, **named)

    return cast(_Function, call)


@functools.cache
def _turn() -> AbstractContextManager[Any]:
    """numba's own threading layer, which pip gives on macOS, aborts if two threads enter it at once."""
    numba.get_num_threads()  # chooses the layer
    return _workqueue if numba.threading_layer() == "workqueue" else nullcontext()


def _after_fork() -> None:
    global _forked, _limiting, _workqueue
    with suppress(ValueError):  # no layer has started
        _forked = numba.threading_layer() != "workqueue"  # that one starts its threads anew
    _workqueue, _limiting = threading.Lock(), threading.Lock()
    _turn.cache_clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def threads() -> int:
    """The number of threads that a solve uses."""
    return 1 if _forked else int(numba.get_num_threads())


def set_threads(count: int) -> None:
    """Limit the kernels and the linear solver to `count` threads."""
    if not _forked:
        numba.set_num_threads(max(1, min(count, _MOST_THREADS)))


@functools.cache
def _openblas() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401 - it brings a BLAS of its own, and only loaded ones are found

    return ThreadpoolController().select(internal_api="openblas")


@contextmanager
def serial_blas() -> Iterator[None]:
    """Keep NumPy's BLAS on one thread: after a long dot product, its others would spin beside the kernels.

    That makes a mid-sized run four times slower.
    """
    # The limit is the whole process's. A second thread would take it for the user's setting, and restore it.
    with ExitStack() as held:
        if _limiting.acquire(blocking=False):
            held.callback(_limiting.release)
            held.enter_context(_openblas().limit(limits=1))
        yield
