"""Runs tasks side by side, each in a process with one thread."""

import multiprocessing
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from typing import TypeVar

from rcjoint import runtime
from rcjoint.study.local import cores

_Result = TypeVar("_Result")


def _follow_parent() -> None:
    """End this worker if its parent is killed, or it would solve on and then wait for ever."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _work(task: Callable[[], _Result]) -> _Result:
    runtime.set_threads(1)
    try:
        return task()
    except KeyboardInterrupt:
        # The solver's own interruption carries results, which cannot travel between processes.
        raise KeyboardInterrupt from None


def run_tasks(
    tasks: Sequence[Callable[[], _Result]], workers: int | None, on_done: Callable[[_Result], None]
) -> list[_Result]:
    """The tasks' results, in their order. One worker, or one task, needs no other process."""
    count = min(workers or cores(), cores(), len(tasks))
    if count <= 1:
        results = []
        for task in tasks:
            results.append(task())
            on_done(results[-1])
        return results
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _follow_parent) as pool:
        try:
            futures = [pool.submit(_work, task) for task in tasks]
            for future in as_completed(futures):
                on_done(future.result())
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise
    return [future.result() for future in futures]
