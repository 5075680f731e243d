"""What fixed-crack concrete remembers, and what a step takes from that.

A step may open new cracks across the principal stresses that it is predicted to end with. A crack starts
to slide in the step after it formed, and keeps its loss of shear stiffness when it closes.
"""

import math

import numpy as np

from rcjoint.constitutive.concrete.couplings import cracked_strength
from rcjoint.constitutive.concrete.crack_band import (
    LAW_FIELDS,
    SITE_FIELDS,
    band_width,
    tension_cutoff,
    tension_scaling,
)
from rcjoint.constitutive.curves import CURVE
from rcjoint.constitutive.fixed_crack.modes import MOST_CRACKS, crack_stress, share_out
from rcjoint.constitutive.fixed_crack.yielding import elastic_strain
from rcjoint.constitutive.tensors import (
    Record,
    Tensor,
    Vector,
    add,
    dot,
    dyad,
    principal,
    store,
    tensor,
    vector,
)
from rcjoint.support.runtime import formula

THRESHOLD = math.cos(math.radians(60.0))
"""A new crack's normal must be further than this from every old one."""
RETENTION_DECAY = 4447.0
"""Strain-dependent shear retention is 1 / (1 + 4447 x crack strain) (Naito et al. 2001)."""

LAW = np.dtype(
    [
        ("tension", CURVE),
        ("compression", CURVE),
        *LAW_FIELDS,
        ("peak_stress", "f8"),  # of the compression curve, and its plastic strain there
        ("peak_plastic", "f8"),
        ("modulus", "f8"),
        ("retention", "f8"),  # zero if it depends on strain
    ],
    align=True,
)

SITE = np.dtype(SITE_FIELDS)

CRACK = np.dtype(
    [
        ("normal", "f8", 3),
        ("band", "f8"),
        ("scaling", "f8", 3),
        ("opening", "f8"),  # as a strain, now
        ("widest", "f8"),
        ("secant", "f8"),
    ]
)

STATE = np.dtype(
    [
        ("count", "i8"),
        ("cracks", CRACK, MOST_CRACKS),
        ("plastic_strain", "f8", 6),
        ("hardening", "f8"),
        ("least_stress", "f8"),
        ("crushing_band", "f8"),
        ("crushing", "f8"),
    ]
)


@formula
def _add_mode(point: Record, strain: Tensor, opens: bool, stiffness: float, start: float) -> None:
    mode = point.modes[point.count]
    store(mode.strain, (strain[0], strain[1], strain[2], 2.0 * strain[3], 2.0 * strain[4], 2.0 * strain[5]))
    mode.opens, mode.stiffness, mode.predicted = opens, stiffness, start
    point.count += 1


@formula
def _add_crack(
    point: Record, normal: Vector, band: float, scaling: Vector, secant: float, start: float
) -> None:
    store(point.modes[point.count].scaling, scaling)
    store(point.normals[point.count], normal)
    point.band[point.count] = band
    _add_mode(point, dyad(normal, normal), True, secant, start)
    point.cracks = point.count


@formula
def _add_sliding(point: Record, state: Record, law: Record) -> None:
    """A crack's shear stiffness is G b / (1 - b), which leaves the share b of G across it."""
    for k in range(state.count):
        crack = state.cracks[k]
        softness = 1.0 / law.retention - 1.0 if law.retention > 0.0 else RETENTION_DECAY * crack.widest
        if softness > 0.0:
            normal = vector(crack.normal)
            axes = principal(dyad(normal, normal)).axes
            for i in range(1, 3):
                _add_mode(point, dyad(normal, axes[i]), False, point.surface.shear / softness, 0.0)


@formula
def _is_new(point: Record, normal: Vector) -> bool:
    nearest = 0.0
    for k in range(point.cracks):
        nearest = max(nearest, abs(dot(vector(point.normals[k]), normal)))
    return nearest < THRESHOLD and point.cracks < MOST_CRACKS


@formula
def _freeze_surface(point: Record, state: Record, law: Record, band: float) -> None:
    opened = 0.0
    for k in range(state.count):
        opened += state.cracks[k].opening ** 2
    strength = cracked_strength(law.cracking_a, law.cracking_b, math.sqrt(opened) / law.peak_strain)
    point.crushing_band = state.crushing_band if state.hardening > law.peak_plastic else band
    store(point.surface.scaling, (strength, 1.0, 1.0 / min(point.crushing_band, law.compression_width)))
    store(point.plastic_strain, tensor(state.plastic_strain))
    point.surface.hardening = state.hardening


@formula
def freeze(point: Record, state: Record, site: Record, law: Record, strain: Tensor, work: Record) -> None:
    """Fill `point` for a step that is predicted to end at `strain`."""
    _freeze_surface(point, state, law, band_width(site, principal(strain).axes[2]))
    point.count = point.cracks = 0
    for k in range(state.count):
        crack = state.cracks[k]
        _add_crack(
            point, vector(crack.normal), crack.band, vector(crack.scaling), crack.secant, crack.opening
        )
    _add_sliding(point, state, law)
    axes = principal(share_out(point, law, strain, work).stress).axes

    point.count = state.count
    cutoff = tension_cutoff(law, state.least_stress)
    for i in range(3):
        if _is_new(point, axes[i]):
            band = band_width(site, axes[i])
            _add_crack(point, axes[i], band, tension_scaling(law, band, cutoff), np.inf, 0.0)
    _add_sliding(point, state, law)
    for k in range(state.count):
        point.modes[k].predicted = work.amount[k]
    for k in range(point.count - point.cracks):
        point.modes[point.cracks + k].predicted = work.amount[state.count + k]


@formula
def advance(state: Record, point: Record, law: Record, strain: Tensor, work: Record) -> None:
    """Write a converged strain into the state."""
    result, surface = share_out(point, law, strain, work), point.surface
    old = state.count
    for k in range(point.cracks):
        mode, opening = point.modes[k], work.amount[k]
        if k < old or opening > 1e-12:
            crack = state.cracks[k if k < old else state.count]
            state.count += k >= old
            store(crack.normal, vector(point.normals[k]))
            store(crack.scaling, vector(mode.scaling))
            crack.band, crack.opening = point.band[k], opening
            if opening > crack.widest:
                crack.widest, crack.secant = (
                    opening,
                    crack_stress(mode, law.tension, opening).stress / opening,
                )
    if result.hardening > 0.0:
        flowed = add(result.trial, -1.0, elastic_strain(surface, result.stress))
        store(state.plastic_strain, add(tensor(state.plastic_strain), 1.0, flowed))
        state.hardening += result.hardening
    state.least_stress = min(principal(result.stress).values[2], 0.0)
    state.crushing_band = point.crushing_band
    shortening = state.hardening - state.least_stress / law.modulus
    state.crushing = max(state.crushing, shortening / (law.peak_plastic + law.peak_stress / law.modulus))
