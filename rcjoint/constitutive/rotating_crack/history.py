"""What rotating-crack concrete remembers, and what a step takes from that.

Damage is written into tensors that are fixed in space, so a crack that closes is found again where it was,
and other directions keep their strength. While a direction stays loaded it also carries its damage along
as it rotates. Its stiffness then never grows while it stores energy, so no strain cycle can create any.
"""

import math

import numpy as np

from rcjoint.constitutive.concrete.couplings import cracked_strength, hoop_gain
from rcjoint.constitutive.concrete.crack_band import (
    LAW_FIELDS,
    SITE_FIELDS,
    band_width,
    tension_cutoff,
    tension_scaling,
)
from rcjoint.constitutive.rotating_crack.principal_law import principal_stresses, tension_envelope
from rcjoint.constitutive.tensors import (
    Axes,
    Record,
    Tensor,
    Vector,
    add,
    component,
    dyad,
    normals,
    principal,
    store,
    tensor,
    vector,
)
from rcjoint.support.arrays import Floats, Records
from rcjoint.support.runtime import formula

LAW = np.dtype(
    [
        *LAW_FIELDS,
        ("core_peak_strain", "f8"),
        ("permanent_share", "f8"),  # of the inelastic compressive strain
        ("stiffening", "f8"),
        ("triaxial", "?"),
    ],
    align=True,
)

SITE = np.dtype([("law", "i8"), *SITE_FIELDS, ("steel_strength", "f8", 6)])

STATE = np.dtype(
    [
        ("plastic_strain", "f8", 6),
        ("peak_tension", "f8", 6),  # tensor: largest tensile strain by direction
        ("compression_damage", "f8", 6),  # tensor: 1 / integrity - 1 by direction
        ("opening", "f8", 6),  # tensor: the tensile part of the effective strain
        ("axes", "f8", (3, 3)),
        ("strain", "f8", 3),  # effective strains and stresses along the axes
        ("stress", "f8", 3),
        ("tension_loss", "f8", 3),  # 1 - integrity, carried by the directions that are loaded
        ("compression_loss", "f8", 3),
        ("shortening", "f8"),
        ("crack_band", "f8"),
        ("crushing_band", "f8"),
        ("cutoff", "f8"),
        ("crushing", "f8"),
    ]
)


@formula
def axes_of(state: Record) -> Axes:
    return vector(state.axes[0]), vector(state.axes[1]), vector(state.axes[2])


@formula
def _inherit(carried: Vector, found: Vector, strains: Vector, threshold: float) -> Vector:
    """Integrity of three directions, the most strained first, from what they carry and what lies there.

    A more strained direction is never the stiffer one, or stress would jump where two strains cross.
    Directions that are hardly loaded give way, so that they pass no damage on.
    """
    third = min(carried[2], found[2]) if strains[2] > threshold else carried[2]
    second = min(carried[1], found[1], third) if strains[1] > threshold else min(carried[1], third)
    first = min(carried[0], found[0], second)
    second = max(first, min(second, found[1]))
    return first, second, max(second, min(third, found[2]))


@formula
def _carried(loss: Floats, strains: Vector, sign: float) -> Vector:
    """A direction keeps its loss only if it stays on the same side of zero."""
    return (
        1.0 - loss[0] if sign * strains[0] > 0.0 else 1.0,
        1.0 - loss[1] if sign * strains[1] > 0.0 else 1.0,
        1.0 - loss[2] if sign * strains[2] > 0.0 else 1.0,
    )


@formula
def _tension_secant(point: Record, curves: Records, strain: float) -> float:
    return tension_envelope(point, curves, strain).stress / (point.modulus * strain) if strain > 1e-9 else 1.0


@formula
def _freeze_tension(
    point: Record,
    state: Record,
    site: Record,
    law: Record,
    curves: Records,
    axes: Axes,
    strains: Vector,
    along_old: Vector,
) -> None:
    carried = _carried(state.tension_loss, along_old, 1.0)
    band, cutoff = state.crack_band, state.cutoff
    if carried[0] == 1.0:
        band = band_width(site, axes[0])
        cutoff = tension_cutoff(law, state.stress[2])
    store(point.tension_scaling, tension_scaling(law, band, cutoff))
    point.crack_band = band
    point.steel_strength = component(tensor(site.steel_strength), axes[0], axes[0])
    point.stiffening = law.stiffening * point.tension_scaling[0]
    peaks = normals(tensor(state.peak_tension), axes)
    found = (
        _tension_secant(point, curves, peaks[0]),
        _tension_secant(point, curves, peaks[1]),
        _tension_secant(point, curves, peaks[2]),
    )
    store(point.tension_integrity, _inherit(carried, found, strains, 0.005 * law.peak_strain))


@formula
def _freeze_compression(
    point: Record, state: Record, site: Record, law: Record, axes: Axes, strains: Vector, along_old: Vector
) -> None:
    still_loaded = along_old[2] < 0.0 and state.strain[2] < 0.0
    band = state.crushing_band if still_loaded and state.crushing > 1.0 else band_width(site, axes[2])
    point.crushing_band = band
    permanent = -component(tensor(state.plastic_strain), axes[2], axes[2])
    point.shortening = max(permanent, state.shortening if still_loaded else 0.0)

    lateral = normals(tensor(state.opening), axes)
    ratio = math.hypot(lateral[0], lateral[1]) / law.peak_strain
    point.cracked_strength = cracked_strength(law.cracking_a, law.cracking_b, ratio)
    point.triaxial_gain = hoop_gain(max(-state.stress[0], 0.0) / law.fc) if law.triaxial else 1.0
    point.crushing_smear = 1.0 / min(band, law.compression_width)

    carried, damage = (
        _carried(state.compression_loss, along_old, -1.0),
        normals(tensor(state.compression_damage), axes),
    )
    third, second, first = _inherit(
        (carried[2], carried[1], carried[0]),
        (1.0 / (1.0 + damage[2]), 1.0 / (1.0 + damage[1]), 1.0 / (1.0 + damage[0])),
        (-strains[2], -strains[1], -strains[0]),
        0.02 * law.peak_strain,
    )
    store(point.compression_integrity, (first, second, third))


@formula
def freeze(point: Record, state: Record, site: Record, law: Record, curves: Records, strain: Tensor) -> None:
    """Fill `point` for a step. The predicted `strain` only says which directions to look in."""
    store(point.plastic_strain, tensor(state.plastic_strain))
    elastic = add(strain, -1.0, tensor(state.plastic_strain))
    predicted = principal(elastic)
    shift = point.coupling * (state.stress[0] + state.stress[1] + state.stress[2])
    point.poisson_strain = shift
    values, old = predicted.values, normals(elastic, axes_of(state))
    strains = (values[0] + shift, values[1] + shift, values[2] + shift)
    along_old = (old[0] + shift, old[1] + shift, old[2] + shift)
    _freeze_tension(point, state, site, law, curves, predicted.axes, strains, along_old)
    _freeze_compression(point, state, site, law, predicted.axes, strains, along_old)


@formula
def _raise_to(history: Floats, normal: Vector, value: float) -> None:
    """Grow a tensor along one direction until its normal component there is `value`."""
    old = tensor(history)
    store(history, add(old, max(value - component(old, normal, normal), 0.0), dyad(normal, normal)))


@formula
def _peak_strain(point: Record, law: Record) -> float:
    """Of the part of the point that crushes first."""
    if point.cover_share > 0.0:
        return law.peak_strain
    return max(law.core_peak_strain, point.triaxial_gain * law.peak_strain)


@formula
def advance(state: Record, point: Record, law: Record, curves: Records, strain: Tensor) -> None:
    """Write a converged strain into the state. Unloading from it starts at the same stress."""
    elastic = principal(add(strain, -1.0, tensor(point.plastic_strain)))
    solved = principal_stresses(point, curves, elastic.values)
    state.crack_band, state.crushing_band, state.cutoff = (
        point.crack_band,
        point.crushing_band,
        point.tension_scaling[1],
    )
    state.shortening, opening = 0.0, (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for i in range(3):
        normal, y, stress = elastic.axes[i], solved.strain[i], solved.stress[i]
        state.tension_loss[i] = state.compression_loss[i] = flow = 0.0
        if y > 1e-12:
            integrity = point.tension_integrity[i]
            if stress < (1.0 - 1e-9) * point.modulus * y:
                integrity = min(integrity, stress / (point.modulus * y))
                _raise_to(state.peak_tension, normal, y)
            state.tension_loss[i] = 1.0 - integrity
            opening = add(opening, y, dyad(normal, normal))
        elif y < -1e-12:
            integrity = point.compression_integrity[i]
            recoverable = -stress / point.modulus
            if recoverable < -(1.0 - 1e-9) * integrity * y:
                flow = max(law.permanent_share * (point.shortening - y - recoverable) - point.shortening, 0.0)
                integrity = min(integrity, recoverable / (-y - flow))
                flow = max(-y - recoverable / integrity, 0.0)
                store(state.plastic_strain, add(tensor(state.plastic_strain), -flow, dyad(normal, normal)))
                _raise_to(state.compression_damage, normal, 1.0 / integrity - 1.0)
            state.compression_loss[i] = 1.0 - integrity
            state.shortening = point.shortening + flow
            total = point.shortening - y + point.coupling * stress
            state.crushing = max(state.crushing, total / _peak_strain(point, law))
        store(state.axes[i], normal)
        state.strain[i], state.stress[i] = y + flow, stress
    store(state.opening, opening)
