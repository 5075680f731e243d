"""A clock that stands still while kernels are compiled, so that a first run's time is that of solving."""

import time

from numba.core import event


class _Clock(event.Listener):
    def __init__(self) -> None:
        self._depth = 0
        self._paused = 0.0

    def on_start(self, _: object) -> None:
        self._depth += 1
        if self._depth == 1:
            self._paused -= time.perf_counter()

    def on_end(self, _: object) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._paused += time.perf_counter()

    def now(self) -> float:
        return time.perf_counter() - self._paused


clock = _Clock()
event.register("numba:compile", clock)
