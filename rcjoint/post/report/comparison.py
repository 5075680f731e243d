"""Several runs side by side: rows of text, each a label and then a cell for each run."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from rcjoint.model import Model
from rcjoint.post.geometry.numbers import number
from rcjoint.post.measures.run import EvaluatedRun
from rcjoint.post.report.tables import headline_figures
from rcjoint.support.errors import InputError

_LONGEST = 60
"""Characters of a value."""


def main_results(runs: Sequence[EvaluatedRun]) -> list[list[str]]:
    """The figures that head each run's report, in its own units."""
    figures = [{each.label: each.value for each in headline_figures(run)} for run in runs]
    labels = dict.fromkeys(label for each in figures for label in each)
    mechanisms = (run.events().mechanism.headline.removeprefix("Governing mechanism: ") for run in runs)
    return [
        ["Status", *(run.outcome.status for run in runs)],
        ["Mechanism", *mechanisms],
        *([label, *(each.get(label, "-") for each in figures)] for label in labels),
    ]


def differences(runs: Sequence[EvaluatedRun]) -> Iterator[list[str]]:
    """A row for each key that differs, in the units of the first run."""
    keys = [_keys(run, runs[0]) for run in runs]
    if len({run.version for run in runs}) > 1:
        yield ["solved by rcjoint", *(run.version for run in runs)]
    for key in dict.fromkeys(key for each in keys for key in each):
        values = [each.get(key, "not set") for each in keys]
        if len(set(values)) > 1:
            yield [key, *(each if len(each) <= _LONGEST else f"{each[:_LONGEST]} ..." for each in values)]


def _keys(run: EvaluatedRun, like: EvaluatedRun) -> dict[str, str]:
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
    if isinstance(value, float):
        return number(value, 6)
    return value if isinstance(value, str) else json.dumps(value)
