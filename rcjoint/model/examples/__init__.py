"""The bundled models: every TOML file in this folder."""

import re
from pathlib import Path

from rcjoint.support.errors import InputError

_FOLDER = Path(__file__).parent
_INCLUDE = re.compile(r"^#include (\S+)\n", re.MULTILINE)


def names() -> list[str]:
    """The names of the bundled models."""
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


def text(name: str) -> str:
    """A bundled model as a complete, commented file.

    Text that models share is kept once, under `shared/`, and stands in for each `#include NAME` line.
    """
    if name.strip().lower() not in names():
        raise InputError(f'There is no bundled model "{name}". There are: {", ".join(names())}.')
    return _complete(_FOLDER / f"{name.strip().lower()}.toml")


def describe(name: str) -> str:
    """The title of a bundled model."""
    found = re.search(r'^title = "(.*)"', text(name), re.MULTILINE)
    return found[1] if found else name


def _complete(path: Path) -> str:
    return _INCLUDE.sub(
        lambda line: _complete(_FOLDER / "shared" / f"{line[1]}.toml"), path.read_text("utf-8")
    )
