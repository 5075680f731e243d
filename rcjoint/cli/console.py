"""Where commands print: results to `out`, progress and problems to `err`. Neither reads markup in text."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from rich.console import Console

BAD_INPUT = 2
STOPPED = 3

out = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
err = Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=True)


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print rows in aligned columns, never cut short."""
    lines = [header, *rows]
    widths = [max(len(cell) for cell in column) for column in zip(*lines, strict=True)]
    for line in lines:
        text = "  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True))
        out.print(text.rstrip(), style="bold" if line is header else None)


def quoted(path: Path) -> str:
    """A path as it would be typed in a command."""
    return f'"{path}"' if re.search(r"[^\w./\\:-]", str(path)) else str(path)


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def warn(message: object, *_: object) -> None:
    """Print a warning. It can stand in for `warnings.showwarning`."""
    err.print(f"Warning: {message}", style="yellow")
