"""The bundled studies: every TOML file in this folder."""

import tomllib
from pathlib import Path

_FOLDER = Path(__file__).parent


def names() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


def text(name: str) -> str:
    return (_FOLDER / f"{name}.toml").read_text("utf-8")


def describe(name: str) -> str:
    return str(tomllib.loads(text(name))["title"])
