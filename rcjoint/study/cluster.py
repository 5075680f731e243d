"""Solves a study's runs on a Dask cluster that shares no disk with this machine.

A run goes out as its meshed results.h5 and comes back solved, so workers need no model files or Gmsh.
"""

import itertools
import tempfile
import uuid
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rcjoint.store.folder import ARCHIVE, CHECKPOINT, CURVE, JOURNAL, SUMMARY
from rcjoint.study.cache import solver_version
from rcjoint.study.local import Ended, OnShare, solve_in
from rcjoint.study.worker import Worker
from rcjoint.support.errors import InputError
from rcjoint.support.files import write_atomically

_RETURNED = (CURVE, SUMMARY, ARCHIVE)
_CONNECT_SECONDS = 15
_QUEUED = 200
"""Runs that wait at the scheduler, beyond one for each thread of the cluster."""


@dataclass(frozen=True)
class _Parcel:
    files: dict[str, bytes]
    crash: str | None


def _solve_there(archive: bytes, version: str) -> _Parcel:
    """The task. A child process does the solving, so that the Dask worker stays responsive and alive."""
    from distributed import get_worker
    from distributed.worker import thread_state

    if solver_version() != version:
        raise InputError(
            f"A Dask worker has rcjoint {solver_version()}, and this machine {version}. Use one on both."
        )
    host, key = get_worker(), thread_state.key
    with tempfile.TemporaryDirectory(dir=host.local_directory) as name, closing(Worker()) as worker:

        def stop_if_unwanted(_: Path, __: float) -> None:
            if getattr(host.state.tasks.get(key), "state", None) == "cancelled":
                worker.kill()

        folder = Path(name)
        (folder / ARCHIVE).write_bytes(archive)
        crash = solve_in(worker, folder, stop_if_unwanted).crash
        return _Parcel({} if crash else {file: (folder / file).read_bytes() for file in _RETURNED}, crash)


class ClusterPool:
    """The workers of a scheduler, given by its address or as a `distributed.Client` or cluster object."""

    def __init__(self, scheduler: Any) -> None:
        try:
            from distributed import Client
            from distributed.comm import get_address_host_port
        except ImportError:
            raise InputError('--scheduler needs Dask. Install it: pip install "dask[distributed]"') from None
        self._own = not isinstance(scheduler, Client)
        self._waiting: dict[Any, Path] = {}
        try:
            if isinstance(scheduler, str):
                get_address_host_port(scheduler)  # a client with a malformed address hangs as it closes
            self._client = (
                Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False) if self._own else scheduler
            )
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(
                f"--scheduler {scheduler}: cannot connect to a Dask scheduler ({error}). "
                "Give the address that `dask scheduler` prints, such as tcp://HOST:8786."
            ) from None

    def solve(self, folders: Sequence[Path], on_share: OnShare) -> Iterator[Ended]:
        """The runs, in the order in which they end. Dask gives the run of a lost worker to another."""
        from distributed import as_completed

        unsent, ending = iter(folders), as_completed(loop=self._client.loop)

        def send(count: int) -> None:
            for folder in itertools.islice(unsent, count):
                key = f"rcjoint-{uuid.uuid4().hex}"
                job = self._client.submit(
                    _solve_there, (folder / ARCHIVE).read_bytes(), solver_version(), key=key
                )
                self._waiting[job] = folder
                ending.add(job)

        threads = sum(self._client.nthreads().values())
        if folders and not threads:
            warnings.warn("The Dask cluster has no workers yet. The study waits for them.", stacklevel=2)
        send(_QUEUED + threads)
        for job in ending:
            yield self._receive(job, self._waiting.pop(job))
            send(1)

    def _receive(self, job: Any, folder: Path) -> Ended:
        from distributed import KilledWorker

        try:
            parcel = job.result()
        except KilledWorker:
            return Ended(
                folder, "Each Dask worker that took it died; it may need more memory than they have."
            )
        except CancelledError:
            raise InputError(
                "The Dask scheduler was lost, or cancelled the study. Finished variants are kept."
            ) from None
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"The Dask cluster could not run a variant ({type(error).__name__}: {error}). Check that its "
                "workers have this version of rcjoint and room on their disks. Finished variants are kept."
            ) from None
        finally:
            job.release()
        if not parcel.crash:
            for file in (JOURNAL, CHECKPOINT):
                (folder / file).unlink(missing_ok=True)
            for file in _RETURNED:
                write_atomically(folder / file, parcel.files[file])
        return Ended(folder, parcel.crash)

    def close(self) -> None:
        for job in self._waiting:
            job.release()
        if self._own:
            self._client.close()
