"""Running a model and opening its results, with their measures and pictures."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Callable
from pathlib import Path

from rcjoint.model import Model, load
from rcjoint.post.results import Results
from rcjoint.store.folder import read_results
from rcjoint.store.steps import Step

_DRAWING = threading.Lock()
"""matplotlib's settings and fonts are shared by all threads."""


def run(
    model: Model | str | Path,
    out: str | Path | None = None,
    *,
    resume: bool = False,
    overwrite: bool = False,
    pictures: bool = True,
    on_step: Callable[[Step], None] | None = None,
) -> Results:
    """Solve a model, a model file or a bundled name.

    Args:
        out: The folder for results.h5, curve.csv and summary.json. Without it, results stay in memory.
        resume: Continue the run in `out`, or start it if there is none. The model must be the same.
        overwrite: Replace the run in `out`.
        pictures: Draw cracks.png and curve.png in `out` at the end. A failure to draw is only a warning.
        on_step: Called with each converged step (N, mm), once it is stored.

    Check `results.summary.status`: a run that the solver gave up returns normally, as "stopped".
    Ctrl-C stores what was reached and raises KeyboardInterrupt.
    """
    from rcjoint.post.pictures import write_standard
    from rcjoint.running.run import run as solve

    if not isinstance(model, Model):
        model = load(model)
    results = solve(model, out, resume=resume, overwrite=overwrite, on_step=on_step)
    if pictures and results.folder:
        with _DRAWING:
            problems = write_standard(results.folder)
        for problem in problems:
            warnings.warn(problem, stacklevel=2)
    return Results.of(results)


def open_results(folder: str | Path) -> Results:
    """Open the results of a run that has ended, is still going, or was killed."""
    return Results.of(read_results(folder))
