"""Applies every method to a structure."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache

from rcjoint.design import current, methods
from rcjoint.design.findings import ColumnCurve, DesignChecks, Findings, Method
from rcjoint.design.methods import bent
from rcjoint.design.methods.columns import column_curve
from rcjoint.design.survey import NotApplicableError
from rcjoint.design.survey.cage import Cage
from rcjoint.design.survey.column import Column
from rcjoint.design.survey.frame import Hinge, as_tested, sway
from rcjoint.design.survey.joint import Joint
from rcjoint.design.survey.slices import Body
from rcjoint.model.options import Design
from rcjoint.model.parts import Structure
from rcjoint.model.units import UnitSystem


def _apply(entry: methods.Entry, subject: Callable[[], object], *options: Design) -> Method:
    try:
        findings = vars(entry.apply(subject(), *options))
    except NotApplicableError as reason:
        findings = {"not_applicable": str(reason)}
    return Method(name=entry.name, title=entry.title, source=entry.source, **findings)


def _worse(*both: Method) -> Method:
    """One code's findings under two axial loads: the worse of each check, with the values of one load."""
    if skipped := [each for each in both if each.not_applicable]:
        return skipped[0]
    worse, other = sorted(both, key=lambda each: -sum(min(check.ratio, 100.0) for check in each.checks))
    checks = {check.name: check for check in max(worse.checks, other.checks, key=len)}
    for check in (*worse.checks, *other.checks):
        checks[check.name] = max(checks.get(check.name, check), check, key=lambda each: each.ratio)
    return replace(
        worse,
        convention=f"{worse.convention} Each check is the worse under the column's largest and least P.",
        checks=tuple(checks.values()),
        incomplete=tuple(dict.fromkeys((*worse.incomplete, *other.incomplete))),
    )


def _check_frame(
    structure: Structure, units: UnitSystem, title: str, options: Design, codes_only: bool
) -> DesignChecks:
    """Each joint as a specimen, under the largest axial load that overturning gives its column.

    The current codes take the least too, under which a joint may crack sooner.
    """
    hinges: dict[str, dict[str, Hinge]] = {}

    def mechanism(_: object) -> Findings:
        hinges.update({name: sway(structure, way) for name, way in bent.WAYS.items()})
        return bent.mechanism(structure.layout, hinges)

    whole = _apply(methods.Entry("bent", "Plastic mechanism of the bent", bent.SOURCE, mechanism), tuple)
    joints = {}
    for layout in structure.layout.joints:
        loads = sorted({each[layout.name].axial for each in hinges.values()}) or [layout.axial_load]
        alone = (replace(structure, layout=replace(layout, axial_load=load)) for load in reversed(loads))
        found, *least = (
            check_structure(each, units, layout.titled(title), options, codes_only=codes_only or index > 0)
            for index, each in enumerate(alone)
        )
        joints[layout.name] = (
            replace(found, codes=tuple(map(_worse, found.codes, least[0].codes))) if least else found
        )
    leading = tuple(dict.fromkeys(code for each in joints.values() for code in each.leading))
    return DesignChecks(
        title, units.name, "several", (whole.in_units(units),), joints=joints, leading=leading
    )


def check_structure(
    structure: Structure,
    units: UnitSystem,
    title: str = "",
    options: Design | None = None,
    *,
    codes_only: bool = False,
) -> DesignChecks:
    """The closed-form checks of a structure, in `units`. `codes_only` does no more than the verdicts need."""
    options = options or Design()
    if structure.layout.joints:
        return _check_frame(structure, units, title, options, codes_only)
    structure = as_tested(structure, structure.layout)

    @cache
    def column() -> Column:
        return Column(structure, Cage(structure.bar_groups), Body.of(structure))

    @cache
    def joint() -> Joint:
        return Joint(column())

    found, kind, curve = [], "none", ColumnCurve()
    if not codes_only:
        found += [_apply(entry, column) for entry in methods.OF_COLUMN]
        found += [_apply(entry, joint) for entry in methods.OF_JOINT]
        with suppress(NotApplicableError):
            curve = column_curve(column(), units)
    with suppress(NotApplicableError):
        kind = joint().kind
    return DesignChecks(
        title,
        units.name,
        kind,
        tuple(method.in_units(units) for method in found),
        curve,
        codes=tuple(_apply(entry, joint, options).in_units(units) for entry in current.CODES),
        leading=(options.code,) if options.code else current.USUAL.get(kind, ()),
    )
