"""`rcjoint new`."""

from pathlib import Path
from typing import Annotated

import typer

from rcjoint.cli import console
from rcjoint.cli.options import OverwriteOption, refuse_existing
from rcjoint.support.errors import InputError


def new(
    example: Annotated[str, typer.Argument(metavar="EXAMPLE", help="A name from `rcjoint examples`.")],
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="The file to write.  [default: EXAMPLE.toml]")
    ] = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Write a bundled model or study as a commented file to edit."""
    from rcjoint.model import examples as models
    from rcjoint.model.input.mistakes import unknown
    from rcjoint.study import examples as studies

    name = example.strip().lower()
    if name not in (names := [*models.names(), *studies.names()]):
        raise InputError(unknown(example, names, "example"))
    bundle, command = (models, "run") if name in models.names() else (studies, "study")
    file = file or Path(f"{name}.toml")
    if file.is_dir():
        file = file / f"{name}.toml"
    refuse_existing(file, overwrite)
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(bundle.text(name), encoding="utf-8")
    console.out.print(f"Wrote {file}. Edit it, then: rcjoint {command} {console.quoted(file)}")
