"""Changes one key in the text of a model file, and leaves its comments and its layout as they are."""

import copy
import difflib
import json
import re
import tomllib
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import InlineTable

from rcjoint.app.editor.drafts import Draft
from rcjoint.model import parse_settings
from rcjoint.model.fields import plain
from rcjoint.support.errors import InputError
from rcjoint.support.reading import without_lookalikes

Action = Literal["value", "text", "table", "entry"]
"""Set a value as `--set` reads it; set a text; add an empty table; add an empty entry to a list."""

_COMMENT = re.compile(r"""^(?:[^#"']|"(?:[^"\\]|\\.)*"|'[^']*')*(#.*)""")
_UNFIT = (LookupError, TypeError, AttributeError, ValueError, TOMLKitError)


@dataclass(frozen=True)
class Change:
    path: Sequence[str | int]
    action: Action
    typed: str = ""
    """An empty value or text removes the key."""

    @property
    def value(self) -> Any:
        if self.action in ("table", "entry"):
            return {}
        if self.action == "text":
            return self.typed if self.typed.strip() else None
        typed = without_lookalikes(self.typed).strip()
        # TOML wants a digit on each side of a point, and people leave one out.
        if re.fullmatch(r"[-+]?(\.\d+|\d+\.)", typed):
            return float(typed)
        return parse_settings([f"key={typed}"])["key"]


def spelled(table: Mapping[str, Any], key: str) -> str:
    """A key as this table writes it."""
    return key if key in table else next((each for each in table if plain(each) == plain(key)), key)


def edited(draft: Draft, change: Change) -> str:
    """The new text. It is read back, so a layout that tomlkit cannot change is refused and never damaged."""
    known = draft.all_tables()
    if change.value is None:
        if _held(known, change.path) is None:
            return draft.text
        in_list = any(isinstance(part, int) for part in change.path)
        if _held(draft.own_tables(), change.path) is None and not in_list:
            raise InputError("comes from the model that this file extends. Give it another value.")
        if isinstance(change.path[-1], int) and len(_held(known, change.path[:-1])) == 1:
            # A list of tables would vanish with its last entry, and an inherited one come back.
            change = Change(change.path[:-1], "value", "[]")
    # Under a dotted key, a new table can only be written on one line.
    for inline in (False, True):
        with suppress(*_UNFIT):
            wanted, document = draft.own_tables(), _parsed(draft.text)
            _apply(wanted, known, change, inline=False)
            _apply(document, known, change, inline)
            text = _with_comments(draft.text, document.as_string())
            if _essence(tomllib.loads(without_lookalikes(text))) == _essence(wanted):
                return text
    raise InputError("cannot be changed from the form, as the file is written. Change it in the text.")


def _parsed(text: str) -> tomlkit.TOMLDocument:
    text += "\n" * (not text.endswith("\n"))
    try:
        return tomlkit.parse(text)
    except TOMLKitError:
        return tomlkit.parse(without_lookalikes(text))


def _held(tables: Any, path: Sequence[str | int]) -> Any:
    for part in path:
        if isinstance(part, int):
            tables = tables[part] if isinstance(tables, list) and 0 <= part < len(tables) else None
        else:
            tables = tables.get(spelled(tables, part)) if isinstance(tables, dict) else None
    return tables


def _written(value: Any, inline: bool) -> Any:
    """tomlkit writes the tables in an array on one line, and all others under a heading."""
    if not (inline and isinstance(value, dict | list)):
        return copy.deepcopy(value)
    holder = tomlkit.array()
    holder.append(value)
    return holder[0]


def _apply(owner: Any, known: dict[str, Any], change: Change, inline: bool) -> None:
    """On plain tables or a document. `known` has the inherited tables too."""
    *way, last = change.path
    for depth, part in enumerate(way, 1):
        key = part if isinstance(part, int) else spelled(owner, part)
        if isinstance(key, str) and not isinstance(owner.get(key), dict | list):
            # A file's list replaces the inherited one whole, so that is copied before it is changed.
            inherited = _held(known, way[:depth])
            owner[key] = _written(inherited if isinstance(inherited, list) else {}, inline)
        owner = owner[key]
        inline = inline or isinstance(owner, InlineTable)
    key, value = last if isinstance(last, int) else spelled(owner, last), change.value
    if value is None:
        del owner[key]
    elif change.action != "entry":
        owner[key] = _written(value, inline or bool(value))
    elif isinstance(owner.get(key), list):
        owner[key].append({})
    else:
        before = _held(known, change.path) or []
        owner.pop(key, None)
        owner[key] = _written([*(before if isinstance(before, list) else [before]), {}], inline)


def _essence(tables: Any) -> str:
    """A table that holds only empty tables has no heading of its own, so those are left out."""

    def pruned(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: item for key, each in value.items() if (item := pruned(each)) != {}}
        return [pruned(each) for each in value] if isinstance(value, list) else value

    return json.dumps(pruned(tables), sort_keys=True, default=str)


def _with_comments(before: str, after: str) -> str:
    """A line that took its comment with it is put back, commented out."""
    old, new, lines = before.split("\n"), after.split("\n"), []
    lost = Counter(map(_comment, old)) - Counter(map(_comment, new))
    if lost.keys() - {""} and (table := _removed_table(old, new)):
        # Its comments alone would seem to belong to a neighbour.
        return "\n".join(_commented(line) if index in table else line for index, line in enumerate(old))
    for kind, start, stop, first, last in difflib.SequenceMatcher(None, old, new, False).get_opcodes():
        for line in old[start:stop] if kind != "equal" else ():
            if (comment := _comment(line)) and lost[comment] > 0:
                lost[comment] -= 1
                lines.append(_commented(line))
        lines += new[first:last]
    return "\n".join(lines)


def _removed_table(old: list[str], new: list[str]) -> range:
    """The lines of the table, from its heading on, that is all the difference between two texts."""
    count = len(old) - len(new)
    headings = (index for index, line in enumerate(old) if count > 0 and line.lstrip().startswith("["))
    for start in headings:
        stop = start + count
        if old[:start] == new[:start] and old[stop:] == new[start:]:
            return range(start, stop)
    return range(0)


def _commented(line: str) -> str:
    return line if line.lstrip()[:1] in ("", "#") else f"# {line}"


def _comment(line: str) -> str:
    found = _COMMENT.match(line)
    return found[1].strip() if found else ""
