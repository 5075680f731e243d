"""From a structure to a checked mesh with its bars embedded."""

import numpy as np

from rcjoint.mesh import messages
from rcjoint.mesh.data import Bricks, Mesh
from rcjoint.mesh.embedding import embed
from rcjoint.mesh.extrusion import SNAP, extrude
from rcjoint.mesh.hexahedron import CORNERS, jacobians, volumes
from rcjoint.mesh.imported import check_conforming, import_bricks
from rcjoint.mesh.sleeves import wrap
from rcjoint.model.parts import Structure
from rcjoint.model.shapes import Box, Cylinder, Group, Sleeve
from rcjoint.support.arrays import Ints
from rcjoint.support.errors import InputError
from rcjoint.support.roundoff import ROUND_OFF


def build_mesh(structure: Structure) -> Mesh:
    """Mesh the solids in bricks, or read the user's own, and cut the bars at the bricks' faces."""
    meshing = structure.meshing
    _check_solids(structure)
    whole = import_bricks(structure, meshing.file) if meshing.file else extrude(structure)
    if not len(whole.bricks):
        raise InputError("solids: the openings leave nothing to mesh")
    whole = wrap(structure, whole)
    _check_jacobians(structure, whole)
    if meshing.file:
        check_conforming(structure, whole)
    kept = _compact(_halve(structure, whole) if meshing.symmetry else whole)
    groups = dict(kept.groups)
    for name in {solid.name for solid in structure.solids if solid.material} - set(groups):
        indices = [index for index, solid in enumerate(structure.solids) if solid.name == name]
        groups[name] = np.unique(kept.bricks[np.isin(kept.solid, indices)])
    return Mesh(
        nodes=kept.nodes,
        bricks=kept.bricks,
        solid=kept.solid,
        segments=embed(structure, kept.nodes, kept.bricks, kept.solid),
        half=meshing.symmetry,
        groups=dict(sorted(groups.items())),
        snap=0.0 if meshing.file else SNAP * meshing.size,
    )


def _check_solids(structure: Structure) -> None:
    if not any(solid.material and not isinstance(solid.shape, Sleeve) for solid in structure.solids):
        raise InputError("solids: there is no solid with a material")
    for solid in structure.solids:
        shape = solid.shape
        if isinstance(shape, Group) and not structure.meshing.file:
            raise InputError(f'solid "{solid.name}": a group can only be a solid of a mesh file')
        if isinstance(shape, Box) and not np.all(np.greater(shape.upper, shape.lower)):
            raise InputError(f'solid "{solid.name}": its box has no volume')
        if isinstance(shape, Cylinder) and (
            shape.top <= shape.bottom or shape.diameter <= shape.inner_diameter
        ):
            raise InputError(f'solid "{solid.name}": its cylinder has no volume')


def _check_jacobians(structure: Structure, mesh: Bricks) -> None:
    corners = mesh.nodes[mesh.bricks]
    bad = np.flatnonzero(~(jacobians(corners, CORNERS).min(axis=1) > 0.0))
    if len(bad):
        raise InputError(
            f"{structure.meshing.file or 'mesh'}: {len(bad)} bricks are inverted or flat, the first in "
            f'"{structure.solids[mesh.solid[bad[0]]].name}" '
            f"at {messages.position(corners[bad[0]].mean(axis=0), structure.meshing)}"
        )


def _halve(structure: Structure, mesh: Bricks) -> Bricks:
    """The bricks at y >= 0, with the nodes of the symmetry plane exactly on it."""
    nodes = mesh.nodes.copy()
    nodes[np.abs(nodes[:, 1]) < ROUND_OFF * np.ptp(nodes[mesh.bricks], axis=(0, 1)).max(), 1] = 0.0
    corners = nodes[mesh.bricks]
    kept, dropped = corners[:, :, 1].min(axis=1) >= 0.0, corners[:, :, 1].max(axis=1) <= 0.0
    if not np.all(kept | dropped):
        raise InputError("mesh.symmetry: bricks straddle the plane y = 0; set it to false")
    if structure.meshing.file and not dropped.any():
        # The user's mesh is already the half.
        return Bricks(nodes, mesh.bricks, mesh.solid, mesh.groups)
    # Mirror images may be separate solids, so compare materials.
    volume = volumes(corners)
    for material in {solid.material for solid in structure.solids if solid.material}:
        own = np.isin(
            mesh.solid, [i for i, solid in enumerate(structure.solids) if solid.material == material]
        )
        if not np.isclose(volume[own & kept].sum(), volume[own & dropped].sum(), rtol=1e-3):
            raise InputError(
                f'mesh.symmetry: the "{material.name}" solids are not symmetric about y = 0; set it to false'
            )
    return Bricks(nodes, mesh.bricks[kept], mesh.solid[kept], mesh.groups)


def _compact(mesh: Bricks) -> Bricks:
    """The same bricks without the nodes that none of them uses."""
    used, bricks = np.unique(mesh.bricks, return_inverse=True)
    groups: dict[str, Ints] = {
        name: np.flatnonzero(np.isin(used, nodes)) for name, nodes in mesh.groups.items()
    }
    return Bricks(mesh.nodes[used], bricks.reshape(-1, 8), mesh.solid.astype(np.int64), groups)
