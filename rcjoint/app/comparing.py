"""Several runs side by side, in the units of the first."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rcjoint.app.encoding import table
from rcjoint.app.runs import curve_of, units_of
from rcjoint.model import Model
from rcjoint.post.geometry.numbers import number
from rcjoint.post.geometry.states import first_step
from rcjoint.post.report.tables import headline_figures
from rcjoint.post.results import Results
from rcjoint.support.errors import InputError

MOST_RUNS = 6
_LONGEST = 60
"""Characters of a value."""


def comparison(runs: Sequence[Results], names: Sequence[str]) -> dict[str, Any]:
    first = runs[0]
    figures = [{each.label: each.value for each in headline_figures(run)} for run in runs]
    labels = dict.fromkeys(label for each in figures for label in each)
    rows = [
        ["Status", *(run.outcome.status for run in runs)],
        [
            "Mechanism",
            *(run.events().mechanism.headline.removeprefix("Governing mechanism: ") for run in runs),
        ],
        *([label, *(each.get(label, "-") for each in figures)] for label in labels),
    ]
    return {
        "units": units_of(first),
        "curves": [
            {"name": name, "points": curve_of(run, first), "stopped": run.outcome.status == "stopped"}
            for name, run in zip(names, runs, strict=True)
        ],
        "figures": table(["Result", *names], rows),
        "keys": table(["Key", *names], _differences(runs)),
        "displacements": _shared_displacements(runs),
    }


def _shared_displacements(runs: Sequence[Results]) -> list[str]:
    """Those of the first run's stored steps that every run reached, the furthest last."""
    first = runs[0]
    if not all(run.field_steps for run in runs):
        return []
    low = max(min(run.displacement.min(), 0.0) for run in runs)
    high = min(max(run.displacement.max(), 0.0) for run in runs)
    kept = first.displacement[[step for step in first.field_steps if step >= first_step(first)]]
    shared = kept[(kept >= 1.001 * low) & (kept <= 1.001 * high) & (np.abs(kept) > 1e-6)]
    ordered = sorted(shared, key=lambda value: (round(abs(value), 6), value))
    return list(dict.fromkeys(first.unit_system.show(value, "length") for value in ordered))


def _differences(runs: Sequence[Results]) -> Iterator[list[str]]:
    keys = [_keys(run, runs[0]) for run in runs]
    if len({run.version for run in runs}) > 1:
        yield ["solved by rcjoint", *(run.version for run in runs)]
    for key in dict.fromkeys(key for each in keys for key in each):
        values = [each.get(key, "not set") for each in keys]
        if len(set(values)) > 1:
            yield [key, *(each if len(each) <= _LONGEST else f"{each[:_LONGEST]} ..." for each in values)]


def _keys(run: Results, like: Results) -> dict[str, str]:
    """The keys that are set or have a default. Results can outlive the files that their model names."""
    model: Model | None
    try:
        model = run.model.in_units(like.units)  # type: ignore[arg-type]
    except InputError:
        model = None
    tables = json.loads(model.to_json() if model else run.model_json or "{}") | {"units": run.units}
    return {
        key: f"{_text(value)} {model.unit_of(key) if model else ''}".strip() for key, value in _flat(tables)
    }


def _flat(data: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(data, list) and data and isinstance(data[0], dict):
        data = dict(enumerate(data))
    if isinstance(data, dict):
        for name, value in data.items():
            yield from _flat(value, f"{key}.{name}" if key else name)
    elif data is not None and data != []:
        yield key, data


def _text(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_text, value))}]"
    return (
        number(value, 6)
        if isinstance(value, float)
        else value
        if isinstance(value, str)
        else json.dumps(value)
    )
