"""`rcjoint compare`."""

from pathlib import Path
from typing import Annotated

import typer

from rcjoint.cli import console
from rcjoint.support.errors import InputError


def compare(
    folders: Annotated[list[Path], typer.Argument(metavar="DIR DIR...", help="The folders of the runs.")],
) -> None:
    """List the keys that differ between runs, and their main results."""
    from rcjoint.api import open_results
    from rcjoint.post.report.comparison import differences, main_results

    runs, names = [open_results(folder) for folder in folders], [str(folder) for folder in folders]
    if len(runs) < 2:
        raise InputError(f"{names[0]}: name at least one more run to compare it with.")
    if keys := list(differences(runs)):
        console.print_table(["Key", *names], keys)
    else:
        console.out.print("No key differs.")
    console.out.print()
    console.print_table(["Result", *names], main_results(runs))
