"""Worker processes on this machine."""

import os
import queue
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from contextlib import closing
from functools import partial
from typing import TypeVar

from rcjoint.study.worker import Worker

_Result = TypeVar("_Result")


def worker_count(wanted: int | None) -> int:
    """At most one for each core that this process may use, which a batch queue limits."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(wanted or cores, cores)


class Workers:
    """Each has one thread: that is faster than sharing out each run."""

    def __init__(self, wanted: int | None) -> None:
        self._workers = [Worker() for _ in range(worker_count(wanted))]
        self._idle: queue.LifoQueue[Worker] = queue.LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(len(self._workers))

    def submit(self, job: Callable[[Worker], _Result]) -> "Future[_Result]":
        """Call `job`, in a thread of this process, with the next worker that is idle."""
        return self._threads.submit(self._lend, job)

    def _lend(self, job: Callable[[Worker], _Result]) -> _Result:
        worker = self._idle.get()
        try:
            return job(worker)
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        for worker in self._workers:
            worker.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.close()


def run_tasks(
    tasks: Sequence[Callable[[], _Result]], workers: int | None, on_done: Callable[[_Result], None]
) -> list[_Result]:
    """The results of picklable tasks, in their order. One worker, or one task, needs no other process."""
    if min(worker_count(workers), len(tasks)) <= 1:
        results = []
        for task in tasks:
            results.append(task())
            on_done(results[-1])
        return results
    with closing(Workers(workers)) as pool:
        futures: list[Future[_Result]] = [pool.submit(partial(Worker.call, task=task)) for task in tasks]
        for future in as_completed(futures):
            on_done(future.result())
    return [future.result() for future in futures]
