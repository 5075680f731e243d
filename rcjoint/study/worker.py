"""A child process that solves the runs it is sent, on one thread. If it dies, the study does not.

It reads a folder's path from each line of its input, and answers in lines of JSON.
"""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

_THREAD_LIMITS = ("NUMBA_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS")
_TRIES = 2
_LOCK_WAIT = 600.0
"""Seconds to wait for a worker of a killed study, which leaves its run at its next step."""


class Worker:
    """The parent's end. The process starts when it is first needed, and again after it has died."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[str] | None = None
        self._resources = ExitStack()
        self._guard = threading.Lock()
        self._killed = False

    def solve(self, folder: Path, on_progress: Callable[[float], None]) -> str | None:
        """Finish the run in a folder. Returns None, or why it crashed. After one crash it is resumed."""
        for _ in range(_TRIES):
            process = self._running()
            if process is None:
                return "The study was interrupted."
            assert process.stdin and process.stdout
            with suppress(OSError, json.JSONDecodeError):
                print(json.dumps(str(folder.absolute())), file=process.stdin, flush=True)
                for line in process.stdout:
                    answer = json.loads(line)
                    if "progress" not in answer:
                        return answer["error"]  # type: ignore[no-any-return]
                    on_progress(answer["progress"])
            cause = self._cause_of_death(process)
            self.close()
        return f"Its worker process died each of {_TRIES} times: {cause}."

    def kill(self) -> None:
        """End the process from any thread. The run in hand keeps its steps."""
        with self._guard:
            self._killed = True
            if self._process:
                self._process.kill()

    def close(self) -> None:
        with self._guard, suppress(OSError):
            if self._process:
                self._process.kill()
            self._process = None
            self._resources.close()

    def _running(self) -> "subprocess.Popen[str] | None":
        with self._guard:
            if self._process is None and not self._killed:
                search_path = [os.environ.get("PYTHONPATH"), str(Path(__file__).parents[2])]
                environment = os.environ | dict.fromkeys(_THREAD_LIMITS, "1")
                self._log = self._resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
                process = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=self._log,
                    env=environment | {"PYTHONPATH": os.pathsep.join(filter(None, search_path))},
                    encoding="ascii",
                )
                self._process = self._resources.enter_context(process)
            return None if self._killed else self._process

    def _cause_of_death(self, process: "subprocess.Popen[str]") -> str:
        with suppress(subprocess.TimeoutExpired):
            process.wait(5)
        code = process.returncode or 0
        if code < 0:
            hint = "; it may have run out of memory" if code == -9 else ""
            return f"it was ended by signal {-code} ({signal.strsignal(-code)}){hint}"
        self._log.seek(0)
        said = self._log.read().decode(errors="replace").strip().splitlines()
        return said[-1] if said else f"it exited with code {code}"


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
    answers = os.dup(1)
    os.dup2(2, 1)  # what libraries print stays out of the answers

    def answer(**content: object) -> None:
        try:
            os.write(answers, json.dumps(content).encode() + b"\n")
        except OSError:
            raise SystemExit from None  # the parent is gone

    from rcjoint.errors import InputError
    from rcjoint.files import claiming
    from rcjoint.solver.run import continue_run
    from rcjoint.solver.store import read_results

    for line in sys.stdin:
        folder = Path(json.loads(line))
        try:
            with claiming(folder, _LOCK_WAIT):
                continue_run(folder, read_results(folder), lambda step: answer(progress=step.progress))
        except Exception as error:
            answer(error=str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}")
        else:
            answer(error=None)


if __name__ == "__main__":
    _serve()
