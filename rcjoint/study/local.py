"""Solves a study's runs in worker processes on this machine."""

import os
import queue
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path

from rcjoint.study.worker import Worker

OnShare = Callable[[Path, float], None]


@dataclass(frozen=True)
class Ended:
    """A run that a worker is done with."""

    folder: Path
    crash: str | None
    """Why the worker could not finish it."""


def cores() -> int:
    """Those that this process may use, which under a batch queue are fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class LocalPool:
    """At most a worker per core, each on one thread: that is faster than sharing out each run."""

    def __init__(self, workers: int | None) -> None:
        self._workers = [Worker() for _ in range(min(workers or cores(), cores()))]
        self._idle: queue.LifoQueue[Worker] = queue.LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(len(self._workers))

    def solve(self, folders: Sequence[Path], on_share: OnShare) -> Iterator[Ended]:
        """The runs, in the order in which they end."""
        jobs = [self._threads.submit(self._solve, folder, on_share) for folder in folders]
        return (job.result() for job in as_completed(jobs))

    def _solve(self, folder: Path, on_share: OnShare) -> Ended:
        worker = self._idle.get()
        try:
            return Ended(folder, worker.solve(folder, lambda share: on_share(folder, share)))
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        for worker in self._workers:
            worker.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.close()
