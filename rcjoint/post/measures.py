"""Gathers every measure that a run's layout allows. docs/results.md defines them."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from rcjoint.arrays import Floats
from rcjoint.post.anchorage import Anchorage
from rcjoint.post.displacement_parts import PARTS, DisplacementSplit
from rcjoint.post.frame import Frame
from rcjoint.post.histories import History, Measures
from rcjoint.post.joint_core import JointCore
from rcjoint.post.joint_stress import column_lever, nominal_stresses, vertical_shear_stress
from rcjoint.post.panel import panel_strains
from rcjoint.post.specimen import Specimen
from rcjoint.post.states import drift_of, first_step

_Raw = tuple[str, Floats]
"""A name, and values in N, mm and MPa."""

KINDS = {
    "displacement": ("Displacement", "length"),
    "load": ("Load", "force"),
    "drift": ("Drift", "%"),
    "column_moment": ("Column moment at the joint", "moment"),
    "work": ("Work of the load", "energy"),
    "crack_width": ("Widest crack", "length"),
    "joint_crack_width": ("Widest joint crack", "length"),
    "joint_shear_strain_interior": ("Joint shear strain, interior", ""),
    "joint_shear_strain_exterior": ("Joint shear strain, exterior", ""),
    "joint_principal_strain_interior": ("Principal tensile strain, interior", ""),
    "joint_principal_strain_exterior": ("Principal tensile strain, exterior", ""),
    "joint_principal_strain_centre": ("Principal tensile strain, joint centre", ""),
    "joint_shear_stress": ("Nominal joint shear stress, Priestley", "stress"),
    "joint_principal_tension_stress": ("Nominal principal tension, Priestley", "stress"),
    "joint_principal_compression_stress": ("Nominal principal compression, Priestley", "stress"),
    "joint_shear_stress_vertical": ("Nominal vertical joint shear stress, PEER", "stress"),
    "joint_effective_width": ("Effective joint width", "length"),
    "anchorage_slip": ("Slip of the bars' anchored ends", "length"),
    "part": ("{}", "length"),
    "bar_strain": ("Peak tensile strain, {}", ""),
    "bar_stress": ("Peak stress, {}", "stress"),
    "bar_slip": ("Peak slip, {}", "length"),
    "gauge": ("Gauge {}", ""),
}
"""Label and quantity of each measure or family of measures, in the order of measures.csv."""


def measure(specimen: Specimen) -> Measures:
    results, frame = specimen.results, Frame(specimen)
    raw = dict([*_of_every_step(frame), *_of_fields(frame)])
    histories = []
    for name in sorted(raw, key=lambda name: list(KINDS).index(name.partition(":")[0])):
        family, _, member = name.partition(":")
        label, unit = KINDS[family]
        values = raw[name]
        if unit not in ("", "%"):
            values, unit = results.unit_system.from_internal(values, unit), results.unit_system.label(unit)
        histories.append(
            History(name, label.format(PARTS[member] if family == "part" else member), unit, values)
        )
    return Measures(histories, first_step(results))


def _of_every_step(frame: Frame) -> Iterator[_Raw]:
    results, joint = frame.specimen.results, frame.specimen.layout.joint
    yield "displacement", results.displacement
    yield "load", results.load
    if (drift := drift_of(results)) is not None:
        yield "drift", drift
    mean_load = results.load - np.diff(results.load, prepend=0.0) / 2
    yield "work", np.cumsum(mean_load * np.diff(results.displacement, prepend=0.0))
    slipping = {f"bar_slip:{group.name}" for group in results.structure.bar_groups if group.bond}
    for name in results.history_names:
        own_gauge = name.startswith("gauge:") and not name.startswith("gauge:joint:")
        if name == "crack_width" or name.startswith("bar_strain:") or name in slipping or own_gauge:
            yield name, results.history(name)
    for plane in ("interior", "exterior"):
        if panel := panel_strains(results, plane):
            yield f"joint_shear_strain_{plane}", panel.shear
            yield f"joint_principal_strain_{plane}", panel.principal_tension
    if lever := column_lever(frame):
        yield "column_moment", results.load * lever
        if joint:
            nominal = nominal_stresses(frame, joint, lever)
            yield "joint_shear_stress", nominal.shear
            yield "joint_principal_tension_stress", nominal.principal_tension
            yield "joint_principal_compression_stress", nominal.principal_compression


def _of_fields(frame: Frame) -> Iterator[_Raw]:
    specimen = frame.specimen
    results, joint = specimen.results, specimen.layout.joint
    anchorages = {arm: Anchorage(frame, arm) for arm in frame.arms}
    anchored = [bars for arm, bars in anchorages.items() if len(bars) and not frame.runs_through(arm)]
    columns = [bars for arm, bars in anchorages.items() if arm.kind == "column"]
    split = DisplacementSplit(frame, anchorages)
    core = JointCore(specimen, joint) if joint else None
    series: dict[str, Floats] = defaultdict(lambda: np.full(len(results.steps), np.nan))
    start, at_start = first_step(results), dict[str, float]()
    for step in results.field_steps:
        fields = specimen.fields(step)
        parts = split.of(fields)
        if step < start:
            at_start = parts
        for name, value in parts.items():
            series[f"part:{name}"][step] = value - at_start.get(name, 0.0)
        if core and len(core.bricks):
            series["joint_crack_width"][step] = core.crack_width(fields)
            series["joint_principal_strain_centre"][step] = core.principal_tension(fields)
            series["joint_effective_width"][step] = core.effective_width(fields) if step >= start else np.nan
        if anchored:
            series["anchorage_slip"][step] = max(np.abs(bars.end_slip(fields)).max() for bars in anchored)
        if len(columns) == 1 and len(columns[0]):
            series["tension"][step] = columns[0].tension(fields)
        for index, group in enumerate(results.structure.bar_groups):
            stress = fields.bar_stress[specimen.bar_group == index]
            if len(stress):
                series[f"bar_stress:{group.name}"][step] = stress[np.argmax(np.abs(stress))]
    tension = series.pop("tension", None)
    if tension is not None and joint and frame.reactions is not None:
        yield "joint_shear_stress_vertical", vertical_shear_stress(frame, joint, tension)
    yield from series.items()
