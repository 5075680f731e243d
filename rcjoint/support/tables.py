"""CSV tables, as spreadsheets and test rigs write them."""

import csv
import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from rcjoint.support.errors import InputError
from rcjoint.support.reading import read_text

_DELIMITERS = ("\t", ";", ",", "|", " ")
_FOOTERS = ("total", "sum", "mean", "average")
_QUOTED = re.compile(r'"[^"]*"')
_UNIT = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]", re.DOTALL)
_NUMBER = re.compile(r"[-+]?(\d[\d.,' ]*|[.,]\d+)([eE][-+]?\d+)?%?", re.ASCII)
_WITH_UNIT = re.compile(r"([-+]?[\d.,]*\d) ?([A-Za-z]{1,4})")
_UNIT_CELL = re.compile(r"|-|%|s|sec|[mc]?m|in\.?|ft|k?N|kips?|lbf?|[kMG]?Pa|[kp]si|\w+/\w+", re.IGNORECASE)
# East Asian keyboards type wide forms of ASCII. The wide comma and the like are left, lest they split a cell.
_LOOKALIKES = {code + 0xFEE0: code for code in range(0x21, 0x7F) if chr(code) not in ',;|"'} | {
    0xA0: ord(" "),
    0x202F: ord(" "),
    0x2212: ord("-"),
}
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True)
class Row:
    line: int
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    """Columns are found by position, or by name whatever its case, spacing and bracketed unit."""

    source: str
    header: tuple[str, ...]
    """As written; empty texts if the file has no header."""
    rows: tuple[Row, ...]
    decimal: str | None
    """The decimal mark, or None when nothing in the file tells."""

    @property
    def names(self) -> tuple[str, ...]:
        """The header in lower case, with "_" between words and without units."""
        return tuple(_plain(title) for title in self.header)

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return any(_is_called(title, name) for title in self.header)

    def unit(self, column: str | int) -> str:
        """The unit in brackets after a column's name, or an empty text."""
        found = _UNIT.fullmatch(self.header[self._index(column)])
        return found[2].strip() if found else ""

    def texts(self, column: str | int) -> list[str]:
        """A column's cells without surrounding spaces."""
        index = self._index(column)
        return [row.cells[index] for row in self.rows]

    def numbers(self, column: str | int, blank: float | None = None) -> list[float]:
        """A column's finite numbers. An empty cell is an error unless `blank` stands in for it."""
        index = self._index(column)
        values, mistakes = [], []
        for row in self.rows:
            cell = _without_unit(row.cells[index], self.header[index])
            try:
                values.append(blank if blank is not None and not cell else _number(cell, self.decimal))
            except ValueError as error:
                title = self.header[index] or index + 1
                mistakes.append(f"{self.source}: line {row.line}, column {title}: {error}")
        if mistakes:
            more = [f"... and {len(mistakes) - 10} more."] if len(mistakes) > 10 else []
            raise InputError("\n".join(mistakes[:10] + more))
        return values

    def _index(self, column: str | int) -> int:
        if isinstance(column, int):
            if column >= len(self.header):
                raise InputError(f"{self.source}: needs {column + 1} columns, and has {len(self.header)}.")
            return column
        found = [index for index, title in enumerate(self.header) if _is_called(title, column)]
        if len(found) != 1:
            raise InputError(f"{self.source}: needs one column named {column!r}, and has {len(found)}.")
        return found[0]


def read_table(path: str | Path, required: Sequence[str] = ()) -> Table:
    """Read a table. With `required` names the header is the row that holds them; without, it is optional."""
    return parse_table(read_text(path), str(path), required)


def parse_table(text: str, source: str, required: Sequence[str] = ()) -> Table:
    """The table in some text. `source` names it in messages."""
    text = text.translate(_LOOKALIKES)
    declared = re.match(r'"?sep=([;,|\t])"? *\n', text, re.IGNORECASE)
    if declared:
        text = "\n" + text[declared.end() :]
    delimiter = declared[1] if declared else _delimiter(text, source)
    rows = _split(text, delimiter, source)
    rows = rows if required else _without_count(rows, source)
    start = _named_start(rows, required, source) if required else _numeric_start(rows, source)
    if start >= len(rows):
        raise InputError(f"{source}: has no rows below its header.")
    header = rows[start - 1].cells if start else ()
    if not required:
        width = len(rows[start].cells)
        header = _with_units(rows[start - 2].cells, header) if start > 1 else header
        header = header if len(header) >= width else ("",) * width
    body = [row for row in rows[start:] if row.cells != header]
    if len(body) > 1 and _repeats_units(body[0], header):
        body.pop(0)
    while len(body) > 1 and next(filter(None, body[-1].cells)).rstrip(":").casefold() in _FOOTERS:
        body.pop()
    for row in body:
        if len(row.cells) > len(header):
            hint = " If commas are decimal marks, separate the columns with semicolons." * (delimiter == ",")
            raise InputError(
                f"{source}: line {row.line} has {len(row.cells)} cells where {len(header)} are expected."
                + hint
            )
    body = [Row(row.line, row.cells + ("",) * (len(header) - len(row.cells))) for row in body]
    # Empty columns to the left of the table are a margin.
    margin = 0
    while not header[margin] and body and not any(row.cells[margin] for row in body):
        margin += 1
    body = [Row(row.line, row.cells[margin:]) for row in body]
    return Table(source, header[margin:], tuple(body), _decimal_mark(body, delimiter))


def _with_units(names: tuple[str, ...], below: tuple[str, ...]) -> tuple[str, ...]:
    """The row above the numbers is the header, unless it holds only the units of the names above it."""
    units = [cell.strip("()[]") for cell in below] + [""] * (len(names) - len(below))
    if len(units) != len(names) or not all(_UNIT_CELL.fullmatch(unit) for unit in units):
        return below
    return tuple(
        f"{name} ({unit})" if unit.strip("-") else name for name, unit in zip(names, units, strict=True)
    )


def _plain(title: str) -> str:
    found = _UNIT.fullmatch(title.strip())
    return "_".join(re.split(r"[\s_-]+", (found[1] if found else title).strip(" #").casefold()))


def _letters(text: str) -> str:
    return re.sub(r"[\s_#()\[\]·-]", "", text).casefold()


def _is_called(title: str, name: str) -> bool:
    """Both "Depth (mm)" and "depth_mm (clear)" head the column depth_mm."""
    return _letters(name) in (_letters(title), _letters(_plain(title)))


def _has_unit(title: str, unit: str) -> bool:
    """Whether a title ends in this unit, as words of its own."""
    words = re.split(r"[\s_/,(\[]+", title)
    return any(_letters("".join(words[start:])) == _letters(unit) for start in range(1, len(words)))


def _repeats_units(row: Row, header: tuple[str, ...]) -> bool:
    """Whether a row says no more than the units that the header has already."""
    cells = zip(header, row.cells, strict=False)
    return all(not _letters(cell) or _has_unit(title, cell) for title, cell in cells)


def _without_unit(cell: str, title: str) -> str:
    """A spreadsheet may repeat the header's unit in each cell. Any other unit stays, and is refused."""
    found = _WITH_UNIT.fullmatch(cell)
    return found[1] if found and _has_unit(title, found[2]) else cell


def _split(text: str, delimiter: str, source: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    try:
        for record in reader:
            cells = [cell.strip() for cell in record]
            while cells and not cells[-1]:
                cells.pop()
            if cells and not (rows and cells[0].startswith("# ")):
                rows.append(Row(reader.line_num, tuple(cells)))
    except csv.Error as error:
        raise InputError(f"{source}: line {reader.line_num}: {error}. Is a quote left open?") from None
    return rows


def _delimiter(text: str, source: str) -> str:
    """The first delimiter that splits most lines. A comma comes late, as it may be a decimal mark."""
    lines = [_QUOTED.sub("q", line).strip(" ") for line in text.split("\n")]
    lines = [line for line in lines if line and not line.startswith("#")]
    lines = [line for line in lines if re.search(r"\d", line)] or lines
    # Titles have their own punctuation, so only the later lines are asked.
    lines = lines[len(lines) // 2 :][-200:]
    for delimiter in _DELIMITERS:
        if sum(delimiter in line for line in lines) > len(lines) / 2:
            break
    else:
        return ";"
    if delimiter == "," and all(re.fullmatch(r"[-+]?\d+(,\d+)?", line) for line in lines):
        titles = [line for line in _QUOTED.sub("q", text).split("\n") if re.search(r"[^\W\d]", line)]
        if not titles:
            raise InputError(
                f"{source}: {lines[-1]!r} may be one decimal number or two whole ones. Add a header row."
            )
        # "Displacement, mm" heads one column.
        return "," if re.search(r",(?!\s*([mc]?m|in|ft)\.?\s*$)", titles[-1]) else ";"
    return delimiter


def _named_start(rows: list[Row], required: Sequence[str], source: str) -> int:
    def missing(row: Row) -> list[str]:
        return [name for name in required if not any(_is_called(cell, name) for cell in row.cells)]

    absent = [missing(row) for row in rows[:100]] or [list(required)]
    fewest = min(absent, key=len)
    if fewest:
        raise InputError(f"{source}: the header lacks the column(s) {', '.join(fewest)}.")
    return absent.index(fewest) + 1


def _is_numeric(row: Row) -> bool:
    return bool(_NUMBER.fullmatch(next(cell for cell in row.cells if cell)))


def _without_count(rows: list[Row], source: str) -> list[Row]:
    """Test databases put the number of points on a line of its own, above rows of several columns."""
    numeric = [index for index, row in enumerate(rows) if _is_numeric(row)]
    if len(numeric) < 2:
        return rows
    (at, first), points = numeric[:2], len(numeric) - 1
    count = rows[at]
    if not re.fullmatch(r"\d{1,9}", count.cells[0]) or len(count.cells) > 1:
        return rows
    if any(len(rows[index].cells) == 1 for index in numeric[1:]):
        return rows
    if int(count.cells[0]) != points:
        raise InputError(
            f"{source}: line {count.line} holds only {count.cells[0]}, which is not the count of the "
            f"{points} rows below it. Correct or remove it, or complete the row."
        )
    # What stands above the count is a title, unless it has a word for each column.
    above = [
        row
        for row in rows[:at]
        if len(row.cells) == len(rows[first].cells) and not any(cell[:1].isdigit() for cell in row.cells)
    ]
    return above + rows[at + 1 :]


def _numeric_start(rows: list[Row], source: str) -> int:
    for index, row in enumerate(rows):
        if _is_numeric(row):
            # A first row with a typing mistake is still data, to be reported and not taken for a header.
            above = rows[index - 1].cells if index else ()
            mistyped = any(re.fullmatch(r"[-+.,]*\d\S*|nan|#\S+[!?A]", cell, re.IGNORECASE) for cell in above)
            return index - (mistyped and len(above) == len(row.cells))
    for index, row in enumerate(rows):
        if all(_WITH_UNIT.fullmatch(cell) or _NUMBER.fullmatch(cell) for cell in row.cells):
            return index
    raise InputError(f"{source}: has no rows of numbers.")


def _decimal_mark(rows: list[Row], delimiter: str) -> str | None:
    """Settled by the numbers that can be read in only one way, such as 0,5 or 1,234.5."""
    votes = {".": 0, ",": 0}
    for row in rows:
        for cell in row.cells:
            cell = found[1] if (found := _WITH_UNIT.fullmatch(cell)) else cell
            marks = re.findall("[.,]", cell)
            if marks and _NUMBER.fullmatch(cell) and not _EITHER_WAY.fullmatch(cell):
                repeated = marks.count(marks[-1]) > 1
                votes[{".": ",", ",": "."}[marks[-1]] if repeated else marks[-1]] += 1
    if votes[","] > votes["."]:
        return ","
    return "." if votes["."] or (delimiter != ";" and not _has_comma(rows)) else None


def _has_comma(rows: list[Row]) -> bool:
    cells = (cell for row in rows for cell in row.cells if "," in cell)
    return any(_NUMBER.fullmatch(cell) or _WITH_UNIT.fullmatch(cell) for cell in cells)


def _number(cell: str, decimal: str | None) -> float:
    if not _NUMBER.fullmatch(cell):
        hint = " A unit must be that of the header." * bool(_WITH_UNIT.fullmatch(cell))
        raise ValueError(f"{cell!r} is not a number.{hint}" if cell else "the cell is empty.")
    if decimal is None and _EITHER_WAY.fullmatch(cell):
        raise ValueError(f"{cell!r} may have a decimal mark or a thousands separator. Add or drop a digit.")
    mark = decimal or "."
    found = re.fullmatch(
        rf"([-+]?)(\d*|[1-9]\d{{0,2}}(?:[^\d{mark}]\d{{3}})+)(?:[{mark}](\d*))?([eE][-+]?\d+)?(%?)", cell
    )
    if not found:
        raise ValueError(f"{cell!r} does not match the rest of the file, whose decimal mark is {mark!r}.")
    sign, whole, fraction, exponent, percent = found.groups("")
    value = float(f"{sign}0{re.sub('[^0-9]', '', whole)}.{fraction}0{exponent}") / (100 if percent else 1)
    if not math.isfinite(value):
        raise ValueError(f"{cell!r} is too large.")
    return value
