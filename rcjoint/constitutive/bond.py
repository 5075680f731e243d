"""Bond stress against slip: the envelope of fib Model Code 2010, with unloading and reversal.

The stress is friction, which is elastic-plastic, plus the bearing of the ribs, which acts only beyond the
gap that they have already crushed. Cycling lowers both with the energy dissipated (Eligehausen, Popov and
Bertero 1983). Slip in mm, stress in MPa.
"""

import math

import numpy as np

from rcjoint.constitutive.curves import Response
from rcjoint.constitutive.tensors import Record
from rcjoint.model.parts import BarEnd, Bond
from rcjoint.support.arrays import Records
from rcjoint.support.runtime import formula

LAW = np.dtype(
    [
        ("stiffness", "f8"),  # of the short linear start, and of unloading
        ("strength", "f8"),  # at slip s1 on the rising curve
        ("s1", "f8"),
        ("peak", "f8"),  # below `strength` when splitting governs
        ("s2", "f8"),
        ("s3", "f8"),
        ("residual", "f8"),
        ("energy", "f8"),  # under the envelope, up to s3
    ]
)

STATE = np.dtype(
    [
        ("slip", "f8"),
        ("stress", "f8"),
        ("friction_slip", "f8"),  # where the friction is unstressed
        ("gap", "f8", 2),  # where the ribs bear, forward and backward
        ("dissipated", "f8"),
        ("wear", "f8", 2),  # factor on strength, from the energy dissipated up to the last slip the other way
        ("surroundings", "f8"),  # the factor from yielding, pressure and cracks
    ]
)

LINEAR_START = 0.02
"""Share of s1 over which the envelope is a line."""
FRICTION = 0.1
"""Share of the peak stress that resists sliding within the gap."""


def bond_law(bond: Bond, fc: float, diameter: float) -> tuple[float, ...]:
    """A row of `LAW`. The clear rib spacing is taken as half the diameter."""
    if bond.condition == "unbonded" or bond.stiffness is not None:
        return (bond.stiffness or 1e-6, np.inf, 1.0, np.inf, np.inf, np.inf, np.inf, np.inf)
    good = bond.condition == "good"
    strength, s1, s2 = (2.5 * math.sqrt(fc), 1.0, 2.0) if good else (1.25 * math.sqrt(fc), 1.8, 3.6)
    peak, s3, residual = strength, max(0.5 * diameter, 1.5 * s2), 0.4 * strength
    if bond.cover is not None:
        restraint = (bond.cover / diameter) ** 0.33 + 12.0 * min(bond.transverse_ratio, 0.05)
        splitting = (1.0 if good else 0.7) * 6.5 * (fc / 25) ** 0.25 * (25 / diameter) ** 0.2 * restraint
        if splitting < strength:
            peak, s2 = splitting, s1 * (splitting / strength) ** 2.5
            s3, residual = (0.5 * s3, 0.4 * peak) if bond.transverse_ratio > 0 else (1.2 * s2, 0.0)
            s3 = max(s3, 1.2 * s2)
    energy = peak * (s2 - min(s1, s2) * 0.4 / 1.4) + 0.5 * (peak + residual) * (s3 - s2)
    return (strength * LINEAR_START**-0.6 / s1, strength, s1, peak, s2, s3, residual, energy)


def anchor_law(end: BarEnd, fc: float, fu: float) -> tuple[float, ...]:
    """A row of `LAW` for a bar's end, in bar stress. It rises like bond up to 1 mm, and stays there.

    A head develops the bar. A bend adds 4 sqrt(fc) of bond over five diameters to that of its tail.
    """
    strength = fu if end == "headed" else min(80.0 * math.sqrt(fc), fu)
    return (strength * LINEAR_START**-0.6, strength, 1.0, strength, np.inf, np.inf, strength, np.inf)


def new_state(count: int) -> Records:
    state = np.zeros(count, STATE)
    state["wear"] = state["surroundings"] = 1.0
    return state


@formula
def bond_envelope(law: Record, slip: float) -> Response:
    """tau = tau_max (s / s1)^0.4, a plateau to s2, and a line to the residual stress at s3."""
    if slip <= LINEAR_START * law.s1:
        return Response(law.stiffness * slip, law.stiffness)
    if slip <= law.s2:
        rising = law.strength * (slip / law.s1) ** 0.4
        return Response(rising, 0.4 * rising / slip) if rising < law.peak else Response(law.peak, 0.0)
    if slip >= law.s3:
        return Response(law.residual, 0.0)
    slope = (law.residual - law.peak) / (law.s3 - law.s2)
    return Response(law.peak + slope * (slip - law.s2), slope)


@formula
def _friction(state: Record, law: Record, slip: float) -> Response:
    stress = 0.5 * law.stiffness * (slip - state.friction_slip)
    limit = _friction_limit(law) * state.surroundings * state.wear[0 if stress > 0.0 else 1]
    return (
        Response(stress, 0.5 * law.stiffness)
        if abs(stress) <= limit
        else Response(math.copysign(limit, stress), 0.0)
    )


@formula
def _friction_limit(law: Record) -> float:
    return min(FRICTION * law.peak, 0.5 * law.stiffness * LINEAR_START * law.s1, law.residual)


@formula
def _bearing(state: Record, law: Record, slip: float) -> Response:
    """Magnitude and slope. With the friction of a first loading, it adds up to the envelope."""
    side = 0 if slip > 0.0 else 1
    stress = law.stiffness * (abs(slip) - state.gap[side])
    if stress < 0.0:
        return Response(0.0, 0.0)
    total, factor = bond_envelope(law, abs(slip)), state.surroundings * state.wear[side]
    friction = 0.5 * law.stiffness * abs(slip)
    if friction < _friction_limit(law):
        limit = Response(factor * (total.stress - friction), factor * (total.slope - 0.5 * law.stiffness))
    else:
        limit = Response(factor * (total.stress - _friction_limit(law)), factor * total.slope)
    return Response(stress, law.stiffness) if stress < limit.stress else limit


@formula
def bond_response(state: Record, law: Record, slip: float) -> Response:
    """Stress and slope at a trial slip."""
    if law.strength == np.inf:
        return Response(law.stiffness * slip, law.stiffness)
    friction, bearing = _friction(state, law, slip), _bearing(state, law, slip)
    return Response(friction.stress + math.copysign(bearing.stress, slip), friction.slope + bearing.slope)


@formula
def advance_bond(state: Record, law: Record, slip: float) -> None:
    """Write a converged slip into the state."""
    stress = bond_response(state, law, slip).stress
    if law.strength < np.inf:
        side = 0 if slip > 0.0 else 1
        friction, bearing = _friction(state, law, slip).stress, _bearing(state, law, slip).stress
        friction_slip = slip - 2.0 * friction / law.stiffness
        gap = max(state.gap[side], abs(slip) - bearing / law.stiffness)
        # Eligehausen counts half of the work of friction as damaging.
        sliding = friction_slip - state.friction_slip
        state.dissipated += 0.5 * abs(friction * sliding) + bearing * (gap - state.gap[side])
        state.friction_slip, state.gap[side] = friction_slip, gap
        if abs(sliding) > 1e-9:
            other = 1 if sliding > 0.0 else 0
            state.wear[other] = math.exp(-1.2 * (state.dissipated / law.energy) ** 1.1)
    state.slip, state.stress = slip, stress


@formula
def yield_factor(steel: Record, strain: float) -> float:
    """Loss of bond once the bar has been stretched past yield (Model Code 2010)."""
    yield_strain = steel.fy / steel.modulus
    if strain <= yield_strain:
        return 1.0
    share = min((strain - yield_strain) / (steel.ultimate_strain - yield_strain), 1.0)
    return 1.0 - 0.85 * (1.0 - math.exp(-5.0 * share ** ((2.0 - min(steel.fu / steel.fy, 1.9)) ** 2)))


@formula
def confinement_factor(pressure_ratio: float, crack_width: float) -> float:
    """Gain from a mean pressure across the bar, over fc, and loss from a crack along it (Model Code 2010)."""
    return (1.0 + math.tanh(2.0 * max(pressure_ratio, 0.0))) * (1.0 - 1.2 * min(crack_width, 0.5))
