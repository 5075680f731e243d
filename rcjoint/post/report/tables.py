"""The report's tables and remarks, as text in the model's units."""

from dataclasses import dataclass

import numpy as np

from rcjoint.post.geometry.numbers import number
from rcjoint.post.geometry.states import is_cyclic
from rcjoint.post.measures.bars import yield_ratio
from rcjoint.post.measures.run import EvaluatedRun


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[list[str]]
    numeric: bool = True
    """Whether the columns after the first hold numbers."""


@dataclass(frozen=True)
class Headline:
    label: str
    value: str
    remark: str


def headline_figures(run: EvaluatedRun) -> list[Headline]:
    events, summary, measures = run.events(), run.summary, run.measures
    length, force = events.length_unit, events.force_unit
    if not run.load.any():
        return []
    peak = events.get("peak")
    label = peak.label if peak else "Largest load so far (not a capacity)"
    figures = [
        Headline(
            label,
            f"{number(summary.peak_load, 4)} {force}",
            f"at {number(summary.displacement_at_peak)} {length}",
        )
    ]
    if first := events.get("first_yield"):
        figures.append(
            Headline(
                "First yield", f"{number(first.load, 4)} {force}", f"at {number(first.displacement)} {length}"
            )
        )
    if fit := events.bilinear:
        ended = "the run ends" if fit.lower_bound else "failure"
        end = "80 % of the peak" if events.get("strength_loss") else ended
        remark = f"{end} at {number(fit.ultimate_displacement)}"
        figures.append(
            Headline("Ductility", f"{'≥ ' * fit.lower_bound}{fit.ductility:.1f}", f"{remark} {length}")
        )
    if "joint_crack_width" in measures:
        width = number(measures["joint_crack_width"].extreme, 2)
        figures.append(Headline("Widest joint crack", f"{width} {length}", "summed over one brick"))
    return figures


def measures_table(run: EvaluatedRun) -> Table:
    """The measures at first yield and at the peak, and their extremes."""
    events = run.events()
    marks = {"At first yield": events.get("first_yield"), "At the largest load": events.get("peak")}
    found = {title: event for title, event in marks.items() if event}
    rows = []
    for name, history in run.measures.items():
        known = np.flatnonzero(np.isfinite(history.values))
        if name.startswith("bar_") or not len(known):
            continue
        values = [
            run.measures.at(name, event.displacement)
            if event.name == "first_yield"
            else history.values[event.step]
            for event in found.values()
        ]
        if is_cyclic(run) and len(known) < len(run.steps) and "At first yield" in found:
            values[0] = np.nan  # there are no fields between the peaks of cycles
        label = (
            f"Displacement from {history.heading.lower()}" if name.startswith("part:") else history.heading
        )
        rows.append([label, *(number(value) for value in (*values, history.extreme))])
    return Table(["Measure", *found, "Extreme"], rows)


def bars_table(run: EvaluatedRun) -> Table:
    units, measures, rows = run.unit_system, run.measures, []
    for group in run.structure.bar_groups:
        strain, stress, slip = (
            measures.get(f"{kind}:{group.name}") for kind in ("bar_strain", "bar_stress", "bar_slip")
        )
        ratio = yield_ratio(run, group)
        rows.append(
            [
                group.name,
                number(units.from_internal(group.diameter, "length")),
                number(units.from_internal(group.steel.fy, "stress")),
                number(stress.extreme if stress else np.nan),
                number(strain.values.max() if strain else np.nan),
                number(np.nan if ratio is None else ratio.max(), 2),
                number(slip.extreme, 2) if slip else "perfect bond",
            ]
        )
    length, stress_unit = units.label("length"), units.label("stress")
    header = ["Bars", f"Diameter ({length})", f"Yield stress ({stress_unit})", f"Peak stress ({stress_unit})"]
    return Table([*header, "Peak tensile strain", "Over yield strain", f"Peak slip ({length})"], rows)


def cycles_table(run: EvaluatedRun) -> Table:
    units = run.unit_system
    length, force = units.label("length"), units.label("force")
    header = ["Cycle", f"Push ({length})", f"Load ({force})", f"Pull ({length})", f"Load ({force})"]
    header += [
        f"Energy ({units.label('energy')})",
        f"Stiffness ({units.label('stiffness')})",
        "Strength ratio",
    ]
    rows = []
    for cycle in run.hysteresis().cycles:
        tips = (cycle.push_displacement, cycle.push_load, cycle.pull_displacement, cycle.pull_load)
        rest = (cycle.energy, cycle.stiffness, cycle.strength_ratio, cycle.residual_crack_width)
        rows.append([str(cycle.number), *(number(value) for value in (*tips, *rest))])
    return Table([*header, f"Residual crack ({length})"], rows)


def limits(run: EvaluatedRun) -> list[str]:
    """What a reader must know before relying on this run."""
    structure, found = run.structure, []
    if run.outcome.status == "stopped":
        found.append("The run stopped before its target. Its largest load says nothing about the capacity.")
    if not is_cyclic(run):
        found.append(
            "The load acts one way. Reversed cycles usually cost strength and ductility that a push keeps."
        )
    if structure.bar_groups and (
        structure.mechanics.bond == "perfect" or not any(g.bond for g in structure.bar_groups)
    ):
        found.append(
            "Bond is perfect: bars cannot pull out, and the response is too stiff where they would slip."
        )
    if run.mesh.half:
        found.append("Half of the specimen was solved and mirrored, which rules out unsymmetric damage.")
    if structure.p_delta is None and structure.layout.axial_load:
        found.append("The axial load adds no P-delta moment.")
    size = number(run.unit_system.from_internal(np.median(run.specimen.sizes), "length"), 2)
    return [
        *found,
        f"Cracks are smeared over bricks about {size} {run.unit_system.label('length')} across. "
        "A line on a map gives the direction and the summed width of the cracks in one row of bricks, "
        "not the path of one crack.",
        "Strength after the peak, ductility and crack widths depend on the mesh. Check with a finer one.",
        "Strains are small. Strengths are as given, with no safety factor, creep or rate effect.",
        "This is an analysis for an engineer to judge, not a certificate of compliance with any code.",
    ]
