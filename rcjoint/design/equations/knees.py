"""Knee joints and their steel jackets, by McLean and Shattarat (2005), report WA-RD 601.1."""

import math
from dataclasses import dataclass

from rcjoint.design.equations.stresses import root_psi

CRACKING, FAILURE = 0.38, 0.50
"""Principal tension over sqrt(f'c) of a knee whose beam side bars are developed in the joint (table 5)."""
TORSION_CRACKING = 0.50
"""Principal tension over sqrt(f'c) at which a beam cracks in shear and torsion (table 6)."""
TORSION_RESERVE = 1.5
"""T_n over T_cr (eqs. 6 and 30)."""
BAR_OVERSTRENGTH = 1.3


def fema_shear_limit(fc: float, hoop_ratio: float) -> float:
    """v_n of FEMA 273 (eq. 2)."""
    return (4 if hoop_ratio < 0.003 else 8) * root_psi(fc)


def vertical_stress(axial: float, width: float, column_depth: float, beam_depth: float) -> float:
    """Eq. 4."""
    return axial / (width * (column_depth + 0.5 * beam_depth))


def cracking_torque(width: float, depth: float, fc: float, steel_ratio: float) -> float:
    """Hsu's T_cr (eq. 6); `steel_ratio` is rho_L + rho_h.

    The report prints y^3 sqrt(f'c) for y times the cube root of f'c, and a constant that is wrong in SI.
    """
    short, long = sorted((width, depth))
    return 0.2174 * (short**2 + 6452) * long * fc ** (1 / 3) * (1 + 4 * steel_ratio)


def jacket_shear(thickness: float, fy: float, diameter: float) -> float:
    """V_sj (eq. 28)."""
    return math.pi / 2 * thickness * fy * diameter / math.tan(math.radians(35))


def jacket_torque(thickness: float, fy: float, diameter: float) -> float:
    """T_jy (eq. 29), with `diameter` outside the steel."""
    return 2 * math.pi * (diameter - thickness) ** 2 / 4 * thickness * fy


def interaction(moment: float, torque: float, shear: float, steel_ratio: float) -> float:
    """Eq. 27, of each action over its strength; `steel_ratio` is R. At most 1 passes."""
    return moment + steel_ratio * (torque**2 + shear**2)


@dataclass(frozen=True)
class KneeJacket:
    """A round steel jacket over a knee. Each method gives the thickness that one equation asks for."""

    column_steel: float
    column_fy: float
    column_depth: float
    embedment: float
    beam_depth: float
    diameter: float
    fy: float
    modulus: float = 200_000.0

    @property
    def _thrust(self) -> float:
        return self.column_steel * self.column_depth * self.column_fy / (self.embedment**2 * self.fy)

    @property
    def _overstrength_force(self) -> float:
        return BAR_OVERSTRENGTH * self.column_steel * self.column_fy

    def closing(self, *, bars_bent_down: bool) -> float:
        """Eq. 13 where the beam's outer bars are bent down and take half the tension; else eq. 12."""
        return (0.27 if bars_bent_down else 0.54) * self._thrust

    def opening_beam(self) -> float:
        """Eq. 15."""
        return 0.125 * self._overstrength_force / (self.beam_depth * self.fy)

    def opening_lip(self) -> float:
        """Eq. 18, for a lip of 150 mm."""
        return self._overstrength_force * self.column_depth / (9600 * self.diameter * self.fy)

    def opening_thrust(self) -> float:
        """Eq. 19."""
        return 0.14 * self._thrust

    def anchorage(self, *, cap_at_yield: bool = True) -> float:
        """Eq. 22. Its stress of 0.0015 E_s is above the yield stress of A36 steel, hence the cap."""
        stress = 0.0015 * self.modulus
        return (
            0.11
            * self._overstrength_force
            / ((min(stress, self.fy) if cap_at_yield else stress) * self.embedment)
        )

    def confinement(self, concrete_strain: float, fcc: float, jacket_strain: float) -> float:
        """Eq. 23, for the hinge to reach `concrete_strain`; `jacket_strain` is that at the steel's peak."""
        return 0.18 * max(concrete_strain - 0.004, 0.0) * self.diameter * fcc / (self.fy * jacket_strain)

    def hooks(self, count: int, bar_diameter: float, bar_fy: float) -> float:
        """Eq. 26."""
        return count * bar_diameter * bar_fy / (700 * self.fy)
