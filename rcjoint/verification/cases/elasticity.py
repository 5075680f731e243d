"""Linear problems, which test the brick."""

import math
from dataclasses import replace

import numpy as np

from rcjoint.mesh.data import Mesh
from rcjoint.model.parts import Load, Stage, Structure, Support
from rcjoint.model.properties import ElasticProperties
from rcjoint.model.shapes import Box, Group, Point
from rcjoint.support.arrays import VOIGT, Floats
from rcjoint.verification.bench import Bench
from rcjoint.verification.blocks import along, block, concrete, cube, face, grid, jitter, tractions
from rcjoint.verification.findings import Check
from rcjoint.verification.registry import Evidence, case

SIDE = 300.0
MODULUS, POISSON = 30e3, 0.2
STRESS = np.array([[0.5, 0.3, -0.2], [0.3, -1.5, 0.4], [-0.2, 0.4, -0.8]])
"""MPa: too small to crack concrete."""
STRAIN = ((1 + POISSON) * STRESS - POISSON * np.trace(STRESS) * np.eye(3)) / MODULUS


def evenly_stressed() -> Structure:
    """A concrete cube under `STRESS`."""
    material = concrete(38.0, modulus=MODULUS, poisson=POISSON, shrinkage=0.0)
    return block(cube(SIDE), material, Stage("stress", tractions(cube(SIDE), STRESS)))


def _misfit(nodes: Floats, computed: Floats, exact: Floats) -> float:
    """The norm of the difference that no rigid motion explains, over that of the exact displacements."""
    turns = [np.cross(axis, nodes).ravel() for axis in np.eye(3)]
    rigid = np.column_stack([np.tile(np.eye(3), (len(nodes), 1)), *turns])
    difference = (computed - exact).ravel()
    left = difference - rigid @ np.linalg.lstsq(rigid, difference)[0]
    return float(np.linalg.norm(left) / np.linalg.norm(exact))


@case("patch", "known-answers")
def patch(bench: Bench) -> Evidence:
    """A cube of 27 randomly distorted bricks under all six stresses must carry them evenly, to rounding."""
    structure = evenly_stressed()
    mesh = grid(structure, cube(SIDE), (3, 3, 3), jitter(SIDE, 3))
    fields = bench.solve(structure, mesh).fields()
    exact = np.array([STRESS[i, j] for i, j in VOIGT])
    yield Check.small("error of stress", np.abs(fields.stress - exact).max() / np.abs(exact).max(), 1e-8)
    yield Check.small(
        "error of displacement", _misfit(mesh.nodes, fields.displacement, mesh.nodes @ STRAIN), 1e-8
    )


def _tip(bench: Bench, beam: Structure, mesh: Mesh, force: Point, **mechanics: str) -> float:
    loaded = replace(
        beam,
        stages=(Stage("load", (Load("tip", Group("end"), force),)),),
        supports=(Support("root", Group("start"), ("x", "y", "z")),),
    )
    return float(bench.solve(loaded, mesh, **mechanics).displacement[-1])


@case("straight-beam", "known-answers")
def straight_beam(bench: Bench) -> Evidence:
    """MacNeal and Harder's (1985) cantilever of six bricks under a unit load. Clamping its root costs any
    brick 1 to 2 %, so 3 % is allowed. The standard brick is shown to lock."""
    box = Box((0.0, 0.0, 0.0), (6.0, 0.2, 0.1))
    beam = block(box, ElasticProperties("beam", 1e7, 0.3))
    mesh = grid(beam, box, (6, 1, 1))
    for axis, (way, exact) in enumerate((("axial", 3.0e-5), ("strong way", 0.1081), ("weak way", 0.4321))):
        yield Check.near(f"tip displacement, {way}", exact, _tip(bench, beam, mesh, along(axis)), 0.03)
    yield Check.reported(
        "strong way, standard brick", 0.1081, _tip(bench, beam, mesh, along(1), brick="standard")
    )


@case("twisted-beam", "known-answers")
def twisted_beam(bench: Bench) -> Evidence:
    """Their cantilever that twists through 90 degrees, in 12 x 2 warped bricks."""

    def twist(nodes: Floats) -> Floats:
        turned = (nodes[:, 1] + 1j * nodes[:, 2]) * np.exp(0.5j * np.pi * nodes[:, 0] / 12)
        return np.column_stack([nodes[:, 0], turned.real, turned.imag])

    box = Box((0.0, -0.55, -0.16), (12.0, 0.55, 0.16))
    beam = block(box, ElasticProperties("beam", 29e6, 0.22))
    mesh = grid(beam, box, (12, 2, 1), twist)
    yield Check.near("tip displacement, along its width", 0.005424, _tip(bench, beam, mesh, along(2)), 0.03)
    yield Check.near("tip displacement, across it", 0.001754, _tip(bench, beam, mesh, along(1)), 0.03)


@case("convergence", "known-answers")
def convergence(bench: Bench) -> Evidence:
    """A cube stands under its own weight, on curved meshes of 5 and 10 bricks a side. Against the exact
    solution, the errors of energy and displacement must fall with the square of the brick size."""
    weight, box = 24e-6, cube(SIDE)
    ground = Load("ground", face(box, 2, -1), along(2, weight * SIDE**3))
    material = ElasticProperties("block", MODULUS, POISSON, weight)
    structure = block(box, material, Stage("weight", (ground,), self_weight=True))

    def bulge(nodes: Floats) -> Floats:
        return nodes + 0.08 * SIDE * np.sin(np.pi * nodes / SIDE).prod(axis=1, keepdims=True)

    errors = []
    for count in (5, 10):
        mesh = grid(structure, box, (count, count, count), bulge)
        results = bench.solve(structure, mesh)
        x, y, z = (mesh.nodes - [SIDE / 2, SIDE / 2, SIDE]).T
        exact = np.column_stack([-POISSON * z * x, -POISSON * z * y, (z**2 + POISSON * (x**2 + y**2)) / 2])
        energy = results.history("internal_work")[-1] / (weight**2 * SIDE**5 / (6 * MODULUS))
        errors.append(
            (abs(energy - 1), _misfit(mesh.nodes, results.fields().displacement, weight / MODULUS * exact))
        )
    for name, coarse, fine in zip(("energy", "displacement"), *errors, strict=True):
        yield Check.between(
            f"order of the error of {name}", 1.8, math.inf, math.log2(coarse / fine), expected=2.0
        )
