"""What happened when: cracking, yield, spalling, the peak and the loss of strength."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from rcjoint.post.geometry.cracks import VISIBLE_WIDTH
from rcjoint.post.geometry.numbers import number
from rcjoint.post.geometry.specimen import Specimen
from rcjoint.post.geometry.states import drift_of, first_step, reversals
from rcjoint.post.geometry.tensors import strain_matrices
from rcjoint.post.measures.bars import yield_ratio
from rcjoint.post.measures.bilinear import (
    STRENGTH_LOSS,
    Bilinear,
    fit_bilinear,
    strength_loss,
    strongest_side,
)
from rcjoint.post.measures.csv_files import write_csv
from rcjoint.post.measures.histories import Measures
from rcjoint.post.measures.joint_core import core_bricks
from rcjoint.post.measures.mechanism import SPALLING_STRAIN, Mechanism, governing_mechanism
from rcjoint.store.run_data import Curve, RunData
from rcjoint.support.arrays import Bools, Floats


@dataclass(frozen=True)
class Event:
    """Displacement and load are in the model's units. Yield and spalling are interpolated between steps."""

    name: str
    label: str
    step: int
    """The first step at or after the event."""
    displacement: float
    load: float
    drift: float | None
    """Per cent; None for a model without a drift length."""


@dataclass(frozen=True)
class Events:
    """The events of a run in order, its bilinear fit and its governing mechanism."""

    events: tuple[Event, ...]
    bilinear: Bilinear | None
    """None unless main bars yielded."""
    mechanism: Mechanism
    length_unit: str
    force_unit: str

    def __iter__(self) -> Iterator[Event]:
        return iter(self.events)

    def __len__(self) -> int:
        return len(self.events)

    def get(self, name: str) -> Event | None:
        """None if it did not happen. "first_yield" repeats the "yield:GROUP" of the hinging member."""
        return next((event for event in self.events if event.name == name), None)

    def table(self) -> list[list[str]]:
        """The header and a row per event, as text. "first_yield" is left to its group's row."""
        header = ["Event", f"Displacement ({self.length_unit})", f"Load ({self.force_unit})", "Drift (%)"]
        rows = [
            [e.label, number(e.displacement), number(e.load, 4), "" if e.drift is None else f"{e.drift:.2f}"]
            for e in self.events
            if e.name != "first_yield"
        ]
        return [row[: 4 if any(row[3] for row in rows) else 3] for row in (header, *rows)]

    def write_csv(self, file: str | Path) -> Path:
        header = [
            "event",
            "step",
            f"displacement ({self.length_unit})",
            f"load ({self.force_unit})",
            "drift (%)",
        ]
        return write_csv(
            file,
            header,
            [(e.name, e.step, e.displacement, e.load, e.drift) for e in self],
        )

    def describe_fit(self) -> str:
        fit = self.bilinear
        if fit is None:
            return ""
        return (
            f"Bilinear fit: yield at {number(fit.yield_displacement)} {self.length_unit} and "
            f"{number(fit.yield_load, 4)} {self.force_unit}; "
            f"ductility {'at least ' * fit.lower_bound}{fit.ductility:.1f}"
        )

    def describe(self) -> str:
        """All of it as plain text."""
        table = self.table()
        widths = [max(len(cell) for cell in column) for column in zip(*table, strict=True)]
        lines = [
            "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])])
            for row in table
            if self.events
        ]
        lines += [
            self.describe_fit(),
            self.mechanism.headline,
            *(f"  {line}" for line in self.mechanism.evidence),
        ]
        return "\n".join(filter(None, lines))

    __str__ = describe


def find_events(specimen: Specimen, measures: Measures, envelope: Curve) -> Events:
    results = specimen.results
    found = []
    for name, label, ratio in (*_yielding(results), *_damage(specimen)):
        # A crack or a break comes at once, so it is put at the step that first shows it.
        sudden = name.endswith(("crack", "fracture"))
        if (position := _first_crossing(results, ratio, sudden)) is not None:
            unseen = position % 1 == 0 and position > 0 and position - 1 not in results.stored_fields
            late = unseen and not name.startswith("yield:")
            found.append(_event(results, name, label + " (or earlier)" * bool(late), position))
    first = _first_yield(results, measures, found)
    if first:
        found.append(replace(first, name="first_yield", label="First yield of main bars"))
    fit = None
    if results.load.any():
        side = strongest_side(envelope)
        found += _strength_events(results, side)
        spent = results.outcome.status == "failed" or any(event.name == "strength_loss" for event in found)
        fit = fit_bilinear(side, first.displacement, spent) if first else None
    found.sort(key=_order)
    mechanism = governing_mechanism(specimen, measures, {event.name for event in found})
    return Events(tuple(found), fit, mechanism, measures["displacement"].unit, measures["load"].unit)


def _first_yield(results: RunData, measures: Measures, found: list[Event]) -> Event | None:
    """Of the main bars of the members that bend most: the columns or the beams."""

    def flexure(role: str) -> float:
        part = measures.get(f"part:{role}_flexure")
        return abs(part.extreme) if part else 0.0

    for role in sorted(("column", "beam"), key=flexure, reverse=True):
        names = {f"yield:{group.name}" for group in results.structure.bar_groups if group.role == role}
        if yields := [event for event in found if event.name in names]:
            return min(yields, key=_order)
    return None


def _order(event: Event) -> tuple[int, float]:
    return event.step, abs(event.displacement)


def _yielding(results: RunData) -> Iterator[tuple[str, str, Floats]]:
    for group in results.structure.bar_groups:
        if (ratio := yield_ratio(results, group)) is not None:
            yield f"yield:{group.name}", f"First yield: {group.name}", ratio


def _crack_zones(specimen: Specimen) -> dict[str, Bools]:
    joints = specimen.layout.joint_boxes
    outside = specimen.concrete & ~np.any([specimen.within(joint) for joint in joints], axis=0)
    zones: dict[str, Bools] = {}
    for member in specimen.layout.members:
        zones[member.kind] = zones.get(member.kind, False) | (specimen.within(member.bounds) & outside)
    if joints:
        zones["joint"] = np.any([core_bricks(specimen, joint) for joint in joints], axis=0)
    return zones


def _damage(specimen: Specimen) -> Iterator[tuple[str, str, Floats]]:
    """Events that are read from the fields. Each happens when its ratio reaches 1."""
    results = specimen.results
    zones = {
        (f"{kind}_crack", f"First {kind} crack"): bricks for kind, bricks in _crack_zones(specimen).items()
    }
    zones = zones or {("crack", "First crack"): specimen.concrete}
    cover = np.unique(specimen.outer_faces(np.ones(len(specimen.bricks), dtype=bool)).brick)
    solved = len(results.mesh.bricks)
    cover = cover[specimen.concrete[cover] & (cover < solved)]
    ratios: dict[tuple[str, str], Floats] = defaultdict(lambda: np.full(len(results.steps), np.nan))
    for step in results.field_steps:
        fields = specimen.fields(step)  # the measures have just read them
        for key, bricks in zones.items():
            ratios[key][step] = fields.crack_width[:solved][bricks[:solved]].max(initial=0) / VISIBLE_WIDTH
        shortening = -np.linalg.eigvalsh(strain_matrices(fields.strain[cover]))[:, 0].min(initial=0)
        ratios["spalling", "Spalling"][step] = shortening / SPALLING_STRAIN
        ratios["bar_fracture", "First bar fracture"][step] = fields.bar_damage.max(initial=0) / (1 - 1e-6)
    return ((*key, ratio) for key, ratio in ratios.items())


def _first_crossing(results: RunData, ratio: Floats, sudden: bool = False) -> float | None:
    """As a step number with a fraction; -1 is the unloaded state."""
    known = np.flatnonzero(np.isfinite(ratio))
    reached = np.flatnonzero(ratio[known] >= 1)
    if not len(reached):
        return None
    after = int(known[reached[0]])
    before, start = (int(known[reached[0] - 1]), ratio[known[reached[0] - 1]]) if reached[0] else (-1, 0.0)
    turns = reversals(results)
    if sudden or (after - before > 1 and ((turns >= before) & (turns < after)).any()):
        return float(after)  # between the peaks of cycles, nothing is known of the way there
    return float(before + (after - before) * (1 - start) / (ratio[after] - start))


def _event(results: RunData, name: str, label: str, position: float) -> Event:
    def at(values: Floats) -> float:
        return float(np.interp(position + 1, np.arange(len(values) + 1), np.concatenate([[0.0], values])))

    step, drifts = int(np.ceil(position - 1e-9)), drift_of(results)
    if step < first_step(results):
        label += f" (in the stage {results.structure.stages[results.steps[step].stage].name!r})"
    drift = None if drifts is None else at(drifts)
    return Event(name, label, step, at(results.curve.displacement), at(results.curve.load), drift)


def _strength_events(results: RunData, side: Curve) -> Iterator[Event]:
    peak, curve = int(np.argmax(np.abs(results.load))), results.curve
    label, loss = "Load down to 80 % of the peak", None
    if not results.structure.stages[-1].path:
        # A force only grows, though its own point may move against it.
        if results.outcome.status != "stopped":
            yield _event(results, "peak", "Largest load, still rising", peak)
        return
    if (lost := strength_loss(side)) is not None:
        event = _event(
            results, "strength_loss", label, _first_crossing(results, curve.displacement / lost) or peak
        )
        loss = replace(event, load=STRENGTH_LOSS * float(curve.load[peak]))
    else:
        furthest = [
            turn for turn in reversals(results) if curve.displacement[turn] / side.displacement[-1] > 0.97
        ]
        weak = [
            turn for turn in furthest if turn > peak and curve.load[turn] / curve.load[peak] < STRENGTH_LOSS
        ]
        loss = _event(results, "strength_loss", f"{label}, on repeating", weak[0]) if weak else None
    # Where the solver gave up before the load had clearly fallen, the largest load is no peak.
    if results.outcome.status != "stopped" or loss:
        spent = loss or results.outcome.status == "failed"
        rising = not spent and curve.displacement[peak] == side.displacement[-1]
        yield _event(results, "peak", "Largest load, still rising" if rising else "Peak load", peak)
    if loss:
        yield loss
