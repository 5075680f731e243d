"""A model made only of general parts."""

from typing import Literal

from rcjoint.model.assembly import actuators
from rcjoint.model.fields import Length, Problems, plain
from rcjoint.model.parts import Layout, Meshing, Stage, Structure
from rcjoint.model.schema import Model
from rcjoint.model.shapes import Box, Group
from rcjoint.model.units import UnitSystem


class Custom(Model):
    """Solids, bars, supports and loads written by hand, on rcjoint's mesh or on your own.

    With `grips` it is pushed like any other type. Without, its `loads` grow under force control.
    The default brick is a quarter of the middle dimension of the first solid.
    """

    type: Literal["custom"] = "custom"
    """The joint type."""
    drift_length: Length | None = None
    """Displacement over this length is drift."""

    def misfits(self, units: UnitSystem) -> Problems:
        if not any(plain(solid.material) != "none" for solid in self.solids):
            yield (
                "solids",
                "is missing. Add a [[solids]] table; with a mesh file, it gives a group or box its material.",
            )
        if not self.supports and not self.beddings:
            yield "supports", "is missing. Add a [[supports]] table."
        for key in ("axial_load", "p_delta"):
            if getattr(self.loading, key):
                yield f"loading.{key}", "needs a joint type with a column. Use [[loads]]."
        if not self.grips and (self.loading.target or self.loading.cycles or self.loading.history):
            yield "grips", "is missing. Add a [[grips]] table to say where the displacement is applied."
        for index, solid in enumerate(self.solids):
            if solid.group and not self.mesh.file:
                yield f"solids.{index}.group", "needs a mesh.file to take the group from."

    def own_stages(self) -> tuple[str, ...]:
        return ("gravity", "push") if self.grips else ("gravity",)

    def expand(self) -> Structure:
        loading = self.loading
        stages: tuple[Stage, ...]
        if self.grips:
            stages = loading.stages((), actuators(self), self.drift_length)
        else:
            steps = loading.gravity_steps if self.stages else loading.steps
            stages = (
                Stage(
                    "gravity", self_weight=loading.self_weight, steps=steps, fields_every=loading.fields_every
                ),
            )
        layout = Layout(drift_length=self.drift_length and float(self.drift_length))
        return Structure(solids=(), meshing=Meshing(self._default_size()), stages=stages, layout=layout)

    def _default_size(self) -> float:
        shape = self.solids[0].region
        if isinstance(shape, Group):
            return 1.0  # A mesh file brings its own bricks.
        if isinstance(shape, Box):
            return sorted(high - low for low, high in zip(shape.lower, shape.upper, strict=True))[1] / 4
        return shape.diameter / 4
