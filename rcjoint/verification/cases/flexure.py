"""Reinforced members in bending, against statics and a fibre section."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from rcjoint.model import Model
from rcjoint.model.parts import Actuator, Grip, Load, Meshing, Solid, Stage, Structure, Support
from rcjoint.model.properties import ElasticProperties
from rcjoint.model.shapes import Box
from rcjoint.verification import blocks
from rcjoint.verification.bench import Bench
from rcjoint.verification.blocks import along, face
from rcjoint.verification.closed_forms import hordijk_stress, parabola_stress
from rcjoint.verification.findings import Check
from rcjoint.verification.registry import Evidence, case

WIDTH, DEPTH, SLICE, AXIAL = 300.0, 500.0, 100.0, 600e3
LAYERS = {-200.0: 1500.0, 200.0: 600.0}
"""The steel's area at each height above the centre."""
FY = 450.0
CONCRETE = blocks.concrete(36.0, modulus=30e3, poisson=0.0, peak_strain=0.002, shrinkage=0.0)


def _fibre_moment(curvature: float) -> float:
    """Of 1,000 fibres, with the bottom in tension."""
    fibres = DEPTH * ((np.arange(1000) + 0.5) / 1000 - 0.5)
    heights = np.append(fibres, list(LAYERS))

    def forces(centre: float) -> np.ndarray:
        strain = centre - curvature * heights
        stress = hordijk_stress(CONCRETE, SLICE, strain) - parabola_stress(CONCRETE, SLICE, -strain)
        bars = np.clip(200e3 * strain[1000:], -FY, FY) * list(LAYERS.values())
        return np.append(stress[:1000] * WIDTH * DEPTH / 1000, bars)

    return float(-forces(brentq(lambda centre: forces(centre).sum() + AXIAL, -0.001, 0.02)) @ heights)


@case("section", "known-answers")
def section(bench: Bench) -> Evidence:
    """A slice of a 300 x 500 mm section, ten bricks deep, is bent under 600 kN. Its moment must be within
    2 % of a fibre calculation that is written from the published laws."""
    y, z = WIDTH / 2, DEPTH / 2
    box, plate = Box((0.0, -y, -z), (2 * SLICE, y, z)), Box((SLICE, -y, -z), (2 * SLICE, y, z))
    end = face(box, 0, 1)
    halves = replace(end, upper=(2 * SLICE, y, 0.0)), replace(end, lower=(2 * SLICE, -y, 0.0))
    couple = Actuator("couple", (Grip(halves[0], along(0)), Grip(halves[1], along(0, -1.0))))
    curvatures = {"cracked": 2e-6, "near yield": 7e-6, "crushing": 2.8e-5}
    groups = tuple(
        blocks.bar_group(
            f"layer {at}", [((0.0, side, at), (SLICE, side, at)) for side in (-100.0, 100.0)], area / 2, FY
        )
        for at, area in LAYERS.items()
    )
    structure = Structure(
        solids=(Solid("slice", box, CONCRETE), Solid("plate", plate, ElasticProperties("rigid", 3e8, 0.0))),
        meshing=Meshing(SLICE),
        stages=(
            Stage("axial", (Load("axial", end, along(0, -AXIAL)),)),
            blocks.push(couple, 3e-5 * SLICE * z, 60),
        ),
        bar_groups=groups,
        supports=(
            Support("mirror", face(box, 0, -1), ("x",)),
            *(replace(each, axes=each.axes[-2:]) for each in blocks.just_held(box)[::2]),
        ),
    )
    mesh = blocks.grid(structure, box, (2, 1, 10))
    results = bench.solve(
        structure, mesh, tension="hordijk", compression="parabolic", tension_stiffening=False
    )
    # The unequal steel bends the slice a little under the axial load alone.
    start = -np.polyfit(list(LAYERS), results.fields(0).bar_strain[::2], 1)[0]
    for name, curvature in curvatures.items():
        moment = results.curve.load_at((curvature - start) * SLICE * z) * z
        yield Check.near(f"moment, {name}", _fibre_moment(curvature) / 1e6, moment / 1e6, 0.02, "kN·m")


def _column() -> Model:
    return Model.from_dict(
        {
            "type": "column",
            "units": "N-mm",
            "concrete": {"fc": 35},
            "steel": {"fy": 450},
            "column": {
                "depth": 300,
                "height": 1200,
                "cover": 20,
                "bars": {"count": 8, "size": 16, "bond": "slip"},
                "hoops": {"size": 8, "spacing": 75},
            },
            "loading": {"axial_load": 300e3, "target": 18, "steps": 18, "fields_every": 0},
            "mesh": {"size": 75},
        }
    )


@case("balance", "known-answers")
def balance(bench: Bench) -> Evidence:
    """A column with slipping bars is pushed past yield. Its reactions must balance its loads, its internal
    work their work, and a half model the whole one, to a few times the solver's tolerance."""
    half, whole = (bench.run(_column(), {"mesh.symmetry": each}) for each in (True, False))
    last = half.steps[-1]

    def reaction(axis: str) -> float:
        return (
            sum(v for key, v in last.histories.items() if key.startswith("reaction:") and key.endswith(axis))
            / 1e3
        )

    yield Check.near("horizontal reactions", -last.load / 1e3, reaction(":x"), 0.01, "kN")
    yield Check.near("vertical reactions", half.structure.layout.axial_load / 1e3, reaction(":z"), 0.01, "kN")
    external, internal = (last.histories[name] / 1e6 for name in ("external_work", "internal_work"))
    yield Check.near("internal work", external, internal, 0.01, "kN·m")
    yield Check.near("load of the half model", whole.load[-1] / 1e3, last.load / 1e3, 0.01, "kN")


@case("stiff-bond", "known-answers")
def stiff_bond(bench: Bench) -> Evidence:
    """The same column, with a linear bond of 10⁶ MPa/mm, must respond as with perfect bond."""
    stiff = bench.run(_column(), {"mechanics.bond": "by-group", "column.bars.bond_stiffness": 1e6})
    perfect = bench.run(_column(), {"mechanics.bond": "perfect"})
    for sway in (6.0, 18.0):
        expected, computed = (each.curve.load_at(sway) / 1e3 for each in (perfect, stiff))
        yield Check.near(f"load at {sway:g} mm", expected, computed, 0.01, "kN")
