"""Cracks with known answers."""

from dataclasses import replace

import numpy as np

from rcjoint.model.parts import Meshing, Solid, Stage, Structure, Support
from rcjoint.model.properties import ElasticProperties
from rcjoint.model.shapes import Box
from rcjoint.verification import blocks
from rcjoint.verification.bench import Bench
from rcjoint.verification.blocks import Counts, along, face
from rcjoint.verification.closed_forms import hordijk_stress
from rcjoint.verification.findings import Check
from rcjoint.verification.registry import Evidence, case


def _dissipated(bench: Bench, counts: Counts, **mechanics: str) -> float:
    """The work of breaking a prism with one weaker layer of bricks, per area, over the fracture energy."""
    length, side = 180.0, 60.0
    box, material = Box((0.0, 0.0, 0.0), (length, side, side)), blocks.concrete(38.0, poisson=0.0)
    half = length / counts[0] / 2
    weak = Box((length / 2 - half, 0.0, 0.0), (length / 2 + half, side, side))
    stage = blocks.push(blocks.pulling(face(box, 0, 1), along(0)), 0.4, 200)
    prism = replace(
        blocks.block(box, material, stage),
        solids=(Solid("prism", box, material), Solid("weak", weak, replace(material, ft=0.9 * material.ft))),
        supports=(Support("guide", box, ("y", "z")), Support("end", face(box, 0, -1), ("x",))),
    )
    results = bench.solve(prism, blocks.grid(prism, box, counts), **mechanics)
    return float(results.history("external_work")[-1] / side**2 / material.fracture_energy)


@case("fracture-energy", "known-answers")
def fracture_energy(bench: Bench) -> Evidence:
    """A prism is pulled apart. On any mesh, the work must be the fracture energy times the section; summing
    it over 200 steps may cost 2 %. The cube root of the volume is shown to misjudge oblong bricks."""
    meshes = {
        "60 mm cubes": (3, 1, 1),
        "20 mm cubes": (9, 3, 3),
        "60 x 15 x 15 mm": (3, 4, 4),
        "12 x 60 x 30 mm": (15, 1, 2),
    }
    for name, counts in meshes.items():
        yield Check.near(f"work over Gf, {name}", 1.0, _dissipated(bench, counts), 0.02)
    yield Check.reported(
        "60 x 15 x 15 mm, cube-root band", 1.0, _dissipated(bench, (3, 4, 4), band_width="cube-root")
    )


@case("rotating-strain", "known-answers")
def rotating_strain(bench: Bench) -> Evidence:
    """Willam's test: a brick is pulled until it cracks, and then its strains xx, yy and xy grow as
    0.5 : 0.75 : 1, which turns their axes by 50 degrees. A rotating crack must give each principal
    strain the stress of Hordijk's curve, within the 2 % of ft that the curve's table may cost."""
    side, material = 100.0, blocks.concrete(38.0, poisson=0.0)
    # A softening brick would localise within itself. Two thin, stiff skins keep its strain even.
    box, cracking = Box((0.0, 0.0, -5.0), (side, side, side + 5.0)), side * material.ft / material.modulus
    actuators = tuple(blocks.straining(box, i, j) for i, j in ((0, 0), (1, 1), (0, 1)))
    path = ((cracking, 0.0, 0.0), (7 * cracking, 9 * cracking, 12 * cracking))
    brick = Structure(
        solids=(
            Solid("skins", box, ElasticProperties("skin", 1e9, 0.0)),
            Solid("brick", blocks.cube(side), material),
        ),
        meshing=Meshing(side),
        stages=(Stage("turn", actuators=actuators, path=path, steps=100),),
        supports=(*blocks.just_held(box), Support("guide", box, ("z",))),
    )
    results = bench.solve(
        brick, cracks="rotating", tension="hordijk", band_width="cube-root", tension_cutoff="constant"
    )
    strain, stress = (
        np.array(
            [
                getattr(results.fields(step), name)[results.mesh.solid.argmax()]
                for step in results.field_steps
            ],
            float,
        )
        for name in ("strain", "stress")
    )
    plane = [[0, 3], [3, 1]]
    values, axes = np.linalg.eigh(strain[:, plane] * [[1, 0.5], [0.5, 1]])
    in_axes = axes.mT @ stress[:, plane] @ axes / material.ft
    exact = hordijk_stress(material, side, values) / material.ft
    yield Check.small(
        "error of the first stress, over ft", np.abs(in_axes[:, 1, 1] - exact[:, 1]).max(), 0.02
    )
    yield Check.small(
        "error of the second stress, over ft", np.abs(in_axes[:, 0, 0] - exact[:, 0]).max(), 0.02
    )
    yield Check.small("shear on the strain's axes, over ft", np.abs(in_axes[:, 0, 1]).max(), 0.001)
