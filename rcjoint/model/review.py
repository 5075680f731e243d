"""The mistakes that lie between the keys of a model, once each key is valid by itself."""

from typing import TYPE_CHECKING

from rcjoint.model.bar_sizes import BarSection
from rcjoint.model.cages.bars import Bonded
from rcjoint.model.fields import Problems, Table, plain
from rcjoint.model.materials import Concrete, Steel
from rcjoint.model.mistakes import tables, under, unknown
from rcjoint.model.units import UnitSystem

if TYPE_CHECKING:
    from rcjoint.model.schema import Model

_BAR_DIAMETERS = (1.0, 150.0)


def review(model: "Model", general: set[str], earlier: list[str]) -> list[tuple[str, str]]:
    """Every such mistake. `general` names the keys that no joint type's geometry depends on.

    `earlier` are the keys that were set aside as invalid; their absence is not blamed a second time.
    """
    units, model = model.unit_system, model.in_units("N-mm")
    every = list(tables(model))
    found = [problem for key, table in every for problem in under(key, table.problems())]
    found += _bar_sizes(every, units)
    # Geometry can be judged only once the tables that describe it are sound.
    if all(key.partition(".")[0] in general for key, _ in found):
        found += model.misfits(units)
    for key, material in model.all_materials().values():
        found += under(key, material.implausible(units))
    found += _references(model, every, earlier)
    found += _repeated_names(model, every)
    return [(key, cause) for key, cause in found if not any(f"{e}.".startswith(f"{key}.") for e in earlier)]


def _bar_sizes(every: list[tuple[str, Table]], units: UnitSystem) -> Problems:
    for key, table in every:
        size = getattr(table, "size", None) if isinstance(table, Bonded) or key.endswith("hoops") else None
        diameter = BarSection.of_size(size).diameter if size else None
        if diameter and not _BAR_DIAMETERS[0] <= diameter <= _BAR_DIAMETERS[1]:
            thickness = units.show(diameter, "length")
            yield (
                f"{key}.size",
                f'is a bar {thickness} thick. Write "#6", "D20" or a diameter such as "20 mm".',
            )


def _references(model: "Model", every: list[tuple[str, Table]], earlier: list[str]) -> Problems:
    """Names of materials that do not exist, or are of the wrong kind."""
    known = model.all_materials()
    reported = {plain(key.removeprefix("materials.").partition(".")[0]) for key in earlier}
    for key, table in every:
        for field, kind in (("concrete", Concrete), ("steel", Steel), ("material", Table)):
            name = getattr(table, field, None)
            if not isinstance(name, str) or (field, plain(name)) == ("material", "none"):
                continue
            fitting = [
                own.removeprefix("materials.") for own, each in known.values() if isinstance(each, kind)
            ]
            if plain(name) in {*map(plain, fitting), *reported}:
                continue
            if plain(name) in ("concrete", "steel") and plain(name) not in known:
                reported.add(plain(name))
                yield name, f"is missing. Add a [{name}] table, or name another material in {key}.{field}."
            else:
                yield f"{key}.{field}", unknown(name, fitting, field)


def _repeated_names(model: "Model", every: list[tuple[str, Table]]) -> Problems:
    taken = {"none", *(key for key in ("concrete", "steel") if getattr(model, key))}
    for name in model.materials:
        if plain(name) in taken:
            yield f"materials.{name}", "has a name that is taken. Rename it."
        taken.add(plain(name))
    for key, table in every:
        for field, entries in table:
            seen = set()
            for entry in entries if isinstance(entries, tuple) else ():
                if (own := getattr(entry, "name", None)) and own in seen:
                    yield f"{key}.{field}".lstrip("."), f'has two entries named "{own}". Rename one.'
                seen.add(own)
