"""Uniaxial laws for section analysis, on arrays. Compression is positive; concrete takes no tension."""

import math
from dataclasses import dataclass

import numpy as np

from rcjoint.model.properties import ConcreteProperties, SteelProperties
from rcjoint.support.arrays import Floats

CRUSHING_STRAIN = 0.004
"""Of unconfined concrete."""


def _between(values: Floats, low: float, high: float) -> Floats:
    """As `np.clip`, whose checks take longer than its work on a section's few fibres."""
    return np.minimum(np.maximum(values, low), high)


@dataclass(frozen=True)
class Mander:
    """Concrete under an effective lateral `pressure` (Mander, Priestley and Park 1988).

    Without pressure it is cover: past twice the peak strain it spalls, along a line to zero 0.002 later.
    """

    fc: float
    modulus: float
    peak_strain: float = 0.002
    pressure: float = 0.0

    @classmethod
    def of(cls, concrete: ConcreteProperties, pressure: float = 0.0) -> "Mander":
        # The law needs a secant modulus at the peak that is under the initial one.
        peak_strain = max(concrete.peak_strain, 1.1 * concrete.fc / concrete.modulus)
        return cls(concrete.fc, concrete.modulus, peak_strain, pressure)

    @property
    def strength(self) -> float:
        """f'cc."""
        ratio = min(self.pressure / self.fc, 1.0)
        return self.fc * (2.254 * math.sqrt(1 + 7.94 * ratio) - 2 * ratio - 1.254)

    @property
    def strain_at_strength(self) -> float:
        return self.peak_strain * (1 + 5 * (self.strength / self.fc - 1))

    def ultimate_strain(self, hoop_ratio: float, hoop_fy: float, hoop_strain: float) -> float:
        """At hoop fracture, by Priestley's approximation; `hoop_strain` is that at fu."""
        return CRUSHING_STRAIN + 1.4 * hoop_ratio * hoop_fy * hoop_strain / self.strength

    def __call__(self, strain: Floats) -> Floats:
        strength, peak = self.strength, self.strain_at_strength
        r = self.modulus / (self.modulus - strength / peak)
        x = _between(strain / peak, 0.0, np.inf if self.pressure else 2.0)
        # Most fibres are in tension, and a power of zero is slow.
        stress = strength * x * r / (r - 1 + np.where(x > 0, x, 1.0) ** r)
        return stress if self.pressure else stress * _between(1 - (strain - 2 * peak) / 0.002, 0.0, 1.0)


def effective_pressure(hoop_ratio: float, hoop_fy: float, *, circular: bool) -> float:
    """f_l = k_e rho_s f_yh / 2, with the usual k_e: 0.95 for round hoops and 0.75 for ties."""
    return 0.5 * (0.95 if circular else 0.75) * hoop_ratio * hoop_fy


def steel_stress(steel: SteelProperties, strain: Floats) -> Floats:
    """The finite element bars' curve up to fu, alike in both directions: a plateau, then a parabola."""
    size = np.abs(strain)
    span = max(steel.ultimate_strain - steel.hardening_strain, 1e-12)
    left = _between((steel.ultimate_strain - size) / span, 0.0, 1.0)
    return np.sign(strain) * np.minimum(steel.modulus * size, steel.fu - (steel.fu - steel.fy) * left**2)
