"""The girders on a cap, and how its columns share their weight. N, mm."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from pydantic import field_validator

from rcjoint.model.fields import Coordinate, Force, Length, PositiveCount, Problems, Table
from rcjoint.model.units import UnitSystem
from rcjoint.support.roundoff import at_most

MOST_GIRDERS = 40


def as_list(value: Any) -> Any:
    """One value may stand for a list."""
    return value if isinstance(value, list | tuple) else [value]


def for_each(values: Sequence[Any], count: int) -> list[Any]:
    """From one value for all, or one each."""
    return list(values) * (count if len(values) == 1 else 1)


class Girders(Table):
    """Girders on bearings across the cap's top. Give `count` and `spacing`, or `positions`."""

    load: tuple[Force, ...]
    """The reaction of a girder, downward: one for all, or one for each from the left."""
    count: PositiveCount | None = None
    """Number of girders, centred on the cap."""
    spacing: Length | None = None
    """Centre to centre."""
    positions: tuple[Coordinate, ...] = ()
    """x of each girder, from the first column's axis."""
    bearing: Length | None = None
    """Length of each bearing along the cap. It is as wide as a column. Default: half the column's depth."""

    @field_validator("load", mode="before", json_schema_input_type=float | str | list[float | str])
    @classmethod
    def _one_for_all(cls, value: Any) -> Any:
        return as_list(value)

    def problems(self) -> Problems:
        count = len(self.positions) or self.count
        if not count or (self.positions and (self.count or self.spacing)):
            yield "", "needs either count and spacing, or positions."
        elif count > MOST_GIRDERS:
            yield "positions" if self.positions else "count", f"is more than {MOST_GIRDERS} girders."
        elif count > 1 and not (self.positions or self.spacing):
            yield "spacing", "is missing."
        elif len(self.load) not in (1, count):
            yield "load", f"has {len(self.load)} numbers for {count} girders. Give one, or one each."
        if any(right <= left for left, right in pairwise(self.positions)):
            yield "positions", "must rise from left to right."
        if any(load < 0 for load in self.load):
            yield "load", "cannot be negative. A girder's weight is given as a positive number."

    def places(self, left: float, right: float) -> list[float]:
        """x of each, on a cap with these ends."""
        count, middle = self.count or 0, (left + right) / 2
        even = [middle + (index - (count - 1) / 2) * (self.spacing or 0.0) for index in range(count)]
        return [float(x) for x in self.positions or even]

    def misfits(self, units: UnitSystem, left: float, right: float, bearing: float) -> Problems:
        """Bearings that are off a cap with these ends, or on each other."""
        key, places = "positions" if self.positions else "spacing", self.places(left, right)
        for number, x in enumerate(places, 1):
            if not at_most(abs(x - (left + right) / 2) + bearing / 2, (right - left) / 2):
                at, long, start, end = (units.show(each, "length") for each in (x, bearing, left, right))
                yield (
                    key if len(places) > 1 or self.positions else "bearing",
                    f"puts the bearing of girder {number}, {long} long at x = {at}, off the cap, which "
                    f"runs from {start} to {end}.",
                )
                return
        if not all(at_most(bearing, after - before) for before, after in pairwise(places)):
            yield key, f"makes the bearings overlap, as each is {units.show(bearing, 'length')} long."


def reactions(supports: Sequence[float], loads: Sequence[tuple[float, float]]) -> list[float]:
    """Of an elastic continuous beam on rigid pins at these x, under (x, force) pairs.

    A force bends a free beam as |x - a|³, to which the supports add a straight line.
    """
    places, forces = np.array(loads, float).reshape(-1, 2).T
    if len(supports) == 1:
        return [float(forces.sum())]
    at, places = (np.array(each) / np.ptp(supports) for each in (supports, places))

    def effects(points: np.ndarray) -> np.ndarray:
        return np.vstack([np.abs(at[:, None] - points) ** 3, np.ones_like(points), points])

    line = np.vstack([effects(at)[-2:].T, np.zeros((2, 2))])
    found = np.linalg.solve(np.hstack([effects(at), line]), effects(places) @ forces)
    return [float(each) for each in found[:-2]]
