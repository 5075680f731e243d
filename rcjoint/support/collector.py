"""Python's collector of cycles, which goes through every object again and again while many are made."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager


def spare_collector() -> None:
    """For a process of rcjoint's own: collect less often, and not at all when it ends."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


@contextmanager
def paused_collector() -> Iterator[None]:
    """For imports and the first call of a kernel, which make many objects and little garbage."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
