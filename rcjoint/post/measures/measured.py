"""A measured load-displacement curve from the user's CSV file."""

from pathlib import Path

import numpy as np

from rcjoint.model.units import UnitSystem, unit_size
from rcjoint.store.run_data import Curve
from rcjoint.support.arrays import Floats
from rcjoint.support.errors import InputError
from rcjoint.support.tables import Table, read_table


def read_measured(path: Path, units: UnitSystem) -> Curve:
    """The columns named for displacement and load or, in a table of two columns, those two in that order.

    A unit in brackets after a name is honoured; without one, values are in `units`, as is the result.
    """
    table = read_table(path)
    x = _named(table, ("displacement", "disp", "deflection"))
    y = _named(table, ("load", "force"))
    if len(table.names) == 2:
        x = (0 if y is None else 1 - y) if x is None else x
        y = 1 - x if y is None else y
    if x is None or y is None or x == y:
        raise InputError(
            f"{path}: needs one column named displacement and one named load, or just those two columns. "
            'A name may carry its unit, as in "load (kN)".'
        )
    if "drift" in table.names[x]:
        raise InputError(f"{path}: column {table.header[x]!r} is a drift. Give the displacement.")
    return Curve(_column(table, x, "length", units), _column(table, y, "force", units))


def _named(table: Table, words: tuple[str, ...]) -> int | None:
    exact = [index for index, name in enumerate(table.names) if name in words]
    found = exact or [index for index, name in enumerate(table.names) if set(name.split("_")) & set(words)]
    return found[0] if len(found) == 1 else None


def _column(table: Table, index: int, quantity: str, units: UnitSystem) -> Floats:
    values = np.array(table.numbers(index))
    suffix = table.names[index].rpartition("_")[2]
    unit = table.unit(index) or (
        suffix if suffix in ("mm", "cm", "m", "in", "n", "kn", "kip", "kips") else ""
    )
    if not unit:
        return values
    try:
        return units.from_internal(values * unit_size(unit, quantity), quantity)
    except InputError as error:
        raise InputError(f"{table.source}: column {table.header[index]!r}: {error}") from None
