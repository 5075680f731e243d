"""Tested stubs of concrete in a round steel tube, with the load on the concrete alone.

The model is the slice at mid-height: a core in a ring of steel bricks. No pressure is given: the tube is
stretched only by the swelling of the core. The two share their nodes and shorten alike, so bond may pass any
axial load to the tube, up to its yield. That suits a stub three diameters long, where a friction of 0.5 on a
hoop stress of 0.6 fy passes 0.9 of the tube's yield force by mid-height. It does not suit a greased tube.
"""

from dataclasses import replace

from rcjoint.model.parts import Actuator, Grip, Meshing, Solid, Stage, Structure, Support
from rcjoint.model.shapes import Box, Cylinder
from rcjoint.store.run_data import RunData
from rcjoint.support.arrays import Floats
from rcjoint.support.errors import InputError
from rcjoint.verification import blocks
from rcjoint.verification.bench import Bench
from rcjoint.verification.members import Member, Prediction, Row, TableForm

STRAIN, STEPS = 0.05, 100
"""A stub's strength is its largest load up to this shortening."""


def stub(diameter: float, wall: float, fy: float, fc: float) -> Structure:
    """One layer of bricks, half a diameter high."""
    height = diameter / 2
    core = Cylinder(diameter - 2 * wall, 0.0, height)
    tube = Cylinder(diameter, 0.0, height, inner_diameter=core.diameter)
    actuators = tuple(
        Actuator(name, (Grip(replace(shape, bottom=height), blocks.along(2, -1.0)),))
        for name, shape in (("core", core), ("tube", tube))
    )
    base = Box((-diameter, -diameter, 0.0), (diameter, diameter, 0.0))
    return Structure(
        solids=(Solid("core", core, blocks.concrete(fc)), Solid("tube", tube, blocks.steel(fy))),
        meshing=Meshing(height, True),
        stages=(
            Stage("push", actuators=actuators, path=((STRAIN * height,) * 2,), steps=STEPS, fields_every=0),
        ),
        supports=(Support("mirror", base, ("z",)), Support("centre", base, ("x",), "pinned")),
    )


def stub_curve(results: RunData) -> tuple[Floats, Floats]:
    """The shortening over the height, and the load of core and tube together in kN."""
    load = results.load + results.history("load:tube") if results.steps else results.load
    return results.displacement / results.structure.meshing.size, load / 1e3


def _model(row: Row) -> Structure:
    if row["wall_mm"] >= row["diameter_mm"] / 4:
        raise InputError("wall_mm: must be less than a quarter of diameter_mm.")
    return stub(row["diameter_mm"], row["wall_mm"], row["fy_MPa"], row["fc_MPa"])


def _predict(member: Member, bench: Bench) -> Prediction:
    results = member.solve(bench)
    return member.prediction(results, *stub_curve(results))


TUBES = TableForm(
    name="tubes",
    quantity="peak load",
    unit="kN",
    measured="peak_load_kN",
    texts=("specimen",),
    positive=("diameter_mm", "wall_mm", "fy_MPa", "fc_MPa", "peak_load_kN"),
    signed=(),
    optional=(),
    model=_model,
    predict=_predict,
)
