"""Runs a study's search: one for each of its variants, side by side."""

import math

from rcjoint.model.fields import measure
from rcjoint.model.input.displacements import read_displacement, read_percent
from rcjoint.model.input.mistakes import Mistakes, in_file
from rcjoint.post.geometry.numbers import number
from rcjoint.study import readings
from rcjoint.study.definition import Study, Variant
from rcjoint.study.plan import Planned, Planner
from rcjoint.study.search import Finding, Search, Trial, conclude, next_levels
from rcjoint.study.session import Reading, Session
from rcjoint.support.errors import InputError


class LeastSteel:
    """The search in one variant."""

    def __init__(self, study: Study, search: Search, variant: Variant, planner: Planner) -> None:
        self._search, self._variant, self._planner = search, variant, planner
        self._column = readings.column(search.measure, study.model.unit_system)
        self._limit = _limit(study, search)
        self._levels = search.levels
        self.ends = planner.expand([self._at(0), self._at(-1)])
        if self.ends[0].folder == self.ends[1].folder:
            raise Mistakes([("search.key", f"{search.key} changes nothing over this range.")], study.source)
        if self.ends[0].weights["steel_weight"] > self.ends[1].weights["steel_weight"]:
            self._levels.reverse()  # a spacing, for one
        self._steps = next_levels(len(self._levels))
        self._wanted = next(self._steps)
        self.planned: dict[int, Planned] = {}
        self._shown: dict[int, str] = {}
        self.finding: Finding | None = None

    def _at(self, level: int) -> Variant:
        return self._variant.with_value(self._search.key, self._levels[level])

    def wanted(self) -> list[Planned]:
        """The runs that the search needs next."""
        planned = self._planner.expand([self._at(level) for level in self._wanted])
        self.planned.update(zip(self._wanted, planned, strict=True))
        return planned

    def take(self, session: Session) -> None:
        """Read those runs, and choose the next or conclude."""
        trials = [self._trial(level, session.reading(self.planned[level])) for level in self._wanted]
        try:
            self._wanted = self._steps.send(trials)
        except StopIteration as end:
            side = "at least" if self._search.at_most is None else "at most"
            limit = f"{self._column.name} of {side} {self._limit:.4g} {self._column.unit}".strip()
            self.finding = conclude(
                self._variant.name, self._search.key, self._levels, end.value, limit, self._shown
            )

    def _trial(self, level: int, reading: Reading) -> Trial:
        value = reading.values[self._search.measure]
        if math.isnan(value):
            failed = reading.status == "failed"
            self._shown[level] = "it failed before the target" if failed else "no value"
            return Trial(math.nan, conclusive=failed)
        self._shown[level] = f"{number(value)} {self._column.unit}".strip()
        signed = self._search.measure in (readings.ACTIVATION, "degradation_factor")
        excess = (value if signed else abs(value)) - self._limit
        return Trial(excess if self._search.at_most is None else -excess)


def _limit(study: Study, search: Search) -> float:
    key = "at_least" if search.at_most is None else "at_most"
    quantity = readings.quantity_of(search.measure)
    given = getattr(search, key)
    try:
        if quantity == "%":
            return read_percent(given, f"search.{key}")
        if search.measure.startswith(("displacement", "part:")):
            length = study.model.structure().layout.drift_length
            return read_displacement(given, study.model.unit_system, length, f"search.{key}")
    except InputError as error:
        raise in_file(error, study.source) from None
    try:
        limit = measure(given, quantity)
    except ValueError as error:
        raise Mistakes([(f"search.{key}", str(error))], study.source) from None
    internal = getattr(limit, "internal", False)
    return float(study.model.unit_system.from_internal(limit, quantity) if internal else limit)


def run_searches(searches: list[LeastSteel], session: Session) -> None:
    while going := [search for search in searches if search.finding is None]:
        session.solve([planned for search in going for planned in search.wanted()])
        for search in going:
            search.take(session)
