"""Fewer threads while other programs need the cores.

The threads meet thousands of times a second, and all wait for one that has lost its core. Two runs side by
side would take four times as long with two threads each as with one.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rcjoint.support.runtime import set_threads, threads

CROWDED = 0.3
"""Share of the time spent waiting for a core, from which the threads are halved."""
WATCH, PATIENCE = 0.3, 3.0
"""Seconds before a verdict, and before more threads are tried again."""


def seconds_waited() -> float:
    """For a core, by this process's threads together. Only Linux tells; elsewhere it is zero."""
    try:
        return (
            sum(int(each.read_text().split()[1]) for each in Path("/proc/self/task").glob("*/schedstat"))
            / 1e9
        )
    except OSError:
        return 0.0


class Crowding:
    def __init__(self) -> None:
        self._threads = threads()
        self._since = self._changed = time.monotonic()
        self._waited = seconds_waited()

    @contextmanager
    def make_room(self) -> Iterator[None]:
        """Run with as many of the threads as have had a core lately."""
        allowed, now = threads(), time.monotonic()
        if allowed > 1 and now - self._since > WATCH:
            waited = seconds_waited()
            if waited - self._waited > CROWDED * (now - self._since):
                self._threads, self._changed = max(self._threads // 2, 1), now
            elif now - self._changed > PATIENCE:
                self._threads, self._changed = min(2 * self._threads, allowed), now
            self._since, self._waited = now, waited
        set_threads(min(self._threads, allowed))
        try:
            yield
        finally:
            set_threads(allowed)
