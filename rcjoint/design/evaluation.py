"""Applies every method to a structure."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache

from rcjoint.design import methods
from rcjoint.design.findings import ColumnCurve, DesignChecks, Method
from rcjoint.design.methods.columns import column_curve
from rcjoint.design.survey import NotApplicableError
from rcjoint.design.survey.cage import Cage
from rcjoint.design.survey.column import Column
from rcjoint.design.survey.joint import Joint
from rcjoint.design.survey.slices import Body
from rcjoint.model.parts import Structure
from rcjoint.model.units import UnitSystem


def _apply(entry: methods.Entry, subject: Callable[[], object]) -> Method:
    try:
        findings = vars(entry.apply(subject()))
    except NotApplicableError as reason:
        findings = {"not_applicable": str(reason)}
    return Method(name=entry.name, title=entry.title, source=entry.source, **findings)


def check_structure(structure: Structure, units: UnitSystem, title: str = "") -> DesignChecks:
    """The closed-form checks of a structure, in `units`."""

    @cache
    def column() -> Column:
        return Column(structure, Cage(structure.bar_groups), Body.of(structure))

    @cache
    def joint() -> Joint:
        return Joint(column())

    found = [_apply(entry, column) for entry in methods.OF_COLUMN]
    found += [_apply(entry, joint) for entry in methods.OF_JOINT]
    kind, curve = "none", ColumnCurve()
    with suppress(NotApplicableError):
        curve = column_curve(column(), units)
    with suppress(NotApplicableError):
        kind = joint().kind
    return DesignChecks(title, units.name, kind, tuple(method.in_units(units) for method in found), curve)
