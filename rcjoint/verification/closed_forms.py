"""The uniaxial laws as their authors wrote them, so that benchmarks share no code with the solver."""

import numpy as np

from rcjoint.model.properties import ConcreteProperties
from rcjoint.support.arrays import Floats


def hordijk_stress(concrete: ConcreteProperties, band: float, strain: Floats) -> Floats:
    """Tension, with the crack smeared over `band` (Hordijk 1991)."""
    x = np.linspace(0.0, 1.0, 2001)
    stress = concrete.ft * ((1 + (3 * x) ** 3) * np.exp(-6.93 * x) - 28 * x * np.exp(-6.93))
    total = stress / concrete.modulus + x * 5.136 * concrete.fracture_energy / (concrete.ft * band)
    return np.interp(strain, np.append(0.0, total), np.append(0.0, stress))


def parabola_stress(concrete: ConcreteProperties, band: float, shortening: Floats) -> Floats:
    """Compression, positive, of a concrete that peaks at 5 fc / (3 E) (Feenstra 1993)."""
    fc, first = concrete.fc, concrete.fc / (3 * concrete.modulus)
    peak, length = 5 * first, 1.5 * concrete.crushing_energy / (band * fc)
    t = (shortening - first) / (peak - first)
    return np.select(
        [shortening < first, shortening < peak],
        [concrete.modulus * shortening.clip(min=0.0), fc / 3 * (1 + 4 * t - 2 * t**2)],
        (fc * (1 - ((shortening - peak) / length) ** 2)).clip(min=0.0),
    )
