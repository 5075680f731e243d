"""`rcjoint run`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rcjoint.cli import console
from rcjoint.cli.options import ModelArgument, OverwriteOption, SetOption, default_folder, load_model

if TYPE_CHECKING:
    from rcjoint.store.run_data import RunData


def run(
    model: ModelArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Folder for the results.  [default: MODEL-results]")
    ] = None,
    settings: SetOption = None,
    resume: Annotated[bool, typer.Option("--resume", help="Continue an interrupted run.")] = False,
    overwrite: OverwriteOption = False,
    threads: Annotated[int | None, typer.Option(min=1, help="Cores to use.  [default: all]")] = None,
    pictures: Annotated[bool, typer.Option(help="Draw cracks.png and curve.png.")] = True,
) -> None:
    """Solve a model; write its results, curve and crack map."""
    from rcjoint.support import runtime  # before NumPy, whose threads it limits

    loaded = load_model(model, settings)
    folder = out or default_folder(model, reuse=resume or overwrite)
    if threads:
        runtime.set_threads(threads)

    from rcjoint.cli.progress import RunProgress
    from rcjoint.running.run import RunInterrupted
    from rcjoint.running.run import run as solve

    console.out.print(f"{loaded.title or model} -> {folder}", style="bold")
    try:
        with RunProgress(loaded.unit_system) as progress:
            results = solve(loaded, folder, resume=resume, overwrite=overwrite, on_step=progress.advance)
    except RunInterrupted as interruption:
        results = interruption.results
    _print_outcome(results)
    if pictures:
        _draw(folder)
    console.out.print(f"Results are in {folder}. For a report: rcjoint report {console.quoted(folder)}")
    if results.outcome.status == "stopped":
        raise typer.Exit(console.STOPPED)


def _print_outcome(results: RunData) -> None:
    from rcjoint.post.geometry.numbers import number
    from rcjoint.post.results import Results

    summary, units = results.summary, results.unit_system
    stopped = summary.status == "stopped"
    console.out.print(f"{summary.status.capitalize()}: {summary.reason}", style="red" if stopped else "bold")
    console.out.print(
        f"{summary.elements:,} bricks, {summary.dofs:,} unknowns, {summary.steps:,} steps, "
        f"{summary.iterations:,} iterations, {summary.seconds:.1f} s"
    )
    if not results.steps:
        return
    console.out.print(
        f"{'Largest load so far (not a capacity)' if stopped else 'Peak load'}: "
        f"{number(summary.peak_load, 4)} {units.label('force')} "
        f"at {number(summary.displacement_at_peak)} {units.label('length')}"
    )
    console.out.print(Results.of(results).events().describe())


def _draw(folder: Path) -> None:
    from rcjoint.post.pictures import write_standard

    with console.err.status("Drawing"):
        problems = write_standard(folder)
    for problem in problems:
        console.warn(problem)
