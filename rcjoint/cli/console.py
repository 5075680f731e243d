"""Where commands print: results to `out`, progress and problems to `err`. Neither reads markup in text."""

from collections.abc import Iterable, Sequence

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
