"""Writing files so that a crash leaves the old one or the new one, and keeping a folder to one writer."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from rcjoint.support.errors import InputError

LOCK = ".rcjoint.lock"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path, which takes the place of `path` once it is whole and on the disk."""
    scratch = path.with_name(f".{path.name}.partial")
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def write_atomically(path: Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def append_whole(path: Path, content: bytes) -> None:
    """Append all of `content` or, if the disk is full, none of it."""
    size = path.stat().st_size
    try:
        with path.open("ab") as file:
            file.write(content)
    except OSError:
        with suppress(OSError):
            os.truncate(path, size)
        raise


@contextmanager
def claiming(folder: Path, wait: float = 0.0) -> Iterator[None]:
    """Make a folder and keep other runs out of it. The system drops the lock of a process that is killed.

    It waits `wait` seconds for another run to leave. A folder that was made here and left empty is removed.
    """
    is_new = not folder.exists()
    if not (is_new or folder.is_dir()):
        raise InputError(f"{folder} is a file, not a folder. Choose another folder with --out.")
    lock = FileLock(folder / LOCK)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=wait)
    except Timeout:
        raise InputError(
            f"{folder} is in use by another run. Wait for it to end, or choose another folder with --out."
        ) from None
    except OSError as error:
        raise InputError(f"{folder}: cannot write there: {error.strerror}.") from None
    try:
        yield
    finally:
        lock.release()
        with suppress(OSError):
            if is_new and set(os.listdir(folder)) <= {LOCK}:
                (folder / LOCK).unlink(missing_ok=True)
                folder.rmdir()
