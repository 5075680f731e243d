"""A clock that stands still while kernels are compiled, so that a first run's time is that of solving."""

import time

from numba.core import event


class _Clock(event.Listener):
    def __init__(self) -> None:
        self._depth = 0
        self._reading: tuple[float, float | None] = (0.0, None)
        """Seconds of past pauses, and the start of this one. It is one value, as other threads read it."""

    def on_start(self, _: object) -> None:
        self._depth += 1
        if self._depth == 1:
            self._reading = (self._reading[0], time.perf_counter())

    def on_end(self, _: object) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._reading = (time.perf_counter() - self.now(), None)

    def now(self) -> float:
        paused, since = self._reading
        return (time.perf_counter() if since is None else since) - paused


clock = _Clock()
event.register("numba:compile", clock)
