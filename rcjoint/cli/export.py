"""`rcjoint export`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from rcjoint.cli import console
from rcjoint.cli.options import OverwriteOption, SetOption, load_model, refuse_existing
from rcjoint.support.errors import InputError


class Format(StrEnum):
    VTU = "vtu"
    OPENSEES = "opensees"


def export(
    source: Annotated[
        str, typer.Argument(metavar="DIR|MODEL", help="The folder of a run for vtu; a model for opensees.")
    ],
    to: Annotated[Format, typer.Option(case_sensitive=False, help="The format to write.")],
    out: Annotated[
        Path | None, typer.Option(help="Where to write.  [default: DIR/vtu, or MODEL-opensees.py]")
    ] = None,
    settings: SetOption = None,
    overwrite: OverwriteOption = False,
) -> None:
    """Write results for ParaView, or a model as an OpenSeesPy script."""
    if to is Format.VTU:
        if settings:
            raise InputError("--set changes a model, and --to vtu exports stored results. Leave it out.")
        from rcjoint.export.vtu import export_vtu
        from rcjoint.store.folder import read_results

        results = read_results(source)
        assert results.folder
        written = export_vtu(results, out or results.folder / "vtu", overwrite)
    else:
        from rcjoint.export.opensees import write_script

        written = out or Path(f"{Path(source).stem}-opensees.py")
        refuse_existing(written, overwrite)
        notes = write_script(load_model(source, settings), written)
        console.out.print("It differs from rcjoint's analysis in this:", *notes, sep="\n- ")
    console.out.print(f"Wrote {written}")
