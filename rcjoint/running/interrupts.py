"""Ctrl-C ends the solver at once, but waits while a step is being stored."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self


class Interrupts:
    """Takes over the signals that raise KeyboardInterrupt, and lets them raise it only inside `allowed`."""

    def __init__(self) -> None:
        self.received = False
        self._allowed = False
        self._signals: list[signal.Signals] = []

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            candidates = (signal.SIGINT, signal.SIGTERM)
            self._signals = [s for s in candidates if signal.getsignal(s) is signal.default_int_handler]
        for number in self._signals:
            signal.signal(number, self._receive)
        return self

    def __exit__(self, *error: object) -> None:
        for number in self._signals:
            signal.signal(number, signal.default_int_handler)

    def _receive(self, *_: object) -> None:
        self.received = True
        if self._allowed:
            raise KeyboardInterrupt

    @contextmanager
    def allowed(self) -> Iterator[None]:
        self._allowed = True
        try:
            if self.received:
                raise KeyboardInterrupt
            yield
        except Exception:
            # Compiled code turns the interrupt into errors of other types.
            if self.received:
                raise KeyboardInterrupt from None
            raise
        finally:
            self._allowed = False
