"""Tables of tested members: a model from each row, and its prediction beside the test."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rcjoint.model import Model
from rcjoint.store.steps import Status
from rcjoint.support.errors import InputError
from rcjoint.support.tables import read_table
from rcjoint.verification.bench import Bench, Settings
from rcjoint.verification.findings import Series

Row = dict[str, Any]
"""A row's cells by column; an empty number is NaN."""


@dataclass(frozen=True)
class Prediction:
    """A peak base moment in kN m, or a peak shear in kN. What is unknown or was not reached is NaN."""

    name: str
    status: Status
    reason: str
    measured: float
    predicted: float
    curve: Series
    """The same quantity against displacement in mm."""
    measured_displacement: float = math.nan
    """Columns: where the test first reached 75 % of its peak moment, in mm."""
    displacement: float = math.nan
    """Where the model first reaches that same moment."""
    kept: float = math.nan
    """The share of its own peak moment that the model has left where the test peaked."""


@dataclass(frozen=True)
class TableForm:
    """The columns of a kind of table, and what to make of a row."""

    name: str
    quantity: str
    unit: str
    texts: tuple[str, ...]
    positive: tuple[str, ...]
    """Numbers that every row needs."""
    signed: tuple[str, ...]
    optional: tuple[str, ...]
    """Columns that may be absent, empty or zero."""
    model: Callable[[Row], dict[str, Any]]
    predict: Callable[["Member", Bench], Prediction]


@dataclass(frozen=True)
class Member:
    form: TableForm
    row: Row
    model: Model

    def predict(self, settings: Settings) -> Prediction:
        return self.form.predict(self, Bench(settings))


def read_members(form: TableForm, path: str | Path, overrides: Mapping[str, object]) -> list[Member]:
    """Every row as a model, or one error with the mistakes of all rows, before anything is solved."""
    table = read_table(path, (*form.texts, *form.positive, *form.signed))
    if not len(table):
        raise InputError(f"{path}: has no rows below its header.")
    cells: dict[str, list[Any]] = {name: table.texts(name) for name in form.texts}
    mistakes = []
    for name in (*form.positive, *form.signed, *form.optional):
        try:
            blank = math.nan if name in form.optional else None
            cells[name] = (
                table.numbers(name, blank) if blank is None or name in table else [blank] * len(table)
            )
        except InputError as error:
            mistakes.append(str(error))
    members = []
    for index, line in enumerate(() if mistakes else table.rows):
        row = {name: column[index] for name, column in cells.items()}
        row["name"] = " ".join(row["name"].split()) or f"line {line.line}"
        try:
            members.append(_member(form, row, f"{path}: line {line.line} ({row['name']})", overrides))
        except InputError as error:
            mistakes.append(str(error))
    if mistakes:
        more = [f"... and {len(mistakes) - 12} more."] if len(mistakes) > 12 else []
        raise InputError("\n".join(mistakes[:12] + more))
    return members


def _member(form: TableForm, row: Row, source: str, overrides: Mapping[str, object]) -> Member:
    wrong = [
        f"{name}: must be greater than zero, not {row[name]:g}." for name in form.positive if row[name] <= 0
    ]
    wrong += [f"{name}: cannot be negative." for name in form.optional if row[name] < 0]
    if wrong:
        raise InputError("\n".join(f"{source}: {each}" for each in wrong))
    try:
        tables = form.model(row)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    model = Model.from_dict({"title": row["name"], "units": "N-mm", **tables}, source)
    model.with_overrides(overrides).structure()
    return Member(form, row, model)


def given(row: Row, name: str) -> Any:
    """An optional cell, or None if it is empty or zero."""
    return row[name] if row[name] > 0 else None


def needed(row: Row, name: str, reason: str) -> float:
    """An optional cell that this row cannot do without."""
    if given(row, name) is None:
        raise InputError(f"{name}: is needed {reason}.")
    return float(row[name])
