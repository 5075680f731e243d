"""A bundled model and the files that it extends, as one text that keeps the comments of them all."""

import re
from pathlib import Path

import tomlkit
from tomlkit.container import Container
from tomlkit.items import AoT, Comment, Table

_FIRST = ("column", "beam", "footing", "ground", "joint")
_LAST = ("concrete", "steel", "materials", "loading", "mesh", "mechanics", "solver")
"""The order in which a model reads best. Other tables stand between these two lists."""


def flattened(path: Path) -> str:
    """The file at `path`, with nothing left to extend."""
    chain = _chain(path)
    if len(chain) == 1:
        return path.read_text("utf-8")
    whole = tomlkit.document()
    for _, document in reversed(chain):
        _lay_over(whole, document)
    tables = sorted((key for key in whole if isinstance(whole.item(key), Table | AoT)), key=_place)
    texts = [tomlkit.dumps({key: whole.pop(key)}) for key in tables]
    text = "\n".join(["".join(heading for heading, _ in chain), whole.as_string(), *texts])
    return re.sub(r"\n+(?=\[)|\n{3,}", "\n\n", text).strip() + "\n"


def _chain(path: Path) -> list[tuple[str, tomlkit.TOMLDocument]]:
    """The opening comment and the rest of a file, and of each file that it extends."""
    text = path.read_text("utf-8")
    rest = re.sub(r"\A(#.*\n)*", "", text)
    document = tomlkit.parse(rest)
    parent = document.pop("extends", None)
    return [(text.removesuffix(rest), document), *(_chain(path.parent / parent) if parent else [])]


def _lay_over(base: Container, changes: Container) -> None:
    """As `overrides.merged`: table by table, while a list is replaced whole."""
    for key, item in changes.body:
        if key is None:
            if isinstance(item, Comment):
                base.add(item)
        elif isinstance(item, Table):
            if key not in base:
                base[key] = tomlkit.table(item.is_super_table())
            table = base.item(key)
            assert isinstance(table, Table)
            if item.trivia.comment:
                table.trivia.comment, table.trivia.comment_ws = item.trivia.comment, item.trivia.comment_ws
            _lay_over(table.value, item.value)
        else:
            base[key] = item


def _place(table: str) -> int:
    order = (*_FIRST, "", *_LAST)
    return order.index(table if table in order else "")
