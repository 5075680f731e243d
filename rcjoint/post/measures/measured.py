"""A measured load-displacement curve from the user's CSV file."""

from pathlib import Path

import numpy as np

from rcjoint.model.input.columns import DISPLACEMENT, counters, displacements, named, quantities, unit_of
from rcjoint.model.input.displacements import read_displacement
from rcjoint.model.units import UnitSystem
from rcjoint.store.run_data import Curve
from rcjoint.support.errors import InputError
from rcjoint.support.tables import Table, read_table

_OTHER_QUANTITIES = ("strain", "stress", "rotation", "curvature", "moment")


def read_measured(path: Path, units: UnitSystem, drift_length: float | None = None) -> Curve:
    """The columns named for displacement and load or, of just two besides any time or step, those in order.

    A unit in the header is honoured; without one, values are in `units`, as is the result. Drifts in per cent
    are taken on `drift_length`, in mm.
    """
    table = read_table(path)
    x, y = _columns(table)
    key = f"{path}: column {table.header[x] or x + 1!r}"
    travel = [read_displacement(value, units, drift_length, key) for value in displacements(table, x)]
    load = np.array(quantities(table, y, "force"))
    return Curve(np.array(travel), units.from_internal(load, "force") if unit_of(table, y) else load)


def _columns(table: Table) -> tuple[int, int]:
    x = _only(table, DISPLACEMENT if named(table, *DISPLACEMENT) else ("drift",))
    y = _only(table, ("load", "force"))
    others = {*counters(table), *named(table, *_OTHER_QUANTITIES)} - {x, y}
    free = [index for index in range(len(table.names)) if index not in others]
    if len(free) == 2:
        spare = [index for index in free if index not in (x, y)]
        x = spare.pop(0) if x is None else x
        y = spare.pop(0) if y is None else y
    if x is None or y is None or x == y:
        left_out = "".join(f" {table.header[index]!r} is neither." for index in sorted(others)[:3])
        raise InputError(
            f"{table.source}: needs one column named displacement and one named load, or just those two "
            f'columns.{left_out} A name may carry its unit, as in "load (kN)".'
        )
    return x, y


def _only(table: Table, words: tuple[str, ...]) -> int | None:
    found = [index for index, name in enumerate(table.names) if name in words] or named(table, *words)
    return found[0] if len(found) == 1 else None
