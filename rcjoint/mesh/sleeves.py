"""Round jackets over rectangular members: layers of bricks grown outward from the members' faces."""

import numpy as np

from rcjoint.mesh import messages
from rcjoint.mesh.data import Bricks
from rcjoint.mesh.hexahedron import exposed_faces
from rcjoint.model.parts import Structure
from rcjoint.model.shapes import Point, Sleeve
from rcjoint.support.arrays import Floats, Ints
from rcjoint.support.errors import InputError


def wrap(structure: Structure, mesh: Bricks) -> Bricks:
    """Add a layer of bricks for each sleeve. Sleeves on one path wrap each other, the narrowest first."""
    paths: dict[tuple[Point, ...], list[tuple[float, int]]] = {}
    for index, solid in enumerate(structure.solids):
        if isinstance(solid.shape, Sleeve) and solid.material:
            paths.setdefault(solid.shape.path, []).append((solid.shape.diameter, index))
    if not paths:
        return mesh
    exposed = exposed_faces(mesh.bricks)
    nodes, bricks, solids = [mesh.nodes], [mesh.bricks], [mesh.solid]
    for path, layers in paths.items():
        diameter, index = min(layers)
        name = structure.solids[index].name
        faces = _covered(Sleeve(path, diameter), mesh.nodes, exposed)
        if not len(faces):
            raise InputError(f'solid "{name}": its sleeve has nothing to wrap')
        inner, faces = np.unique(faces, return_inverse=True)
        core, faces = mesh.nodes[inner], faces.reshape(-1, 4)
        if not (fits := Sleeve(path, diameter).contains(core, 1e-6)).all():
            where = messages.position(core[~fits][0], structure.meshing)
            raise InputError(f'solid "{name}": its sleeve is too narrow for what it wraps, at {where}')
        for diameter, index in sorted(layers):
            outer = sum(map(len, nodes)) + np.arange(len(core))
            nodes.append(_onto(Sleeve(path, diameter), core))
            bricks.append(np.hstack([inner[faces], outer[faces]]))
            solids.append(np.full(len(faces), index))
            inner = outer
    return Bricks(np.vstack(nodes), np.vstack(bricks), np.concatenate(solids), mesh.groups)


def _covered(sleeve: Sleeve, nodes: Floats, faces: Ints) -> Ints:
    """The faces inside the sleeve, but for those that close its ends."""
    middles = nodes[faces].mean(axis=1)
    inside = sleeve.contains(middles)
    for end, neighbour in (sleeve.path[:2], sleeve.path[:-3:-1]):
        inside &= np.abs((middles - end) @ _unit(np.subtract(neighbour, end))) > 1e-6
    return faces[inside]


def _unit(vector: Floats) -> Floats:
    return vector / np.linalg.norm(vector)


def _onto(sleeve: Sleeve, core: Floats) -> Floats:
    """Points on the faces of rectangular members, moved out onto the sleeve."""
    origin = np.array(sleeve.path[1], dtype=float)
    arms = [np.subtract(end, origin) for end in sleeve.path[::2]]
    first = _unit(arms[0])
    second = _unit(arms[1]) if len(arms) == 2 else np.cross(first, (0.0, 1.0, 0.0))
    directions = np.array([first, second])
    local, across = (core - origin) @ directions.T, core[:, 1] - origin[1]
    # Sections are scaled to the square [-1, 1]. At an elbow the mitre is then the joint's diagonal.
    half_depths = -local.min(axis=0)
    if len(arms) == 1:
        half_depths[0] = half_depths[1]
    scaled = local / half_depths
    depth = scaled.min(axis=1) if len(arms) == 2 else scaled[:, 1]
    width = across / np.abs(across).max()
    corner = np.arctan2(np.abs(across).max(), half_depths.max())
    angle = np.where(
        np.abs(width) >= np.abs(depth),
        np.sign(width) * (np.pi / 2 - depth * (np.pi / 2 - corner)),
        np.where(depth > 0, width * corner, np.pi - width * corner),
    )
    offset = sleeve.diameter / 2 * np.cos(angle)[:, None]
    if len(arms) == 1:
        local = np.hstack([local[:, :1], offset])
    else:
        # Along each arm, keep a point's share of the way from the mitre to the open end.
        lengths = np.linalg.norm(arms, axis=1)
        share = (scaled - depth[:, None]) / (lengths / half_depths - depth[:, None])
        local = offset + share * (lengths - offset)
    return origin + local @ directions + np.outer(sleeve.diameter / 2 * np.sin(angle), (0.0, 1.0, 0.0))
