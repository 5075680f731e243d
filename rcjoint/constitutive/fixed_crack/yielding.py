"""The concrete between fixed cracks: associated Drucker-Prager plasticity, or Von Mises without friction.

It yields where sqrt(3 J2) + a I1 = (1 - a) f, with tension positive. f is the uniaxial compression curve
against its plastic strain, so a uniaxial test follows that curve whatever the friction.
"""

import math
from typing import NamedTuple

import numpy as np

from rcjoint.constitutive.curves import Scaling, envelope
from rcjoint.constitutive.tensors import (
    Record,
    Tensor,
    add_outer,
    affine,
    norm_squared,
    set_isotropic,
    trace,
)
from rcjoint.support.arrays import Floats
from rcjoint.support.runtime import formula

SURFACE = np.dtype(
    [
        ("shear", "f8"),  # the elastic moduli G and K
        ("bulk", "f8"),
        ("friction", "f8"),  # a
        ("hardening", "f8"),  # the uniaxial plastic strain at the start of the step
        ("scaling", "f8", 3),  # of the compression curve
    ]
)

_IDENTITY = (1.0, 1.0, 1.0, 0.0, 0.0, 0.0)


class Flow(NamedTuple):
    stress: Tensor
    trial: Tensor
    """The elastic strain before the return."""
    kept: float
    """Share of its deviator that stays elastic; none at the cone's apex."""
    hardening: float
    """Increment of the uniaxial plastic strain."""
    slope: float
    """Of the uniaxial yield stress against the trial one; 1 while elastic."""


def friction_coefficient(degrees: float) -> float:
    """a = 2 sin p / (3 - sin p): the cone through the compressive corners of Mohr-Coulomb's pyramid."""
    sine = math.sin(math.radians(degrees))
    return 2 * sine / (3 - sine)


@formula
def _relax(surface: Record, curve: Record, trial: float, stiffness: float) -> tuple[float, float]:
    """The multiplier and the slope where trial - stiffness x multiplier meets (1 - a) f."""
    share = 1.0 - surface.friction
    modulus, scaling = stiffness / share**2, surface.scaling
    strain = surface.hardening + trial / (share * modulus)
    limit = envelope(curve, strain, modulus, Scaling(scaling[0], scaling[1], scaling[2]))
    excess = trial - share * limit.stress
    return (excess / stiffness, limit.slope / modulus) if excess > 1e-12 * abs(trial) else (0.0, 1.0)


@formula
def flow(surface: Record, curve: Record, elastic: Tensor) -> Flow:
    """Return a trial elastic strain to the surface."""
    a, three_g, nine_k = surface.friction, 3.0 * surface.shear, 9.0 * surface.bulk
    deviator = affine(1.0, elastic, -trace(elastic) / 3.0)
    equivalent, first = three_g * math.sqrt(norm_squared(deviator) / 1.5), nine_k * trace(elastic) / 3.0
    multiplier, slope = _relax(surface, curve, equivalent + a * first, three_g + nine_k * a * a)
    kept = 1.0 - three_g * multiplier / equivalent if multiplier > 0.0 else 1.0
    if kept < 0.0:
        kept, (multiplier, slope) = 0.0, _relax(surface, curve, a * first, nine_k * a * a)
    stress = affine(2.0 * surface.shear * kept, deviator, (first - nine_k * a * multiplier) / 3.0)
    return Flow(stress, elastic, kept, (1.0 - a) * multiplier, slope)


@formula
def elastic_strain(surface: Record, stress: Tensor) -> Tensor:
    mean, compliance = trace(stress) / 3.0, 0.5 / surface.shear
    return affine(compliance, stress, mean * (1.0 / (3.0 * surface.bulk) - compliance))


@formula
def flow_matrix(surface: Record, result: Flow, floor: float, out: Floats) -> None:
    """The consistent tangent, with its stiffnesses at least `floor` times the elastic ones."""
    two_g, kept = 2.0 * surface.shear, max(result.kept, floor, 1e-6)
    set_isotropic(out, kept * two_g, surface.bulk - kept * two_g / 3.0)
    if result.hardening == 0.0:
        return
    lost, a = 1.0 - max(result.slope, floor), surface.friction
    if result.kept == 0.0:
        add_outer(out, -lost * surface.bulk, _IDENTITY)
        return
    deviator = affine(1.0, result.trial, -trace(result.trial) / 3.0)
    size = math.sqrt(norm_squared(deviator))
    add_outer(out, two_g * (1.0 - kept) / size**2, deviator)
    normal = affine(two_g * math.sqrt(1.5) / size, deviator, 3.0 * surface.bulk * a)
    add_outer(out, -lost / (1.5 * two_g + 9.0 * surface.bulk * a * a), normal)
