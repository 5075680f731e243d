"""Several runs side by side, in the units of the first."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rcjoint.app.encoding import table
from rcjoint.app.runs import curve_of, units_of
from rcjoint.post.geometry.states import first_step
from rcjoint.post.report.comparison import differences, main_results
from rcjoint.post.results import Results

MOST_RUNS = 6


def comparison(runs: Sequence[Results], names: Sequence[str]) -> dict[str, Any]:
    first = runs[0]
    return {
        "units": units_of(first),
        "curves": [
            {"name": name, "points": curve_of(run, first), "stopped": run.outcome.status == "stopped"}
            for name, run in zip(names, runs, strict=True)
        ],
        "figures": table(["Result", *names], main_results(runs)),
        "keys": table(["Key", *names], differences(runs)),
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
