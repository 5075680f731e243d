"""Tables as CSV files that scripts and spreadsheets both read."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from pathlib import Path

from rcjoint.support.files import write_atomically

Cell = bool | int | float | str | None


def write_csv(file: str | Path, header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> Path:
    """None and NaN are empty cells. A product of units in the header is written as in "kip-in"."""
    lines = [[name.replace("·", "-") for name in header], *rows]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_text(cell) for cell in line] for line in lines)
    path, content = Path(file), text.getvalue()
    path.parent.mkdir(parents=True, exist_ok=True)
    # Excel reads UTF-8 only after a byte-order mark, which would trouble scripts where it is not needed.
    write_atomically(path, content.encode("ascii" if content.isascii() else "utf-8-sig"))
    return path


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        # A spreadsheet would take text that starts so for a formula.
        return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
    if cell is None or isinstance(cell, int):
        return "" if cell is None else str(cell).lower()
    return f"{cell + 0.0:.7g}" if math.isfinite(cell) else ""
