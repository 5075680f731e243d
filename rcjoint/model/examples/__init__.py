"""The bundled models: every TOML file in this folder. What they share, they `extend` from `shared/`."""

from pathlib import Path

from rcjoint.support.errors import InputError
from rcjoint.support.reading import read_toml

_FOLDER = Path(__file__).parent


def names() -> list[str]:
    """The names of the bundled models."""
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


def file(name: str) -> Path:
    """The file of a bundled model."""
    if name.strip().lower() not in names():
        raise InputError(f'There is no bundled model "{name}". There are: {", ".join(names())}.')
    return _FOLDER / f"{name.strip().lower()}.toml"


def text(name: str) -> str:
    """A bundled model as one complete, commented file, which extends no other."""
    from rcjoint.model.examples.flattening import flattened

    return flattened(file(name))


def describe(name: str) -> str:
    """The title of a bundled model."""
    return str(read_toml(file(name))["title"])
