"""Blocks, their loads and their meshes, from which the benchmarks are built. N, mm, MPa."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import numpy as np

from rcjoint.mesh.data import Mesh
from rcjoint.mesh.embedding import embed
from rcjoint.mesh.hexahedron import CORNERS
from rcjoint.model import units
from rcjoint.model.bar_sizes import BarSection
from rcjoint.model.materials import Concrete, Steel
from rcjoint.model.parts import (
    Actuator,
    Bar,
    BarGroup,
    Grip,
    Load,
    Meshing,
    Solid,
    Stage,
    Structure,
    Support,
)
from rcjoint.model.properties import ConcreteProperties, Properties, SteelProperties
from rcjoint.model.shapes import Box, Point, Region, point
from rcjoint.support.arrays import Floats
from rcjoint.support.errors import InputError

Counts = tuple[int, int, int]


def _plausible(material: Concrete | Steel, name: str) -> None:
    for key, problem in material.implausible(units.system("N-mm")):
        raise InputError(f"{name}.{key}: {problem}")


def concrete(fc: float, **given: float) -> ConcreteProperties:
    """With the defaults, and the checks, that a model file would get."""
    _plausible(material := Concrete.model_validate({"fc": fc, **given}), "concrete")
    return material.properties("concrete")


def steel(fy: float) -> SteelProperties:
    _plausible(material := Steel.model_validate({"fy": fy}), "steel")
    return material.properties("steel")


def along(axis: int, size: float = 1.0) -> Point:
    return point(size * np.eye(3)[axis])


def face(box: Box, axis: int, side: int) -> Box:
    """The upper (`side` 1) or lower (-1) face across an axis."""
    bounds = np.array([box.lower, box.upper])
    bounds[:, axis] = bounds[int(side > 0), axis]
    return Box(point(bounds[0]), point(bounds[1]))


def cube(side: float) -> Box:
    return Box((0.0, 0.0, 0.0), (side, side, side))


def just_held(box: Box) -> tuple[Support, ...]:
    """Six restraints at three corners: they stop rigid motion and carry nothing of a balanced load."""
    (x, y, z), (far_x, far_y, _) = box.lower, box.upper
    return (
        Support("first corner", Box((x, y, z), (x, y, z)), ("x", "y", "z")),
        Support("second corner", Box((far_x, y, z), (far_x, y, z)), ("y", "z")),
        Support("third corner", Box((x, far_y, z), (x, far_y, z)), ("z",)),
    )


def tractions(box: Box, stress: Floats) -> tuple[Load, ...]:
    """The loads on all six faces that go with an even stress, shape (3, 3)."""
    sizes = box.extent
    return tuple(
        Load(
            f"face {side * (axis + 1)}",
            face(box, axis, side),
            point(side * stress[axis] * sizes.prod() / sizes[axis]),
        )
        for axis in range(3)
        for side in (-1, 1)
        if stress[axis].any()
    )


def straining(box: Box, i: int, j: int) -> Actuator:
    """Strains a cube: its displacement is the side times the strain ij, its load a face times the stress."""
    pairs = {(i, j), (j, i)}
    grips = [Grip(face(box, a, side), along(b, side)) for a, b in sorted(pairs) for side in (-1, 1)]
    return Actuator("xyz"[i] + "xyz"[j], tuple(grips))


def stressing(box: Box, ratios: Mapping[tuple[int, int], float]) -> Actuator:
    """Keeps a cube's stresses ij in these ratios: each is its ratio times the load over a face."""
    grips = [
        replace(grip, share=ratio)
        for (i, j), ratio in ratios.items()
        for grip in straining(box, i, j).grips
        if ratio
    ]
    return Actuator("stress", tuple(grips))


def pulling(region: Region, direction: Point) -> Actuator:
    return Actuator("pull", (Grip(region, direction),))


def push(actuator: Actuator, target: float, steps: int) -> Stage:
    return Stage("push", actuators=(actuator,), path=((target,),), steps=steps, fields_every=0)


def block(box: Box, material: Properties, *stages: Stage) -> Structure:
    """One brick, unless it is given a mesh, that is just held."""
    size = float(box.extent.max())
    return Structure((Solid("block", box, material),), Meshing(size), stages, supports=just_held(box))


def bar_group(name: str, lines: Iterable[tuple[Point, ...]], area: float, fy: float = 500.0) -> BarGroup:
    """Perfectly bonded bars, of `area` each."""
    return BarGroup(name, tuple(map(Bar, lines)), steel(fy), BarSection.of_area(area).diameter, area)


def grid(
    structure: Structure, box: Box, counts: Counts, warp: Callable[[Floats], Floats] | None = None
) -> Mesh:
    """Equal bricks that fill a box, with the nodes then moved by `warp`.

    The groups "start" and "end" are the faces across x. Each brick goes to the last solid that held it.
    """
    lines = [
        np.linspace(low, high, count + 1)
        for low, high, count in zip(box.lower, box.upper, counts, strict=True)
    ]
    nodes = np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1)
    number = np.arange(nodes[..., 0].size).reshape(nodes.shape[:3])
    nodes, (nx, ny, nz) = nodes.reshape(-1, 3), counts
    offsets = (CORNERS > 0).astype(int)
    bricks = np.column_stack([number[i : i + nx, j : j + ny, k : k + nz].ravel() for i, j, k in offsets])
    solid = np.zeros(len(bricks), int)
    for index, each in enumerate(structure.solids):
        assert isinstance(each.shape, Box)
        solid[each.shape.contains(nodes[bricks].mean(axis=1))] = index
    moved = warp(nodes) if warp else nodes
    whole = replace(structure, meshing=replace(structure.meshing, symmetry=False))
    groups = {"start": number[0].ravel(), "end": number[-1].ravel()}
    return Mesh(moved, bricks, solid, embed(whole, moved, bricks, solid), groups=groups)


def jitter(side: float, count: int) -> Callable[[Floats], Floats]:
    """Moves the nodes of a cube at random, by up to 30 % of a brick, and keeps its faces plane."""

    def warp(nodes: Floats) -> Floats:
        free = (nodes > 1e-9 * side) & (nodes < (1 - 1e-9) * side)
        return nodes + free * np.random.default_rng(1).uniform(-0.3, 0.3, nodes.shape) * side / count

    return warp
