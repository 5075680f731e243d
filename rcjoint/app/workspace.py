"""The folder that the app works in. The page names files relative to it, and can name no others."""

import itertools
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from rcjoint.model import examples
from rcjoint.support.errors import InputError
from rcjoint.support.fence import OutsideError, fenced, is_inside


@dataclass(frozen=True)
class Workspace:
    root: Path
    """With its links resolved."""

    def fence(self) -> AbstractContextManager[None]:
        """Inside it, a model reads only this folder's files and the bundled models."""
        return fenced(self.root, Path(examples.__file__).parent)

    def path(self, name: str) -> Path:
        # Read as on Windows, whose separators and drives include those of every other system.
        parts = PureWindowsPath(name)
        if parts.anchor or ".." in parts.parts:
            raise OutsideError(name)
        if "\0" in name:
            raise InputError(f"{name!r} cannot be the name of a file.")
        if not is_inside(path := self.root / name, self.root):
            raise OutsideError(name)
        return path

    def folder(self, name: str) -> Path:
        """A folder of results. All of it is checked, as the store opens its files by their usual names."""
        if not (folder := self.path(name)).is_dir():
            raise InputError(f"{name}: there is no such folder. It may have been moved or deleted.")
        waiting, seen = [folder], {folder.resolve()}
        while waiting:
            for entry in list(os.scandir(waiting.pop())):
                path = Path(entry.path)
                if not is_inside(path, self.root):
                    raise OutsideError(self.name(path))
                if entry.is_dir() and path.resolve() not in seen:
                    seen.add(path.resolve())
                    waiting.append(path)
        return folder

    def name(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def tidy(self, message: object) -> str:
        """With files named as the page names them."""
        prefix = os.path.join(self.root, "")
        return str(message).replace(prefix, "") if self.root.name else str(message)

    def free_names(self, stem: str, ending: str = "") -> Iterator[Path]:
        """STEM, STEM-2, ... as far as nothing has the name, not even a broken link."""
        first = self.root / f"{stem}{ending}"
        self.path(PureWindowsPath(stem).parent.as_posix())
        later = (self.root / f"{stem}-{number}{ending}" for number in itertools.count(2))
        return (path for path in itertools.chain([first], later) if not os.path.lexists(path))
