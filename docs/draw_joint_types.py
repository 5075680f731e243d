"""Draws joint-types.md's and the app's pictures: the far half of each mesh, behind half of its cage."""

from itertools import pairwise
from pathlib import Path

import numpy as np
from PIL import Image

import rcjoint
from rcjoint.app.gallery import TYPES
from rcjoint.app.routes import STATIC
from rcjoint.mesh import build_mesh
from rcjoint.mesh.hexahedron import FACES
from rcjoint.model.parts import Solid, Structure
from rcjoint.post.scenes.offscreen import render
from rcjoint.post.scenes.scene import Layer, Scene

MAT = {"size": "#3", "spacing": 12, "cross_spacing": 24}
GIRDER = {"length": 100, "webs": 4, "web": 5, "soffit": 4.5, "deck": 4.5, "cover": 0.75}
SLAB = {"thickness": 120, "overhang": 800, "cover": 20, "top": {"size": "D10", "spacing": 200}}
STUBS = {"width": 300, "depth": 400, "length": 950, "cover": 30, "stirrups": {"size": "D10", "spacing": 150}}
PICTURES = {
    "tee": ("peer-a2", {"column.octagonal": True}),
    "opening": ("timosidis-a3", {}),
    "box-girder": ("timosidis-a1", {"beam.hollow": {"flange": 60, "web": 80}, "beam.stirrups.legs": 2}),
    "superstructure": ("peer-a2", {"superstructure": GIRDER | {"soffit_bars": MAT, "deck_bars": MAT}}),
    "floor": ("interior", {"slab": SLAB, "transverse_beams": STUBS}),
    "retrofit": ("lubiewski-2", {}),
    "knee": ("knee", {"shell": None}),
    "knee-jacketed": ("knee-jacketed", {}),
    "bent": ("bent", {}),
    "footing": ("timosidis-b1", {}),
    "exterior": ("exterior", {}),
    "interior": ("interior", {}),
    "column": ("column", {}),
    "beam": ("beam", {}),
    "custom": ("custom", {}),
}
MATERIALS = {"concrete": (0.88, 0.87, 0.83), "steel": (0.35, 0.55, 0.75), "elastic": (0.6, 0.6, 0.63)}
ADDED_CONCRETE = (0.93, 0.83, 0.62)
MAIN_BARS, JOINT_BARS, OTHER_BARS = (0.7, 0.15, 0.12), (0.1, 0.5, 0.3), (0.3, 0.33, 0.4)


def colour(solid: Solid) -> tuple[float, float, float]:
    if solid.material is None or solid.material.kind != "concrete":
        return MATERIALS[solid.material.kind if solid.material else "concrete"]
    return ADDED_CONCRETE if solid.name.endswith(("jacket", "grout")) else MATERIALS["concrete"]


def bricks(structure: Structure) -> list[Layer]:
    mesh = build_mesh(structure)
    faces = mesh.bricks[:, FACES].reshape(-1, 4)
    _, first, counts = np.unique(np.sort(faces, axis=1), axis=0, return_index=True, return_counts=True)
    outer = first[counts == 1]
    points = mesh.nodes[faces[outer]].reshape(-1, 3)
    quads = np.arange(len(points)).reshape(-1, 4)
    colours = np.array([colour(solid) for solid in structure.solids])[mesh.solid[outer // len(FACES)]]
    edges = np.stack([quads, np.roll(quads, -1, axis=1)], axis=2).reshape(-1, 2)
    return [
        Layer(points, quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3), np.repeat(colours, 4, axis=0)),
        Layer(points, edges, np.full(3, 0.35)),
    ]


def cage(structure: Structure) -> list[Layer]:
    layers = []
    for group in structure.bar_groups:
        legs = np.array([leg for bar in group.bars for leg in pairwise(bar.points)])
        points = legs[legs[:, :, 1].min(axis=1) <= 0].reshape(-1, 3)
        points[:, 1] = points[:, 1].clip(max=0.0)
        main, in_joint = group.role in ("column", "beam"), group.role.startswith("joint")
        tint = np.array(MAIN_BARS if main else JOINT_BARS if in_joint else OTHER_BARS)
        radius = np.full(len(points), 0.3 * group.diameter)
        layers.append(Layer(points, np.arange(len(points)).reshape(-1, 2), tint, radius=radius))
    return layers


def main() -> None:
    structures = [rcjoint.load(name, keys).structure() for name, keys in PICTURES.values()]
    scenes = [Scene((*bricks(each), *cage(each)), (0.2, -1.0, 0.22), (1700, 1700)) for each in structures]
    for name, pixels in zip(PICTURES, render(scenes), strict=True):
        image = Image.fromarray(pixels).convert("RGB")
        image.thumbnail((680, 480), Image.Resampling.LANCZOS)
        image.quantize(64).save(Path(__file__).parent / "images" / f"type-{name}.png", optimize=True)
        if name in TYPES:
            image.thumbnail((440, 300), Image.Resampling.LANCZOS)
            image.save(STATIC / "gallery" / f"{name}.webp", quality=80)


if __name__ == "__main__":
    main()
