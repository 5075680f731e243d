"""Fills the page's template. Every figure and every verdict on the page comes from the runs."""

import json
import os
import re
import textwrap
from pathlib import Path

import jinja2

from rcjoint.model.options import Mechanics
from rcjoint.post.drawing.style import Picture
from rcjoint.study.cache import solver_version
from rcjoint.support.files import write_atomically
from rcjoint.verification import tabulation
from rcjoint.verification.page.evidence import FORMS, Gathered
from rcjoint.verification.page.plots import case_plots, member_plots
from rcjoint.verification.page.targets import target_table
from rcjoint.verification.tabulation import TextTable

_DPI = 100


def markdown(table: TextTable) -> str:
    """Misses are bold, and a first cell that repeats the one above it is left out."""
    lines, above = [list(table.header), ["---"] * len(table.header)], ""
    for row in table.rows:
        cells = [
            f"**{cell}**"
            if cell.startswith(("MISS", "STOPPED")) or cell == "stopped"
            else cell.replace("|", "/")
            for cell in row
        ]
        lines.append(["" if row[0] == above else cells[0], *cells[1:]])
        above = row[0]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _pictures(evidence: Gathered) -> dict[str, Picture]:
    pictures = {name: member_plots(FORMS[name], rows) for name, rows in evidence.members.items() if rows}
    for name in evidence.cases:
        if drawn := [each for each in evidence.of_set(name) if each.curves]:
            pictures[name] = case_plots(drawn, evidence.measured, "peer-a2" if name == "comparisons" else "")
    return pictures


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 110, subsequent_indent="  " * text.startswith("- "), break_on_hyphens=False)


def write_page(evidence: Gathered, page: Path) -> None:
    """The plots go to the folder that is named like the page."""
    folder = page.with_suffix("")
    pictures = {name: each.save(folder / f"{name}.png", _DPI) for name, each in _pictures(evidence).items()}
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"markdown": markdown, "wrapped": _wrapped}
    text = environment.get_template("validation.md.jinja").render(
        evidence=evidence,
        forms=FORMS,
        tabulation=tabulation,
        targets=target_table(evidence),
        pictures={
            name: Path(os.path.relpath(path, page.parent)).as_posix() for name, path in pictures.items()
        },
        skipped=[name for name, found in (evidence.cases | evidence.members).items() if not found],
        defaults=", ".join(f"`{key} = {json.dumps(value)}`" for key, value in Mechanics()),
        version=solver_version(),
    )
    page.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(page, (re.sub(r"\n{3,}", "\n\n", text).strip() + "\n").encode())
