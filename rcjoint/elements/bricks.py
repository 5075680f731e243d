"""The bricks of one family of materials."""

from dataclasses import dataclass, fields

import numpy as np

from rcjoint.constitutive.families import family_of
from rcjoint.constitutive.points import Damage
from rcjoint.constitutive.rotating_crack.points import RotatingCrack
from rcjoint.elements.base import Elements, node_dofs, scatter
from rcjoint.elements.crack_forces import crack_forces
from rcjoint.elements.sites import describe_sites
from rcjoint.mesh.data import Mesh
from rcjoint.model.methods import BRICKS
from rcjoint.model.parts import Structure
from rcjoint.support.arrays import Floats, Ints, Records, aligned_zeros
from rcjoint.support.runtime import kernel, prange, threads
from rcjoint.support.simd import combine_rows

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
        family = family_of(materials, structure.mechanics)

        # Extruded meshes repeat few shapes. In order of shape, their operators stay in the processor's cache.
        corners = mesh.nodes[mesh.bricks[index]]
        corners = corners - corners[:, :1]
        poisson = np.array([family.bending_poisson(each) for each in materials])[material]
        key = np.column_stack([corners.reshape(-1, 24) / np.abs(corners).max(), poisson]).round(12) + 0.0
        _, first, shape = np.unique(key, axis=0, return_index=True, return_inverse=True)
        operators = BRICKS.load(structure.mechanics.brick)(corners[first], poisson[first])
        order = np.argsort(shape, kind="stable")
        self._shape, index, material = shape[order], index[order], material[order]

        self.index, self.dofs = index, node_dofs(mesh.bricks[index].astype(np.int64))
        sites = describe_sites(structure, mesh, index, material)
        self._points = family(materials, sites, structure.mechanics)
        self._to_strain, self._to_forces = (
            aligned_zeros((len(first), 24, 48)),
            aligned_zeros((len(first), 48, 24)),
        )
        self._to_strain[:] = operators.strain.reshape(-1, 48, 24).mT
        self._to_forces[:] = (operators.volume[:, :, None, None] * operators.strain).reshape(-1, 48, 24)
        self._volume = operators.volume[self._shape]
        self.unit_weight = np.array([each.unit_weight for each in materials])[material]
        self.active_from = np.array([solid.active_from for solid in solids])[material]
        self._active = np.zeros(len(index), bool)
        self._birth = np.zeros((len(index), 24))
        self._committed = np.zeros((2, 8 * len(index), 6))
        self._ghosts = np.zeros(0, int)
        self._strain, self._stress = np.zeros((2, 8 * len(index), 6))
        self._moved, self._forces = aligned_zeros((2, len(index), 24))
        self._tangent, self._matrices = np.empty((8 * len(index), 6, 6)), aligned_zeros((len(index), 24, 24))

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
        strain = self._strain.reshape(-1, 48)
        _strains(self._to_strain, self._shape, self.dofs, self._birth, u, self._moved, strain)
        if not len(self._ghosts):
            return self._strain[:0]
        ghost_strain = self._strain[self._ghosts]
        self._strain[self._ghosts] = 0.0
        return ghost_strain

    def begin(self, u: Floats, share: float) -> None:
        self._find_strain(u)
        self._points.begin(self._strain)

    def _in_one_pass(self, u: Floats, stress: Floats) -> bool:
        """Fill the forces, and `stress` unless it is empty, if `crack_forces` serves these bricks."""
        if type(self._points) is not RotatingCrack or len(self._ghosts):
            return False
        given = (*self._points.batched, self._to_strain, self._volume, self._shape, self.dofs, self._birth)
        crack_forces(*given, u, self._forces, stress)
        return True

    def add_forces(self, u: Floats, forces: Floats) -> None:
        if not self._in_one_pass(u, self._stress[:0]):
            ghost_strain = self._find_strain(u)
            self._points.stress(self._strain, self._stress)
            self._stress[self._ghosts] = GHOST_MODULUS * ghost_strain
            _nodal_forces(self._to_forces, self._shape, self._stress.reshape(-1, 48), self._forces)
        scatter(self.dofs, self._forces, forces)

    def matrices(self, u: Floats, blur: float) -> Floats:
        self._find_strain(u)
        self._points.tangent(self._strain, self._tangent, blur)
        self._tangent[self._ghosts] = GHOST_MODULUS * np.eye(6)
        scratch = aligned_zeros((threads(), 48, 24))
        _stiffness(self._to_strain, self._to_forces, self._shape, self._tangent, scratch, self._matrices)
        return self._matrices

    def commit(self, u: Floats) -> float:
        if self._in_one_pass(u, self._stress):
            self._find_strain(u)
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


@kernel
def _strains(
    operator: Floats, shape: Ints, dofs: Ints, birth: Floats, u: Floats, moved: Floats, out: Floats
) -> None:
    for e in prange(len(dofs)):
        for k in range(24):
            moved[e, k] = u[np.uint64(dofs[e, k])] - birth[e, k]
        combine_rows(moved[e], operator[shape[e]], out[e], 48)


@kernel
def _nodal_forces(operator: Floats, shape: Ints, stress: Floats, out: Floats) -> None:
    for e in prange(len(shape)):
        combine_rows(stress[e], operator[shape[e]], out[e], 24)


@kernel
def _stiffness(
    to_strain: Floats, to_forces: Floats, shape: Ints, tangent: Floats, scratch: Floats, out: Floats
) -> None:
    for share in prange(len(scratch)):
        stress = scratch[share]
        for e in range(share, len(shape), len(scratch)):
            for p in range(8):
                of_point = to_forces[shape[e], 6 * p : 6 * p + 6]
                for i in range(6):
                    combine_rows(tangent[8 * e + p, i], of_point, stress[6 * p + i], 24)
            for k in range(24):
                combine_rows(to_strain[shape[e], k], stress, out[e, k], 24)
