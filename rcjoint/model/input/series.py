"""Series of numbers that a model takes from CSV files: compression curves and displacement histories."""

from pathlib import Path

from rcjoint.model.fields import Measure
from rcjoint.model.input.columns import DISPLACEMENT, counters, displacements, named, quantities
from rcjoint.support.errors import InputError
from rcjoint.support.tables import read_table


def read_compression_curve(path: str | Path) -> list[tuple[float, float]]:
    """(strain, stress) pairs, made positive, from columns so named or else from the only two."""
    table = read_table(path)
    columns = [named(table, "strain"), named(table, "stress")]
    if [len(found) for found in columns] != [1, 1]:
        if len(table.header) != 2:
            raise InputError(f"{path}: needs two columns, or one named strain and one named stress.")
        # One name settles both columns.
        columns = [[1], [0]] if columns in ([[1], []], [[], [0]]) else [[0], [1]]
    strains, stresses = quantities(table, columns[0][0], "ratio"), quantities(table, columns[1][0], "stress")
    return list(zip(_as_positive(strains), _as_positive(stresses), strict=True))


def read_history(path: str | Path) -> list[tuple[float | str, ...]]:
    """Points of one or two coordinates. Columns that count steps or time are left out."""
    table = read_table(path)
    moving = named(table, *DISPLACEMENT) or named(table, "drift")
    planar = named(table, "x") + named(table, "y")
    columns = [index for index in planar if not moving or index in moving] or moving
    if not columns:
        columns = sorted(set(range(len(table.names))) - set(counters(table)))
        if len(columns) != 1:
            raise InputError(
                f'{path}: which column is the displacement? Head it "displacement", or two "x" and "y".'
            )
    if len(columns) > 2 or (len(columns) == 2 and len(planar) < 2):
        raise InputError(f'{path}: has {len(columns)} columns of displacement. Keep one, or "x" and "y".')
    return list(zip(*(displacements(table, index) for index in columns), strict=True))


def _as_positive(values: list[float]) -> list[float]:
    """Compression may be written with either sign."""
    if sum(values) >= 0:
        return values
    return [
        Measure(-value, value.quantity, True) if isinstance(value, Measure) else -value for value in values
    ]
