"""Steel shells on columns, and grouted steel jackets over knees. N, mm, MPa."""

import math
from dataclasses import replace

from rcjoint.model.cages.bars import Materials
from rcjoint.model.cages.beam import Beam
from rcjoint.model.cages.column import Column
from rcjoint.model.fields import Length, Name, Problems, Table
from rcjoint.model.joints.rig import Cantilever
from rcjoint.model.parts import ConfinedZone, Solid, Structure
from rcjoint.model.shapes import Box, Cylinder, Point, Sleeve
from rcjoint.model.units import UnitSystem
from rcjoint.support.roundoff import ROUND_OFF


class Tube(Table):
    """A steel tube, fully bonded to what it holds."""

    thickness: Length
    """Of the steel."""
    steel: Name = "steel"
    """Name of the steel."""
    concrete: Name | None = None
    """Name of the grout. Default: the column's concrete."""

    def pressure(self, materials: Materials, diameter: float) -> float:
        """Lateral pressure when the tube yields in hoop tension, 2 t fy / D."""
        return 2 * self.thickness * materials.steel_named(self.steel).fy / diameter

    def sleeves(
        self, materials: Materials, column: Column, name: str, path: tuple[Point, ...], diameter: float
    ) -> tuple[Solid, Solid]:
        """The grout and the steel, round rectangular members."""
        grout = materials.concrete_named(self.concrete or column.concrete)
        return (
            Solid(f"{name} grout", Sleeve(path, float(diameter)), grout),
            Solid(name, Sleeve(path, diameter + 2 * self.thickness), materials.steel_named(self.steel)),
        )


def _too_narrow(units: UnitSystem, diameter: float | None, least: float) -> Problems:
    if (diameter or 0.0) <= least:
        yield "diameter", f"must be more than {units.show(least, 'length')}, to clear the concrete inside."


class Shell(Tube):
    """A steel shell or jacket on the column, which stops short of the joint."""

    gap: Length
    """Bare length of column at its lower end."""
    diameter: Length | None = None
    """Inside diameter of a round shell filled with grout. Default: it lies directly on a round column."""
    length: Length | None = None
    """Default: up to the loading block."""

    def misfits(self, units: UnitSystem, column: Column, face: float = 0.0) -> Problems:
        """A shell that does not fit the column above z = `face`."""
        section = column.shape(0.0, 1.0)
        if isinstance(section, Box):
            yield from _too_narrow(units, self.diameter, 1.01 * math.hypot(column.size_x, column.size_y))
        elif self.diameter:
            yield from _too_narrow(units, self.diameter, column.size_x * (1.12 if section.octagonal else 1.0))
        if face + self.gap >= Cantilever(column).block_bottom:
            yield "gap", "leaves no column for the shell. Check its unit."
        if self.thickness > column.size_x / 10:
            yield "thickness", "is more than a tenth of the column's depth. Check its unit."

    def added_to(
        self, structure: Structure, materials: Materials, column: Column, face: float = 0.0
    ) -> Structure:
        """The structure with this shell, whose gap starts at z = `face`.

        The gap is confined as by a spiral of area t squared at a pitch of the gap, and no more than under
        the shell (Lubiewski, Silva and Chen 2006). It is too thin for dilating concrete to find that itself,
        as pressure is a mean over a far larger part of the column.
        """
        bottom = face + self.gap
        top = min(bottom + (self.length or math.inf), Cantilever(column).block_bottom)
        section, inside = column.shape(bottom, top), float(self.diameter or column.size_x)
        solids: tuple[Solid, ...]
        if isinstance(section, Box):
            solids = self.sleeves(
                materials, column, "column shell", ((0.0, 0.0, bottom), (0.0, 0.0, top)), inside
            )
        else:
            filled = Cylinder(inside, bottom, top) if self.diameter else section
            wall = replace(filled, diameter=inside + 2 * self.thickness, inner_diameter=inside)
            solids = (Solid("column shell", wall, materials.steel_named(self.steel)),)
        existing = structure.solids
        if self.diameter and isinstance(section, Cylinder):
            # Listed first, so that the column displaces it.
            grout = materials.concrete_named(self.concrete or column.concrete)
            existing = (Solid("column shell grout", Cylinder(inside, bottom, top), grout), *existing)
        pressure = self.pressure(materials, inside)
        zones = (
            ConfinedZone(Cylinder(inside, bottom, top) if self.diameter else section, pressure),
            ConfinedZone(
                column.shape(face, bottom), pressure * min(self.thickness / self.gap, 1.0), given=True
            ),
        )
        return replace(structure, solids=existing + solids, confined_zones=structure.confined_zones + zones)


class KneeJacket(Tube):
    """A round grouted jacket over the beam and the joint, mitred into an elbow at the knee."""

    diameter: Length
    """Inside diameter."""
    lip: Length
    """How far it reaches up the column from the beam's face."""
    gap: Length
    """Bare length of beam at the fixed end."""

    def misfits(self, units: UnitSystem, column: Column, beam: Beam, length: float) -> Problems:
        """A jacket that does not fit a knee whose beam is `length` long from the column's axis."""
        if column.diameter or not math.isclose(column.size_y, beam.width, rel_tol=ROUND_OFF):
            yield "", "needs a rectangular column as wide as the beam."
        yield from _too_narrow(
            units, self.diameter, 1.01 * math.hypot(beam.width, max(beam.depth, column.size_x))
        )
        outer = self.diameter / 2 + self.thickness
        if self.lip <= outer - beam.depth / 2:
            least = units.show(outer - beam.depth / 2, "length")
            yield "lip", f"must be more than {least}, to clear the beam's part of the jacket."
        if self.lip >= Cantilever(column).block_bottom:
            yield "lip", "covers the whole column. Check its unit."
        if length - self.gap <= outer:
            yield "gap", "leaves too little beam for the elbow."

    def added_to(
        self, structure: Structure, materials: Materials, column: Column, beam: Beam, length: float
    ) -> Structure:
        """The knee with this jacket."""
        axis, end, lip = -beam.depth / 2, length - self.gap, float(self.lip)
        path = ((0.0, 0.0, lip), (0.0, 0.0, axis), (end, 0.0, axis))
        radius = self.diameter / 2
        within = Box((-radius, -radius, axis - radius), (end, radius, lip))
        return replace(
            structure,
            solids=structure.solids + self.sleeves(materials, column, "jacket", path, self.diameter),
            confined_zones=(
                *structure.confined_zones,
                ConfinedZone(within, self.pressure(materials, self.diameter)),
            ),
        )
