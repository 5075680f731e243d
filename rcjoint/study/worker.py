"""A child process that calls the functions it is sent. It ends when its parent does.

Each message on the pipes between the two is a pickle. Nothing else can write to them.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import warnings
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import IO, Any, Literal, NoReturn, TypeVar

from rcjoint.support.errors import InputError, ModelWarning
from rcjoint.support.processes import child_environment

_THREAD_LIMITS = ("NUMBA_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS")

_Result = TypeVar("_Result")
_Answer = Literal["progress", "warning", "result", "error"]

_answers: IO[bytes] | None = None
"""In a worker, the pipe to its parent."""


class WorkerDiedError(InputError):
    """A worker's process ended before it answered. The message says how."""


class Worker:
    """The parent's end. The process starts when it is first needed, and again after it has died."""

    def __init__(self, one_thread: bool = True) -> None:
        self._limits = dict.fromkeys(_THREAD_LIMITS if one_thread else (), "1")
        self._process: subprocess.Popen[bytes] | None = None
        self._resources = ExitStack()
        self._guard = threading.Lock()
        self._killed = False

    def call(self, task: Callable[[], _Result], on_progress: Callable[[Any], None] | None = None) -> _Result:
        """The result of a picklable task. An error that it raises arrives as an InputError."""
        process = self._running()
        assert process.stdin and process.stdout
        with suppress(OSError):
            # Pickled twice, so that the child's main thread, and not its listener, imports what it needs.
            _send(process.stdin, pickle.dumps(task))
        while message := _receive(process.stdout):
            kind, content = message
            if kind == "result":
                return content  # type: ignore[no-any-return]
            if kind == "error":
                raise InputError(content)
            if kind == "warning":
                warnings.warn(content, ModelWarning, stacklevel=1)
            elif on_progress:
                on_progress(content)
        cause = self._cause_of_death(process)
        self.close()
        raise WorkerDiedError(f"A worker process died: {cause}.")

    def kill(self) -> None:
        """End the process for good, from any thread. A run in hand keeps its steps."""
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

    def _running(self) -> "subprocess.Popen[bytes]":
        with self._guard:
            if self._killed:
                raise InputError("The work was interrupted.")
            if self._process is None:
                self._log = self._resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
                process = subprocess.Popen(
                    [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=self._log,
                    env=child_environment() | self._limits,
                )
                self._process = self._resources.enter_context(process)
            return self._process

    def _cause_of_death(self, process: "subprocess.Popen[bytes]") -> str:
        with suppress(subprocess.TimeoutExpired):
            process.wait(5)
        code = process.returncode or 0
        if code < 0:
            hint = "; it may have run out of memory" if code == -9 else ""
            return f"it was ended by signal {-code} ({signal.strsignal(-code)}){hint}"
        self._log.seek(0)
        said = self._log.read().decode(errors="replace").strip().splitlines()
        return said[-1] if said else f"it exited with code {code}"


def _send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _receive(pipe: IO[bytes]) -> Any:
    """The next message, or None if the other end is gone."""
    try:
        return pickle.load(pipe)
    except (EOFError, OSError, pickle.UnpicklingError):
        return None


def _answer(kind: _Answer, content: object) -> None:
    if _answers:
        _send(_answers, (kind, content))


def report_progress(progress: object) -> None:
    """From a task, for the `on_progress` of the call that runs it."""
    _answer("progress", progress)


def _forward(message: Warning | str, category: type[Warning], *_: object) -> None:
    if issubclass(category, ModelWarning):
        _answer("warning", str(message))


def _listen(requests: IO[bytes], tasks: "queue.SimpleQueue[bytes]") -> NoReturn:
    """The pipe closes however the parent ends, and then no task is worth finishing."""
    while task := _receive(requests):
        tasks.put(task)
    os._exit(0)


def serve() -> NoReturn:
    """The child's end."""
    global _answers
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
    requests, _answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Libraries get other standard streams, so that they cannot disturb the messages.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    warnings.showwarning = _forward  # type: ignore[assignment]
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, tasks), daemon=True).start()
    while True:
        try:
            _answer("result", pickle.loads(tasks.get())())
        except Exception as error:
            _answer(
                "error", str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            )
