"""Solves a study's runs in worker processes on this machine. If one dies, the study does not."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import as_completed
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from rcjoint.study.cache import finish
from rcjoint.study.pool import Workers
from rcjoint.study.worker import Worker, WorkerDiedError, report_progress
from rcjoint.support.errors import InputError

OnShare = Callable[[Path, float], None]


@dataclass(frozen=True)
class Ended:
    """A run that a worker is done with."""

    folder: Path
    crash: str | None
    """Why the worker could not finish it."""


def _finish(folder: Path) -> None:
    finish(folder, on_step=lambda step: report_progress(step.progress))


def solve_in(worker: Worker, folder: Path, on_share: OnShare) -> Ended:
    """Finish the run in a folder. If the worker dies, a new one resumes the run once."""
    attempt = partial(worker.call, partial(_finish, folder.absolute()), partial(on_share, folder))
    try:
        try:
            attempt()
        except WorkerDiedError:
            attempt()
    except InputError as error:
        return Ended(folder, str(error))
    return Ended(folder, None)


class LocalPool(Workers):
    def solve(self, folders: Sequence[Path], on_share: OnShare) -> Iterator[Ended]:
        """The runs, in the order in which they end."""
        jobs = [self.submit(partial(solve_in, folder=folder, on_share=on_share)) for folder in folders]
        return (job.result() for job in as_completed(jobs))
