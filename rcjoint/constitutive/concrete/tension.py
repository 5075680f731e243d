"""Softening laws of concrete in tension. To add one, write a function and register it in `model.methods`."""

import numpy as np

from rcjoint.constitutive.curves import Curve
from rcjoint.model.properties import ConcreteProperties
from rcjoint.support.arrays import Floats

_SAMPLES = np.linspace(0.0, 1.0, 17) ** 1.8


def _dissipating(concrete: ConcreteProperties, shape: Floats, opening: Floats) -> Curve:
    """Stretch the opening so that the table's area is exactly the fracture energy."""
    stress = concrete.ft * shape
    opening = opening * concrete.fracture_energy / np.trapezoid(stress, opening)
    return Curve(stress, np.zeros_like(stress), opening)


def _in_cracking_strains(concrete: ConcreteProperties, strain: list[float], stress: list[float]) -> Curve:
    cracking = concrete.ft / concrete.modulus
    return Curve.from_total_strain(
        cracking * np.array(strain), concrete.ft * np.array(stress), concrete.modulus
    )


def hordijk(concrete: ConcreteProperties, yield_strain: float) -> Curve:
    """s / ft = (1 + (3x)^3) exp(-6.93 x) - 28 x exp(-6.93), x = w / wc (Hordijk 1991)."""
    x = _SAMPLES
    return _dissipating(concrete, np.abs((1 + 27 * x**3) * np.exp(-6.93 * x) - 28 * x * np.exp(-6.93)), x)


def exponential(concrete: ConcreteProperties, yield_strain: float) -> Curve:
    """s / ft = exp(-ft w / Gf), ended at seven decay lengths."""
    return _dissipating(concrete, np.append(np.exp(-7 * _SAMPLES[:-1]), 0.0), _SAMPLES)


def linear(concrete: ConcreteProperties, yield_strain: float) -> Curve:
    """A line to zero at w = 2 Gf / ft."""
    return _dissipating(concrete, np.array([1.0, 0.0]), np.array([0.0, 1.0]))


def linear_to_yield(concrete: ConcreteProperties, yield_strain: float) -> Curve:
    """A line to zero at the bars' yield strain (Naito et al. 2001)."""
    return _in_cracking_strains(concrete, [1, max(yield_strain * concrete.modulus / concrete.ft, 2)], [1, 0])


# A vertical drop has no solution together with the Poisson effect, so drops take half a cracking strain.
def drop_linear(concrete: ConcreteProperties, yield_strain: float) -> Curve:
    """A drop to 0.1 ft, then a line to zero at five cracking strains (Naito et al. 2001)."""
    return _in_cracking_strains(concrete, [1, 1.5, 5], [1, 0.0875, 0])


def brittle(concrete: ConcreteProperties, yield_strain: float) -> Curve:
    """A drop to zero."""
    return _in_cracking_strains(concrete, [1, 1.5], [1, 0])
