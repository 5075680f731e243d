"""The bricks of one family of materials."""

from dataclasses import dataclass, fields

import numpy as np

from rcjoint.arrays import Floats, Ints, Records
from rcjoint.constitutive.families import make_points
from rcjoint.constitutive.points import Damage
from rcjoint.elements.base import Elements, node_dofs
from rcjoint.elements.brick_types import BRICKS
from rcjoint.elements.sites import describe_sites
from rcjoint.mesh.data import Mesh
from rcjoint.model.parts import Structure
from rcjoint.model.properties import ElasticProperties, Properties, SteelProperties
from rcjoint.runtime import kernel, prange, routine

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
        whole = cls(*(np.zeros((count, 6)) for _ in range(3)), np.zeros(count), np.zeros(count))
        for bricks in sets:
            part = bricks.values()
            for field in fields(cls):
                getattr(whole, field.name)[bricks.index] = getattr(part, field.name)
        return whole


class Bricks(Elements):
    def __init__(self, structure: Structure, mesh: Mesh, index: Ints) -> None:
        self.index = index
        self.dofs = node_dofs(mesh.bricks[index].astype(np.int64))
        used, material = np.unique(mesh.solid[index], return_inverse=True)
        solids = [structure.solids[i] for i in used]
        materials = [solid.material for solid in solids if solid.material is not None]
        self._points = make_points(
            materials, describe_sites(structure, mesh, index, material), structure.mechanics
        )

        # Extruded meshes repeat few shapes, so their operators stay in the processor's cache.
        corners = mesh.nodes[mesh.bricks[index]]
        corners = corners - corners[:, :1]
        poisson = np.array([_bending_poisson(each) for each in materials])[material]
        key = np.column_stack([corners.reshape(-1, 24) / np.abs(corners).max(), poisson]).round(12) + 0.0
        _, first, self._shape = np.unique(key, axis=0, return_index=True, return_inverse=True)
        operators = BRICKS[structure.mechanics.brick](corners[first], poisson[first])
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
        _nodal_forces(self._operator, self._shape, self._volume, self._stress.reshape(-1, 48), self._forces)
        scatter(self.dofs, self._forces, forces)

    def matrices(self, u: Floats) -> Floats:
        self._find_strain(u)
        tangent, matrices = np.empty((len(self._strain), 6, 6)), np.empty((len(self.dofs), 24, 24))
        self._points.tangent(self._strain, tangent)
        tangent[self._ghosts] = GHOST_MODULUS * np.eye(6)
        _stiffness(
            self._operator, self._shape, self._volume, tangent, np.empty((len(self.dofs), 6, 24)), matrices
        )
        return matrices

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


@kernel
def _nodal_forces(operator: Floats, shape: Ints, volume: Floats, stress: Floats, out: Floats) -> None:
    for e in prange(len(shape)):
        s = shape[e]
        for k in range(24):
            out[e, k] = 0.0
        for p in range(8):
            weight = volume[e, p]
            for k in range(24):
                total = 0.0
                for i in range(6):
                    total += operator[s, 6 * p + i, k] * stress[e, 6 * p + i]
                out[e, k] += weight * total


@kernel
def _stiffness(
    operator: Floats, shape: Ints, volume: Floats, tangent: Floats, work: Floats, out: Floats
) -> None:
    for e in prange(len(shape)):
        s = shape[e]
        for a in range(24):
            for b in range(24):
                out[e, a, b] = 0.0
        for p in range(8):
            for i in range(6):
                for b in range(24):
                    total = 0.0
                    for j in range(6):
                        total += tangent[8 * e + p, i, j] * operator[s, 6 * p + j, b]
                    work[e, i, b] = volume[e, p] * total
            for a in range(24):
                for b in range(24):
                    total = 0.0
                    for i in range(6):
                        total += operator[s, 6 * p + i, a] * work[e, i, b]
                    out[e, a, b] += total
