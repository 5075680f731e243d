"""Runs everything that the page shows, and reads the measured curves."""

import sys
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from rcjoint.study.pool import run_tasks
from rcjoint.support.tables import read_table
from rcjoint.verification import registry
from rcjoint.verification.beams import BEAMS
from rcjoint.verification.bench import Settings
from rcjoint.verification.cases.confined_concrete import SFER as TRIAXIAL_PEAKS
from rcjoint.verification.columns import COLUMNS
from rcjoint.verification.findings import Finding, Series
from rcjoint.verification.members import Prediction, read_members

FORMS = {form.name: form for form in (COLUMNS, BEAMS)}


@dataclass(frozen=True)
class Gathered:
    cases: dict[str, list[registry.Case]]
    """By set; a set that was skipped is empty."""
    findings: dict[str, Finding]
    """By case."""
    members: dict[str, list[Prediction]]
    """By table."""
    measured: dict[str, list[Series]]
    """The tests' curves, by case."""

    def of_set(self, name: str) -> list[Finding]:
        return [self.findings[each.name] for each in self.cases[name]]


def _measured(data: Path) -> dict[str, list[Series]]:
    def curve(file: str, label: str, scales: tuple[float, float] = (1.0, 1.0), column: int = 1) -> Series:
        table = read_table(data / file)
        return Series(
            label, scales[0] * np.array(table.numbers(0)), scales[1] * np.array(table.numbers(column))
        )

    return {
        "triaxial": [
            curve(f"sfer2002_triaxial_{each:g}MPa.csv", "test", (-1.0, -1e-6)) for each in TRIAXIAL_PEAKS
        ],
        "notched-beam": [curve("gregoire2013_notched_beam.csv", "tests", column=each) for each in (1, 2)],
        "l-panel": [curve("winkler_lpanel_seriesA.csv", "test", (1.0, 1e-3))],
    }


def _report(result: Finding | Prediction) -> None:
    print("done:", result.case if isinstance(result, Finding) else result.name, file=sys.stderr, flush=True)


def gather(data: Path, settings: Settings, workers: int | None, skipped: Collection[str] = ()) -> Gathered:
    """Every file is read before anything is solved."""
    measured = {} if "concrete" in skipped else _measured(data)
    rows = {
        name: [] if name in skipped else read_members(form, data / f"{name}.csv", settings.overrides)
        for name, form in FORMS.items()
    }
    cases = {name: [] if name in skipped else registry.chosen([name]) for name in registry.SETS}
    # The long cases go first, so that the workers end together.
    tasks: list[Callable[[], Finding | Prediction]] = [
        partial(each.examine, settings) for chosen in reversed(cases.values()) for each in chosen
    ]
    tasks += [partial(member.predict, settings) for members in rows.values() for member in members]
    results = run_tasks(tasks, workers, _report)
    predictions = (each for each in results if isinstance(each, Prediction))
    return Gathered(
        cases=cases,
        findings={each.case: each for each in results if isinstance(each, Finding)},
        members={name: [next(predictions) for _ in members] for name, members in rows.items()},
        measured=measured,
    )
