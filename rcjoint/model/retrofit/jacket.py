"""A reinforced concrete jacket on the column face and the sides of a cap beam. N, mm, MPa."""

from collections.abc import Iterator
from typing import Literal

from rcjoint.model.cages import paths
from rcjoint.model.cages.bars import Bars, Materials
from rcjoint.model.cages.beam import Beam
from rcjoint.model.fields import Distance, Length, Name, PositiveCount, Problems, Table
from rcjoint.model.parts import Bar, BarGroup
from rcjoint.model.shapes import Box
from rcjoint.model.units import UnitSystem


class CountedBars(Bars):
    """Bars along the whole beam."""

    count: PositiveCount
    """Number of bars."""


class SpacedTies(Bars):
    """Closed ties along the beam."""

    spacing: Length
    """Centre to centre."""


class CapJacket(Table):
    """New concrete on three faces of the cap, over its whole length and fully bonded to it."""

    top: Length
    """Thickness added on the face that the column enters."""
    sides: Length
    """Thickness added on each side."""
    cover: Distance
    """Clear cover to its stirrups."""
    concrete: Name = "concrete"
    """Name of its concrete."""
    cast: Literal["before-gravity", "after-gravity"] = "before-gravity"
    """"after-gravity" casts it on the loaded cap, as on a bridge in service."""
    top_bars: CountedBars | None = None
    """Spread over the new width, at the column's face."""
    bottom_bars: CountedBars | None = None
    """At the far face, half of them in each side, in pairs above each other."""
    stirrups: SpacedTies | None = None
    """A closed stirrup in each side, one of them at the column's axis."""
    top_ties: SpacedTies | None = None
    """Closed ties lying in the top layer, beside the column."""

    @property
    def _inside(self) -> float:
        return self.cover + (self.stirrups.section.diameter if self.stirrups else 0.0)

    def misfits(self, units: UnitSystem, beam: Beam) -> Problems:
        """Bars that do not fit."""
        sizes = [bars.section.diameter for bars in (self.top_bars, self.bottom_bars, self.top_ties) if bars]
        least = self._inside + 2 * max(sizes, default=0.0)
        for key, thickness in (("top", self.top), ("sides", self.sides)):
            if thickness <= least and (sizes or self.stirrups):
                yield key, f"cannot hold the jacket's bars. Make it more than {units.show(least, 'length')}."
        if (bars := self.top_bars) and bars.count * bars.section.diameter > beam.width + self.sides:
            yield "top_bars.count", "is more than fit across the jacket."
        if (bars := self.bottom_bars) and (bars.count % 2 or bars.count * bars.section.diameter > beam.depth):
            yield "bottom_bars.count", "must be even, and few enough to fit in the lower half of the sides."
        for key, ties in (("stirrups", self.stirrups), ("top_ties", self.top_ties)):
            if ties and ties.spacing < ties.section.diameter:
                yield f"{key}.spacing", "is less than the ties' own diameter."

    def cage(self, materials: Materials, outline: Box, column_depth: float) -> Iterator[BarGroup]:
        """The jacket's bars, inside the finished cap's outline."""
        (left, _, bottom), (right, side, top) = outline.lower, outline.upper
        old_side = side - self.sides

        def along(places: list[tuple[float, float]]) -> list[Bar]:
            return [Bar(((left, y, z), (right, y, z)), "headed", "headed") for y, z in places]

        if bars := self.top_bars:
            inset = self._inside + bars.section.diameter / 2
            lines = along([(y, top - inset) for y in paths.evenly(inset - side, side - inset, bars.count)])
            yield bars.group("jacket top bars", "beam", lines, materials, bars.section)
        if bars := self.bottom_bars:
            size = bars.section.diameter
            inset = self._inside + size / 2
            pair = (side - inset, old_side + size)
            one_side = [(pair[n % 2], bottom + inset + n // 2 * 2 * size) for n in range(bars.count // 2)]
            lines = along([(sign * y, z) for sign in (-1, 1) for y, z in one_side])
            yield bars.group("jacket bottom bars", "beam", lines, materials, bars.section)
        if ties := self.stirrups:
            inset = self.cover + ties.section.diameter / 2
            inner, heights = old_side + ties.section.diameter / 2, (bottom + inset, top - inset)
            outlines = [
                h for s in (-1, 1) for h in paths.ties((s * inner, s * (side - inset)), heights, (2, 2))
            ]
            places = [0.0, *_stations(ties.spacing / 2, right, ties.spacing)]
            for name, role, within in (("joint", "joint-vertical", True), ("beam", "beam-stirrups", False)):
                hoops = paths.stacked(
                    outlines, (x for x in places if (abs(x) <= column_depth / 2) == within), "x"
                )
                yield ties.group(f"jacket {name} stirrups", role, hoops, materials, ties.section)
        if ties := self.top_ties:
            inset = self.cover + ties.section.diameter / 2
            heights = (top - self.top + ties.section.diameter / 2, top - inset)
            outlines = paths.ties((inset - side, side - inset), heights, (2, 2))
            hoops = paths.stacked(outlines, _stations(column_depth / 2, right, ties.spacing), "x")
            yield ties.group("jacket top ties", "other", hoops, materials, ties.section)


def _stations(start: float, stop: float, spacing: float) -> list[float]:
    return [sign * x for sign in (-1, 1) for x in paths.stations(start, stop, spacing)]
