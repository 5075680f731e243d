"""Changes to a model by dotted key, as `--set` makes them."""

import copy
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import BaseModel

from rcjoint.model.fields import plain
from rcjoint.model.input.mistakes import Mistakes
from rcjoint.support import limits
from rcjoint.support.errors import InputError


def parse_settings(settings: Iterable[str]) -> dict[str, object]:
    """Overrides from texts like "mesh.size=3". A value is TOML or else plain text; none resets the key."""
    overrides: dict[str, object] = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not key or not equals:
            raise InputError(f"--set {setting}: write KEY=VALUE, as in --set mesh.size=3.")
        try:
            overrides[key] = tomllib.loads(f"value = {text}")["value"] if text else None
        except (ValueError, RecursionError):
            overrides[key] = {"true": True, "false": False}.get(text.lower(), text)
    return overrides


def overridden(data: Mapping[str, Any], overrides: Mapping[str, object]) -> dict[str, Any]:
    """A copy of a model's tables with each dotted key set. None removes a key or an entry.

    An entry of a list is reached by its number, from 0, or by its name.
    """
    result = copy.deepcopy(dict(data))
    found = []
    for key, value in overrides.items():
        path = [part.strip() for part in key.split(".")]
        limits.require("nesting", len(path), f"{key[:40]}: the depth of nesting")
        try:
            _set(
                result, path, value.model_dump(exclude_unset=True) if isinstance(value, BaseModel) else value
            )
        except InputError as error:
            found.append((key, str(error)))
    if found:
        raise Mistakes(found)
    return result


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`base` with the keys of `changes`, table by table. A list is replaced whole."""
    result = dict(base)
    for written, value in changes.items():
        key = _key(result, written)
        both_tables = isinstance(value, dict) and isinstance(result.get(key), dict)
        result[key] = merged(result[key], value) if both_tables else value
    return result


def _key(table: Mapping[str, Any], written: str) -> str:
    return written if written in table else next((k for k in table if plain(k) == plain(written)), written)


def _set(owner: Any, path: list[str], value: object) -> None:
    part, rest = path[0], path[1:]
    key: Any
    if isinstance(owner, dict):
        # A lone table, such as [column.hoops], is also the first of its list.
        if part == "0" and rest and part not in owner and owner:
            return _set(owner, rest, value)
        key = _key(owner, part)
        if value is None and key not in owner:
            return None
        if rest and owner.get(key) is None:
            owner[key] = [] if rest[0] == "0" else {}
    elif isinstance(owner, list):
        key = _index(owner, part)
        if key == len(owner):
            owner.append({})
    else:
        raise InputError(f"cannot be set, because what holds {part} is a single value and not a table.")
    if rest:
        if isinstance(owner[key], tuple):
            owner[key] = list(owner[key])
        _set(owner[key], rest, value)
    elif value is None:
        del owner[key]
    else:
        owner[key] = copy.deepcopy(value)
    return None


def _index(entries: list[Any], part: str) -> int:
    names = [entry.get(_key(entry, "name")) if isinstance(entry, dict) else None for entry in entries]
    for index, name in enumerate(names):
        if isinstance(name, str) and plain(name) == plain(part):
            return index
    if part.isascii() and part.isdigit() and len(part) < 9 and int(part) <= len(entries):
        return int(part)
    choices = ", ".join(f"{index} ({name})" if name else str(index) for index, name in enumerate(names))
    raise InputError(
        f'the list has no entry "{part}". Name one by its number or name: {choices or "0 starts it"}.'
    )
