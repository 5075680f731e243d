"""Dotted keys of a model, as a study names them."""

from collections.abc import Mapping
from typing import Any

from rcjoint.model.fields import plain


def same_key(key: str) -> str:
    """One spelling for all the ways in which a key may be typed."""
    return ".".join(plain(part) for part in key.split("."))


def dotted(table: Any, leaf_keys: tuple[str, ...] = ()) -> Any:
    """Nested tables as one table of dotted keys. A table that has one of `leaf_keys` is kept whole."""
    if not isinstance(table, Mapping):
        return table
    flat: dict[str, Any] = {}
    for key, value in table.items():
        nested = isinstance(value, Mapping) and value and not any(plain(str(k)) in leaf_keys for k in value)
        inner = dotted(value, leaf_keys) if nested else {"": value}
        for rest, leaf in inner.items():
            name = f"{key}.{rest}" if rest else str(key)
            if same_key(name) in map(same_key, flat):
                raise ValueError(f"{name} is given twice. Remove one.")
            flat[name] = leaf
    return flat
