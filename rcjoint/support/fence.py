"""Keeps the reading of users' files inside a folder, however a model comes to name them."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from rcjoint.support.errors import InputError

_FOLDERS: ContextVar[tuple[Path, ...]] = ContextVar("folders", default=())


class OutsideError(InputError):
    """A file lies outside the fence."""

    def __init__(self, name: object) -> None:
        super().__init__(f"{name}: lies outside the folder that the app was started in. Copy it there.")


@contextmanager
def fenced(*folders: Path) -> Iterator[None]:
    """In this thread, let `require_inside` pass only what lies under these folders."""
    token = _FOLDERS.set(tuple(folder.resolve() for folder in folders))
    try:
        yield
    finally:
        _FOLDERS.reset(token)


def is_inside(path: Path, folder: Path) -> bool:
    """Whether a path leads under a resolved folder, once its links are followed."""
    # Windows would ask another computer about a path on its share.
    if path.absolute().drive.casefold() != folder.drive.casefold():
        return False
    return Path(os.path.realpath(path)).is_relative_to(folder)


def require_inside(path: Path) -> None:
    """Without a fence, everything passes."""
    if not (folders := _FOLDERS.get()):
        return
    if not any(is_inside(path, folder) for folder in folders):
        raise OutsideError(path)
    if path.exists() and not (path.is_file() or path.is_dir()):
        raise InputError(f"{path}: is a pipe or a device, which the app would wait on for ever.")
