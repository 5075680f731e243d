"""The user's own bricks, shared out among the structure's solids."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from rcjoint.mesh import messages
from rcjoint.mesh.data import Bricks
from rcjoint.mesh.hexahedron import exposed_faces
from rcjoint.mesh.search import BrickFinder
from rcjoint.model.meshfiles import read_mesh_file
from rcjoint.model.parts import Structure
from rcjoint.model.shapes import Group, Sleeve
from rcjoint.support import limits
from rcjoint.support.errors import InputError


def import_bricks(structure: Structure, file: str) -> Bricks:
    """Each brick goes to the last solid whose group lists it, or whose shape holds its middle."""
    source = read_mesh_file(file)
    limits.require("bricks", len(source.bricks), f"{file}: the number of bricks")
    nodes = source.points * structure.meshing.scale
    middles = nodes[source.bricks].mean(axis=1)
    assigned = np.full(len(middles), -1)
    for index, solid in enumerate(structure.solids):
        if isinstance(solid.shape, Sleeve):
            continue
        if isinstance(solid.shape, Group):
            own = source.bricks_of(solid.shape.name)
        elif not len(own := np.flatnonzero(solid.shape.contains(middles))):
            low, high = (
                messages.position(p, structure.meshing) for p in (nodes.min(axis=0), nodes.max(axis=0))
            )
            raise InputError(
                f'solid "{solid.name}": it holds no brick of {file}, which spans {low} to {high}'
            )
        assigned[own] = index
    if (left := assigned < 0).any():
        raise InputError(
            f"{file}: {left.sum()} bricks belong to no solid, the first at "
            f"{messages.position(middles[left][0], structure.meshing)}"
        )
    kept = np.array([solid.material is not None for solid in structure.solids])[assigned]
    groups = {name: source.nodes_of(name) for name in source.groups}
    return Bricks(nodes, source.bricks[kept], assigned[kept], groups)


def check_conforming(structure: Structure, mesh: Bricks) -> None:
    """Refuse bricks that look joined and would be solved as cut apart. A slit of matching faces stays."""
    _check_joined(structure, mesh)
    faces = mesh.nodes[exposed_faces(mesh.bricks)]
    middles, normals = faces.mean(axis=1), np.cross(faces[:, 2] - faces[:, 0], faces[:, 3] - faces[:, 1])
    nudges = 1e-3 * normals / np.sqrt(np.linalg.norm(normals, axis=1, keepdims=True))
    alone = KDTree(middles).query(middles, k=[2])[0][:, 0] > np.linalg.norm(nudges, axis=1)
    buried = alone & (BrickFinder(mesh.nodes, mesh.bricks).locate(middles + nudges).host >= 0)
    if buried.any():
        raise InputError(
            f"{structure.meshing.file}: bricks overlap or meet without sharing whole faces, as at "
            f"{messages.position(middles[buried][0], structure.meshing)}"
        )


def _check_joined(structure: Structure, mesh: Bricks) -> None:
    links = (np.repeat(mesh.bricks[:, 0], 8), mesh.bricks.ravel())
    graph = coo_array((np.ones(mesh.bricks.size), links), shape=(len(mesh.nodes),) * 2)
    used = np.unique(mesh.bricks)
    body, points = connected_components(graph, directed=False)[1][used], mesh.nodes[used]
    twins = KDTree(points).query_pairs(1e-6 * np.ptp(points, axis=0).max(), output_type="ndarray")
    apart = twins[body[twins[:, 0]] != body[twins[:, 1]]]
    if len(apart):
        raise InputError(
            f"{structure.meshing.file}: its bodies touch without sharing nodes, as at "
            f"{messages.position(points[apart[0, 0]], structure.meshing)}; merge the coincident nodes"
        )
