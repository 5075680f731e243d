"""The joint check of EN 1998-2:2005, as given by Timosidis, Megalooikonomou and Pantazopoulou (2015).

x runs along the beam, y across it and z along the column.
"""

import math
from dataclasses import dataclass

from rcjoint.design.equations.stresses import shear_at_tension

OVERSTRENGTH = 1.35
CONCRETE_FACTOR = 1.5
STEEL_FACTOR = 1.15
LEVER = 0.9
"""Lever arm over depth, of both members."""


def characteristic_tension(fck: float) -> float:
    """f_ctk,0.05: 0.7 times the mean tensile strength."""
    return 0.7 * (0.3 * fck ** (2 / 3) if fck <= 50 else 2.12 * math.log(1 + (fck + 8) / 10))


def equivalent_side(diameter: float) -> float:
    """b_c = h_c of a round column (eq. 3)."""
    return 0.9 * diameter


@dataclass(frozen=True)
class EurocodeJoint:
    """A joint, with every quantity of the check as a property."""

    column_width: float
    column_depth: float
    beam_width: float
    beam_depth: float
    column_steel: float
    column_fy: float
    joint_fy: float
    fck: float
    fctk: float
    axial: float
    beam_shear: float = 0.0
    beam_axial: float = 0.0
    lateral_prestress: float = 0.0
    """A force across the beam, within the column's depth."""
    lateral_steel: float = 0.0

    @property
    def fcd(self) -> float:
        return self.fck / CONCRETE_FACTOR

    @property
    def fctd(self) -> float:
        return self.fctk / CONCRETE_FACTOR

    @property
    def fsy(self) -> float:
        return self.joint_fy / STEEL_FACTOR

    @property
    def width(self) -> float:
        """b_j (eqs. 1 and 2)."""
        return min(self.beam_width, self.column_width + 0.5 * self.column_depth)

    @property
    def vertical_shear(self) -> float:
        """V_jz (eq. 4). The paper's appendix B prints a plus sign before V_b, but subtracts it."""
        return max(OVERSTRENGTH * 0.5 * self.column_steel * self.column_fy - self.beam_shear, 0.0)

    @property
    def horizontal_shear(self) -> float:
        """V_jx (eq. 5)."""
        return self.vertical_shear * self.column_depth / self.beam_depth

    @property
    def vertical_force(self) -> float:
        """N_jz (eq. 6)."""
        return 0.5 * self.axial * self.column_width / self.width

    @property
    def shear_stress(self) -> float:
        """v_j (eq. A.1)."""
        return self.vertical_shear / (self.width * LEVER * self.beam_depth)

    @property
    def n_x(self) -> float:
        return self.beam_axial / (self.width * self.beam_depth)

    @property
    def n_z(self) -> float:
        return self.vertical_force / (self.width * self.column_depth)

    @property
    def cracking_stress(self) -> float:
        """v_j,cr (eqs. A.8 and A.9)."""
        return min(shear_at_tension(self.fctd, self.n_z, self.n_x), 1.5 * self.fctd)

    @property
    def confinement_factor(self) -> float:
        """alpha_c. n_y is taken on the face that it acts on, h_b h_c, where the paper prints b_j h_c."""
        pressure = (self.lateral_prestress + 300.0 * self.lateral_steel) / (
            self.beam_depth * self.column_depth
        )
        return min(1 + 2 * pressure / self.fcd, 1.5)

    @property
    def _strut(self) -> float:
        return 0.5 * 0.6 * (1 - self.fck / 250) * self.fcd

    @property
    def crushing_stress(self) -> float:
        """v_j,Rd (eq. A.10)."""
        return self.confinement_factor * self._strut

    @property
    def least_ratio(self) -> float:
        """rho_min (eqs. A.3 and A.4)."""
        return self.fctd / self.fsy

    @property
    def most_ratio(self) -> float:
        """rho_max (eqs. A.5 and A.6). The paper's appendices print f_ctd here, but use f_cd."""
        return self._strut / self.fsy

    def _ratio(self, normal_stress: float) -> float:
        if self.shear_stress <= self.cracking_stress:
            return self.least_ratio
        return min(max((self.shear_stress - normal_stress) / self.fsy, self.least_ratio), self.most_ratio)

    @property
    def horizontal_ratio(self) -> float:
        """rho_x (eq. A.11), within its limits."""
        return self._ratio(self.n_x)

    @property
    def vertical_ratio(self) -> float:
        """rho_z (eq. A.12), within its limits."""
        return self._ratio(self.n_z)

    @property
    def horizontal_steel(self) -> float:
        return self.horizontal_ratio * self.width * self.beam_depth

    @property
    def vertical_steel(self) -> float:
        return self.vertical_ratio * self.width * self.column_depth
