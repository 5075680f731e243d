"""The results of a study, and study.csv."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

from rcjoint.api import open_results
from rcjoint.model.input.mistakes import unknown
from rcjoint.post.measures.csv_files import Cell, write_csv
from rcjoint.post.results import Results
from rcjoint.store.steps import Status
from rcjoint.study.keys import same_key
from rcjoint.study.plan import Planned
from rcjoint.study.readings import Column
from rcjoint.study.search import Finding
from rcjoint.support.arrays import Records
from rcjoint.support.display import Displayed
from rcjoint.support.errors import InputError


@dataclass(frozen=True)
class Row:
    """One variant, in the model's units."""

    name: str
    parameters: Mapping[str, Cell]
    status: Status | Literal["crashed"]
    """As for a run, or "crashed" if its worker died."""
    reason: str
    measures: Mapping[str, float]
    """A measure is NaN if the run did not reach the target."""
    folder: Path
    named: str = ""
    """The entry of `[variants]` that it comes from, if any."""

    def results(self) -> Results:
        """The variant's own results, with their measures and pictures."""
        return open_results(self.folder)


@dataclass(frozen=True, repr=False)
class StudyResults(Displayed):
    """A row per variant. `results["joint_crack_width"]` is a column, of a measure or a parameter."""

    title: str
    folder: Path
    parameters: tuple[Column, ...]
    measures: tuple[Column, ...]
    rows: tuple[Row, ...]
    findings: tuple[Finding, ...] = ()
    """The answers of a search."""
    solved: int = 0
    """Runs that were solved this time; the others were kept from before."""
    refined_rows: tuple[Row, ...] = ()
    """The runs with smaller bricks and steps that a search confirmed its answers by."""

    def __getitem__(self, name: str) -> Records:
        names = [column.name for column in (*self.parameters, *self.measures)]
        if name not in names:
            raise InputError(unknown(name, names, "column"))
        return np.array([{**row.parameters, **row.measures}[name] for row in self.rows])

    @property
    def filled_measures(self) -> list[Column]:
        """Those for which some variant has a value."""
        return [
            each for each in self.measures if any(math.isfinite(r.measures[each.name]) for r in self.rows)
        ]

    def __repr__(self) -> str:
        return f"<StudyResults {self.title!r}: {len(self.rows)} variants>"


def parameter_columns(planned: Sequence[Planned]) -> tuple[Column, ...]:
    """Each key that some variant sets, with its unit."""
    columns: dict[str, Column] = {}
    for each in planned:
        for key in each.variant.changes:
            known = columns.get(same_key(key), Column(key, key))
            columns[same_key(key)] = Column(known.name, known.label, known.unit or each.model.unit_of(key))
    return tuple(columns.values())


def parameter_value(planned: Planned, key: str) -> Cell:
    """As the model holds it, so "35 MPa" is a number in the model's units, and an unset key is the base's."""
    value: Any = planned.model.value_of(key)
    if value is None or isinstance(value, bool | int | str):
        return value
    if isinstance(value, float):
        return float(f"{value:.12g}")
    if value == ():
        return None
    return json.dumps(value, ensure_ascii=False, default=lambda table: table.model_dump(exclude_unset=True))


def write_table(results: StudyResults, rows: Sequence[Row], file: Path) -> None:
    parameters, measures = (
        [column.header for column in each] for each in (results.parameters, results.measures)
    )
    lines: list[list[Cell]] = []
    for row in rows:
        place = row.folder.relative_to(results.folder).as_posix()
        lines.append(
            [row.name, *row.parameters.values(), row.status, *row.measures.values(), row.reason, place]
        )
    write_csv(file, ["variant", *parameters, "status", *measures, "reason", "folder"], lines)
