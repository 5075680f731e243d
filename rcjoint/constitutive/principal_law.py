"""Rotating-crack concrete in its principal axes, with everything that a step freezes held fixed.

Each principal stress follows its own curve of the effective strain y_i = e_i + nu (s_1 + s_2 + s_3) / E,
whose elastic slope is E / (1 + nu). Elastically this is Hooke's law. Since the Poisson effect comes from
stress, it fades by itself as a crack opens, and the stress remains the gradient of an energy.
"""

from typing import NamedTuple

import numpy as np

from rcjoint.arrays import Floats, Records
from rcjoint.constitutive.curves import Response, Scaling, envelope
from rcjoint.constitutive.tensors import Principal, Record, Vector, add, add_outer, dyad, set_isotropic
from rcjoint.runtime import formula

FROZEN = np.dtype(
    [
        ("plastic_strain", "f8", 6),
        ("elastic_limit", "f8"),  # principal stresses within these two are linear; -inf once damaged
        ("elastic_limit_compression", "f8"),
        ("modulus", "f8"),  # E / (1 + nu)
        ("coupling", "f8"),  # nu / E
        ("tension", "i4"),  # rows of the curve table; "core" is -1 outside hoops
        ("compression", "i4"),
        ("core", "i8"),
        ("cover_share", "f8"),  # of the point's volume, outside those hoops
        ("tension_integrity", "f8", 3),  # unloading slope over the modulus, per principal direction
        ("compression_integrity", "f8", 3),
        ("tension_scaling", "f8", 3),
        ("cracked_strength", "f8"),  # factors on the compressive strength
        ("triaxial_gain", "f8"),
        ("crushing_smear", "f8"),  # 1 / band width
        ("shortening", "f8"),  # permanent compressive strain along the strut
        ("stiffening", "f8"),  # stress that cracked concrete carries between bars
        ("steel_strength", "f8"),  # of the bars across the crack, per concrete area
        ("yield_strain", "f8"),
        ("poisson_strain", "f8"),  # first guess of y_i - e_i
        ("crack_band", "f8"),
        ("crushing_band", "f8"),
    ],
    align=True,
)

SECANT_FLOOR = 0.02
"""Least stiffness in the iteration matrix, as a share of the secant."""
ELASTIC_FLOOR = 1e-4
"""And as a share of the elastic stiffness, for open cracks."""


class Stresses(NamedTuple):
    strain: Vector
    """The effective strains y."""
    stress: Vector
    slope: Vector


@formula
def _scaling(row: Floats) -> Scaling:
    return Scaling(row[0], row[1], row[2])


@formula
def tension_envelope(point: Record, curves: Records, strain: float) -> Response:
    """Softening, or tension stiffening where that is more. The bars' reserve below yield caps the latter."""
    softening = envelope(curves[point.tension], strain, point.modulus, _scaling(point.tension_scaling))
    if softening.stress >= point.stiffening or softening.slope > 0.0:
        return softening
    slope = -point.steel_strength / point.yield_strain
    reserve = point.steel_strength + slope * strain
    stiffening = Response(point.stiffening, 0.0) if reserve > point.stiffening else Response(reserve, slope)
    return stiffening if stiffening.stress > softening.stress else softening


@formula
def _compression_envelope(point: Record, curves: Records, strain: float) -> Response:
    """The stronger of the curves from lateral stress and from the hoops, so that neither counts twice.

    Cover acts beside the core in the same point, so it spalls even where no brick is thin enough to hold it.
    """
    plain, weakening, gain = curves[point.compression], point.cracked_strength, point.triaxial_gain
    inner = envelope(plain, strain, point.modulus, Scaling(weakening * gain, gain, gain * point.crushing_smear))
    if point.core < 0:
        return inner
    unscaled = Scaling(weakening, 1.0, point.crushing_smear)
    core = envelope(curves[point.core], strain, point.modulus, unscaled)
    inner = core if core.stress > inner.stress else inner
    if point.cover_share == 0.0:
        return inner
    cover = envelope(plain, strain, point.modulus, unscaled)
    stress = inner.stress + point.cover_share * (cover.stress - inner.stress)
    return Response(stress, inner.slope + point.cover_share * (cover.slope - inner.slope))


@formula
def _uniaxial(point: Record, curves: Records, direction: int, strain: float) -> Response:
    """The lesser of the unloading line and the envelope."""
    if strain >= 0.0:
        slope = point.modulus * point.tension_integrity[direction]
        limit = tension_envelope(point, curves, strain)
    else:
        slope = point.modulus * point.compression_integrity[direction]
        limit = _compression_envelope(point, curves, point.shortening - strain)
    if slope * abs(strain) <= limit.stress:
        return Response(slope * strain, slope)
    return Response(limit.stress if strain >= 0.0 else -limit.stress, limit.slope)


@formula
def principal_stresses(point: Record, curves: Records, strains: Vector) -> Stresses:
    """Solve for the Poisson strain by Newton's method, kept inside a bracket. It is unique."""
    shift, low, high = point.poisson_strain, -np.inf, np.inf
    for _ in range(40):
        y = (strains[0] + shift, strains[1] + shift, strains[2] + shift)
        first = _uniaxial(point, curves, 0, y[0])
        second = _uniaxial(point, curves, 1, y[1])
        third = _uniaxial(point, curves, 2, y[2])
        error = shift - point.coupling * (first.stress + second.stress + third.stress)
        if abs(error) < 1e-14:
            break
        low, high = (low, shift) if error > 0.0 else (shift, high)
        shift -= error / (1.0 - point.coupling * (first.slope + second.slope + third.slope))
        if not low < shift < high:
            shift = 0.5 * (low + high)
    return Stresses(y, (first.stress, second.stress, third.stress), (first.slope, second.slope, third.slope))


@formula
def _secant(point: Record, solved: Stresses, i: int) -> float:
    return solved.stress[i] / solved.strain[i] if abs(solved.strain[i]) > 1e-12 else solved.slope[i]


@formula
def iteration_matrix(point: Record, strain: Principal, solved: Stresses, out: Floats) -> None:
    """The tangent, with each normal and shear stiffness floored so that it is positive definite."""
    set_isotropic(out, 0.0, 0.0)
    least = ELASTIC_FLOOR * point.modulus
    weighted, total = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0), 0.0
    for i in range(3):
        j = (i + 1) % 3
        secant = _secant(point, solved, i)
        normal, stiffness = (
            dyad(strain.axes[i], strain.axes[i]),
            max(solved.slope[i], SECANT_FLOOR * secant, least),
        )
        add_outer(out, stiffness, normal)
        weighted, total = add(weighted, stiffness, normal), total + stiffness
        gap, mean_secant = solved.strain[i] - solved.strain[j], 0.5 * (secant + _secant(point, solved, j))
        shear = (solved.stress[i] - solved.stress[j]) / gap if abs(gap) > 1e-9 else mean_secant
        shear = min(max(shear, SECANT_FLOOR * mean_secant, least), point.modulus)
        add_outer(out, 2.0 * shear, dyad(strain.axes[i], strain.axes[j]))
    add_outer(out, point.coupling / (1.0 - point.coupling * total), weighted)
