"""The bricks of one family of materials."""

from dataclasses import dataclass, fields

import numpy as np

from rcjoint.arrays import Floats, Ints, Records
from rcjoint.constitutive.families import make_points
from rcjoint.constitutive.points import Damage
from rcjoint.constitutive.tensors import Tensor, affine, tensor
from rcjoint.elements.base import Elements, node_dofs
from rcjoint.elements.brick_types import BRICKS
from rcjoint.elements.sites import describe_sites
from rcjoint.mesh.data import Mesh
from rcjoint.model.parts import Structure
from rcjoint.model.properties import ElasticProperties, Properties, SteelProperties
from rcjoint.runtime import formula, kernel, prange, routine

GHOST_MODULUS = 1e-2
"""MPa. Bricks that are not cast yet follow the structure with this stiffness."""


@dataclass(frozen=True)
class BrickValues:
    """As in `Fields`."""

    strain: Floats
    stress: Floats
    crack_strain: Floats
    crack_width: Floats
    crushing: Floats

    @classmethod
    def gather(cls, count: int, sets: "list[Bricks]") -> "BrickValues":
        """The committed values of all `count` bricks of a mesh."""
        strain, stress, crack_strain = np.zeros((3, count, 6))
        whole = cls(strain, stress, crack_strain, np.zeros(count), np.zeros(count))
        for bricks in sets:
            part = bricks.values()
            for field in fields(cls):
                getattr(whole, field.name)[bricks.index] = getattr(part, field.name)
        return whole


class Bricks(Elements):
    def __init__(self, structure: Structure, mesh: Mesh, index: Ints) -> None:
        used, material = np.unique(mesh.solid[index], return_inverse=True)
        solids = [structure.solids[i] for i in used]
        materials = [solid.material for solid in solids if solid.material is not None]

        # Extruded meshes repeat few shapes. In order of shape, their operators stay in the processor's cache.
        corners = mesh.nodes[mesh.bricks[index]]
        corners = corners - corners[:, :1]
        poisson = np.array([_bending_poisson(each) for each in materials])[material]
        key = np.column_stack([corners.reshape(-1, 24) / np.abs(corners).max(), poisson]).round(12) + 0.0
        _, first, shape = np.unique(key, axis=0, return_index=True, return_inverse=True)
        operators = BRICKS[structure.mechanics.brick](corners[first], poisson[first])
        order = np.argsort(shape, kind="stable")
        self._shape, index, material = shape[order], index[order], material[order]

        self.index, self.dofs = index, node_dofs(mesh.bricks[index].astype(np.int64))
        sites = describe_sites(structure, mesh, index, material)
        self._points = make_points(materials, sites, structure.mechanics)
        self._operator = np.ascontiguousarray(operators.strain.reshape(-1, 48, 24))
        self._transposed = np.ascontiguousarray(self._operator.mT)
        self._volume = operators.volume[self._shape]
        self.unit_weight = np.array([each.unit_weight for each in materials])[material]
        self.active_from = np.array([solid.active_from for solid in solids])[material]
        self._active = np.zeros(len(index), bool)
        self._birth = np.zeros((len(index), 24))
        self._strain, self._stress = np.zeros((2, 8 * len(index), 6))
        self._committed = np.zeros((2, 8 * len(index), 6))
        self._forces = np.zeros((len(index), 24))
        self._tangent, self._matrices = np.empty((8 * len(index), 6, 6)), np.empty((len(index), 24, 24))
        self._ghosts = np.zeros(0, int)

    @property
    def volume(self) -> Floats:
        """(bricks, 8) the volume of the point nearest each node."""
        return self._volume

    def start_stage(self, index: int, u: Floats) -> None:
        born = (self.active_from <= index) & ~self._active
        self._birth[born] = u[self.dofs[born]]
        self._committed[:, np.repeat(born, 8)] = 0.0
        self._active |= born
        self._ghosts = np.flatnonzero(np.repeat(~self._active, 8))

    def _find_strain(self, u: Floats) -> Floats:
        """Fill the strain, which is zero for the material in ghosts. Returns the ghosts' own."""
        _strains(self._transposed, self._shape, self.dofs, self._birth, u, self._strain.reshape(-1, 48))
        ghost_strain = self._strain[self._ghosts]
        self._strain[self._ghosts] = 0.0
        return ghost_strain

    def begin(self, u: Floats, share: float) -> None:
        self._find_strain(u)
        self._points.begin(self._strain)

    def add_forces(self, u: Floats, forces: Floats) -> None:
        ghost_strain = self._find_strain(u)
        self._points.stress(self._strain, self._stress)
        self._stress[self._ghosts] = GHOST_MODULUS * ghost_strain
        _nodal_forces(self._operator, self._shape, self._volume, self._stress, self._forces)
        scatter(self.dofs, self._forces, forces)

    def matrices(self, u: Floats) -> Floats:
        self._find_strain(u)
        self._points.tangent(self._strain, self._tangent)
        self._tangent[self._ghosts] = GHOST_MODULUS * np.eye(6)
        _stiffness(self._operator, self._shape, self._volume, self._tangent, self._matrices)
        return self._matrices

    def commit(self, u: Floats) -> float:
        self._points.commit(self._strain)
        strain, stress = self._committed
        work = np.einsum("pi,pi->p", stress + self._stress, self._strain - strain) @ self._volume.ravel() / 2
        strain[:], stress[:] = self._strain, self._stress
        return float(work)

    def state(self) -> dict[str, Records]:
        return {
            "points": self._points.state,
            "committed": self._committed,
            "birth": self._birth,
            "active": self._active,
        }

    def values(self) -> BrickValues:
        damage: Damage = self._points.damage()
        weights = (self._volume / self._volume.sum(axis=1, keepdims=True))[:, None, :]
        strain, stress = self._committed
        tensors = [(weights @ each.reshape(-1, 8, 6))[:, 0] for each in (strain, stress, damage.crack_strain)]
        scalars = [
            (weights @ each.reshape(-1, 8, 1)).ravel() for each in (damage.crack_width, damage.crushing)
        ]
        return BrickValues(*tensors, *scalars)


def _bending_poisson(material: Properties) -> float:
    """The lateral strain that a brick's bending modes carry along: none for cracks, all for plastic flow."""
    if isinstance(material, ElasticProperties):
        return material.poisson
    return 0.499 if isinstance(material, SteelProperties) else 0.0


@routine
def scatter(dofs: Ints, values: Floats, total: Floats) -> None:
    """Add each block's values to the global vector."""
    for block in range(len(dofs)):
        for k in range(dofs.shape[1]):
            total[dofs[block, k]] += values[block, k]


@kernel
def _strains(transposed: Floats, shape: Ints, dofs: Ints, birth: Floats, u: Floats, out: Floats) -> None:
    for e in prange(len(dofs)):
        s = shape[e]
        for row in range(48):
            out[e, row] = 0.0
        for node in range(8):
            k = 3 * node
            first = dofs[e, k]
            x, y, z = u[first] - birth[e, k], u[first + 1] - birth[e, k + 1], u[first + 2] - birth[e, k + 2]
            for row in range(48):
                out[e, row] += (
                    transposed[s, k, row] * x + transposed[s, k + 1, row] * y + transposed[s, k + 2, row] * z
                )


@formula
def _combination(factors: Tensor, rows: Floats, first: int, column: int) -> float:
    """Of six rows, in one column."""
    total = 0.0
    for i in range(6):
        total += factors[i] * rows[first + i, column]
    return total


@kernel
def _nodal_forces(operator: Floats, shape: Ints, volume: Floats, stress: Floats, out: Floats) -> None:
    for e in prange(len(shape)):
        s = shape[e]
        for k in range(24):
            out[e, k] = 0.0
        for p in range(8):
            forces = affine(volume[e, p], tensor(stress[8 * e + p]), 0.0)
            for k in range(out.shape[1]):
                out[e, k] += _combination(forces, operator[s], 6 * p, k)


@kernel
def _stiffness(operator: Floats, shape: Ints, volume: Floats, tangent: Floats, out: Floats) -> None:
    for e in prange(len(shape)):
        rows, stress = operator[shape[e]], np.empty((48, 24))
        for p in range(8):
            for i in range(6):
                d = affine(volume[e, p], tensor(tangent[8 * e + p, i]), 0.0)
                for k in range(rows.shape[1]):
                    stress[6 * p + i, k] = _combination(d, rows, 6 * p, k)
        np.dot(rows.T, stress, out[e])
