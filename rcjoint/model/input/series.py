"""Series of numbers that a model takes from CSV files: compression curves and displacement histories."""

import re
from pathlib import Path

from rcjoint.model.fields import Measure
from rcjoint.model.units import unit_size
from rcjoint.support.errors import InputError
from rcjoint.support.tables import Table, read_table

_COUNTERS = ("step", "time", "t", "cycle", "point", "index", "no", "no.", "n")
_TRAILING_UNIT = re.compile(r"(?:^|[ _,/])([mc]?m|in|inch|inches|ft|[kMG]?Pa|[kp]si|%)$", re.IGNORECASE)


def read_compression_curve(path: str | Path) -> list[tuple[float, float]]:
    """(strain, stress) pairs, made positive, from columns so named or else from the only two."""
    table = read_table(path)
    columns = [_named(table, "strain"), _named(table, "stress")]
    if [len(found) for found in columns] != [1, 1]:
        if len(table.header) != 2:
            raise InputError(f"{path}: needs two columns, or one named strain and one named stress.")
        columns = [[0], [1]]
    strains, stresses = _column(table, columns[0][0], "ratio"), _column(table, columns[1][0], "stress")
    return list(zip(_as_positive(strains), _as_positive(stresses), strict=True))


def read_history(path: str | Path) -> list[tuple[float, ...]]:
    """Points of one or two coordinates. Columns that count steps or time are left out."""
    table = read_table(path)
    moving = _named(table, "displacement", "disp", "displ")
    planar = _named(table, "x") + _named(table, "y")
    columns = [index for index in planar if not moving or index in moving] or moving
    if not columns or set(columns) & set(_named(table, "drift", "ductility")):
        if _named(table, "drift", "ductility"):
            raise InputError(f"{path}: a history is in displacements. Convert its drifts or ductilities.")
        columns = [index for index, name in enumerate(table.names) if name not in _COUNTERS]
        if len(columns) != 1:
            raise InputError(
                f'{path}: which column is the displacement? Head it "displacement", or two "x" and "y".'
            )
    if len(columns) > 2 or (len(columns) == 2 and len(planar) < 2):
        raise InputError(f'{path}: has {len(columns)} columns of displacement. Keep one, or "x" and "y".')
    return list(zip(*(_column(table, index, "length") for index in columns), strict=True))


def _named(table: Table, *words: str) -> list[int]:
    return [index for index, name in enumerate(table.names) if set(words) & set(re.split("[_.,/]", name))]


def _column(table: Table, index: int, quantity: str) -> list[float]:
    trailing = _TRAILING_UNIT.search(table.header[index])
    values, unit = table.numbers(index), table.unit(index) or (trailing[1] if trailing else "")
    if not unit:
        return values
    try:
        size = unit_size(unit, quantity)
    except InputError as error:
        raise InputError(f"{table.source}: column {table.header[index]}: {error}") from None
    return [
        value * size if quantity == "ratio" else Measure(value * size, quantity, True) for value in values
    ]


def _as_positive(values: list[float]) -> list[float]:
    """Compression may be written with either sign."""
    if sum(values) >= 0:
        return values
    return [
        Measure(-value, value.quantity, True) if isinstance(value, Measure) else -value for value in values
    ]
