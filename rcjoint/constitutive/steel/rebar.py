"""Reinforcing steel under any history: the monotonic curve first, then Menegotto-Pinto branches.

A branch leaves its origin at the elastic slope and bends toward the monotonic curve of its direction, which
starts from the furthest plastic strain reached the other way. Small reversals are elastic and return to
the same branch. Buckling follows Dhakal and Maekawa (2002), and fatigue Brown and Kunnath (2004).
"""

import math
from typing import NamedTuple

import numpy as np

from rcjoint.constitutive.curves import Response
from rcjoint.constitutive.steel.curve import flow_stress
from rcjoint.constitutive.tensors import Record
from rcjoint.support.runtime import formula

STATE = np.dtype(
    [
        ("direction", "f8"),  # of the current branch: +1, -1, or 0 before first yield
        ("origin_strain", "f8"),
        ("origin_stress", "f8"),
        ("roundness", "f8"),  # Menegotto-Pinto's R; zero on the monotonic curve
        ("reached_strain", "f8"),  # the furthest point on the branch
        ("reached_stress", "f8"),
        ("most_stretched", "f8"),  # extremes of the plastic strain
        ("most_shortened", "f8"),
        ("flow", "f8", 2),  # all plastic strain so far, in tension and in compression
        ("swept", "f8"),  # mean plastic strain over the gauge length, in this half cycle
        ("fatigue", "f8"),  # Miner's sum over finished half cycles
        ("broken", "f8"),  # share of the section that is lost
    ]
)

ELASTIC_REVERSAL = 0.5
"""Unloading by less than this share of fy stays elastic."""
FATIGUE_STRAIN = 0.26
"""Plastic strain range = FATIGUE_STRAIN / sqrt(half cycles to failure)."""
GAUGE_DIAMETERS = 16.0
"""Necking and fatigue follow the mean strain over this length: about what yields around one crack."""


class Stretch(NamedTuple):
    """The bar around a point. Strain gathers in one brick, but buckling and fracture follow its means."""

    slenderness: float = 0.0
    """Buckling length over diameter. Zero rules buckling out."""
    buckling_share: float = 1.0
    """The mean shortening over that length, as a share of the point's."""
    gauge_strain: float = 0.0
    gauge_share: float = 1.0
    """The mean strain over the gauge length is `gauge_strain` plus this share of the point's."""


class _Branch(NamedTuple):
    direction: float
    origin_strain: float
    origin_stress: float
    roundness: float


@formula
def _hardened(steel: Record, strain: float) -> Response:
    """The monotonic curve without its necking."""
    return flow_stress(steel, min(strain, steel.ultimate_strain))


@formula
def _spent_plateau(steel: Record, other_way: float) -> float:
    """Yielding one way uses up the plateau of the other, so that cycled steel hardens at once."""
    return min(other_way, steel.hardening_strain - steel.fy / steel.modulus)


@formula
def _buckling_factor(steel: Record, around: Stretch, strain: float) -> Response:
    """The stress of a buckling bar over that of a straight one, and its slope, at a compressive strain."""
    parameter = around.slenderness * math.sqrt(steel.fy / 100.0)
    yield_strain = steel.fy / steel.modulus
    strain = yield_strain + (strain - yield_strain) * around.buckling_share
    if around.slenderness == 0.0 or strain <= yield_strain:
        return Response(1.0, 0.0)
    knee = yield_strain * max(55.0 - 2.3 * parameter, 7.0)
    share = min(max(1.1 - 0.016 * parameter, 0.2), 1.0)
    if strain <= knee:
        rate = (1.0 - share) / (knee - yield_strain)
        return Response(1.0 - rate * (strain - yield_strain), -rate * around.buckling_share)
    slope = -0.02 * steel.modulus
    stress = share * _hardened(steel, knee).stress + slope * (strain - knee)
    if stress < 0.2 * steel.fy:
        stress, slope = 0.2 * steel.fy, 0.0
    straight = _hardened(steel, strain)
    factor = stress / straight.stress
    return Response(factor, around.buckling_share * (slope - factor * straight.slope) / straight.stress)


@formula
def _asymptote(state: Record, steel: Record, around: Stretch, direction: float, strain: float) -> Response:
    """Magnitude and slope of the curve that a branch approaches."""
    if direction > 0.0:
        # Necking comes from stretching alone, so the shifted curve hardens but does not fall.
        mean = around.gauge_strain + around.gauge_share * strain
        if mean <= steel.ultimate_strain:
            return _hardened(steel, strain - state.most_shortened + _spent_plateau(steel, state.flow[1]))
        necking = flow_stress(steel, mean)
        return Response(necking.stress, around.gauge_share * necking.slope)
    # A bar that was stretched is too long for its place, and buckles while its strain is still tensile.
    shortening = state.most_stretched - strain
    straight = _hardened(steel, shortening + _spent_plateau(steel, state.flow[0]))
    factor = _buckling_factor(steel, around, shortening)
    return Response(
        factor.stress * straight.stress, factor.stress * straight.slope + factor.slope * straight.stress
    )


@formula
def plastic_strain(state: Record, steel: Record) -> float:
    return state.reached_strain - state.reached_stress / steel.modulus


@formula
def _branch(state: Record, steel: Record, strain: float) -> _Branch:
    """The branch that a strain lies on. Its direction is zero in the elastic range."""
    if state.direction == 0.0:
        yielded = abs(strain) * steel.modulus > steel.fy
        return _Branch(math.copysign(1.0, strain) if yielded else 0.0, 0.0, 0.0, 0.0)
    retreat = state.direction * (state.reached_strain - strain) * steel.modulus
    if retreat <= 0.0:
        return _Branch(state.direction, state.origin_strain, state.origin_stress, state.roundness)
    relief = state.direction * ELASTIC_REVERSAL * steel.fy
    if retreat <= abs(relief):
        return _Branch(0.0, 0.0, 0.0, 0.0)
    plastic = plastic_strain(state, steel)
    excursion = plastic - state.most_shortened if state.direction > 0.0 else state.most_stretched - plastic
    excursion *= steel.modulus / steel.fy
    roundness = 20.0 - 18.5 * excursion / (0.15 + excursion)
    origin = state.reached_strain - relief / steel.modulus
    return _Branch(-state.direction, origin, state.reached_stress - relief, roundness)


@formula
def _on_branch(state: Record, steel: Record, around: Stretch, branch: _Branch, strain: float) -> Response:
    limit = _asymptote(state, steel, around, branch.direction, strain)
    span = limit.stress - branch.direction * branch.origin_stress
    if branch.roundness == 0.0 or span <= 0.0:
        return Response(branch.direction * limit.stress, limit.slope)
    ratio = steel.modulus * abs(strain - branch.origin_strain) / span
    power = ratio**branch.roundness
    bend = (1.0 + power) ** (-1.0 / branch.roundness)
    slope = bend * (steel.modulus + limit.slope * ratio * power) / (1.0 + power)
    return Response(branch.origin_stress + branch.direction * span * ratio * bend, slope)


@formula
def _intact_response(
    state: Record, steel: Record, around: Stretch, branch: _Branch, strain: float
) -> Response:
    """Never stiffer than elastic, since `around` moves the curve between steps and stress may not jump."""
    elastic = Response(state.reached_stress + steel.modulus * (strain - state.reached_strain), steel.modulus)
    if branch.direction == 0.0:
        return elastic
    bent = _on_branch(state, steel, around, branch, strain)
    return bent if branch.direction * (elastic.stress - bent.stress) >= 0.0 else elastic


@formula
def bar_response(state: Record, steel: Record, around: Stretch, strain: float) -> Response:
    """Stress and slope at a trial strain."""
    intact = _intact_response(state, steel, around, _branch(state, steel, strain), strain)
    return Response((1.0 - state.broken) * intact.stress, (1.0 - state.broken) * intact.slope)


@formula
def advance_bar(state: Record, steel: Record, around: Stretch, strain: float) -> None:
    """Write a converged strain into the state. The caller adds to `swept`, which needs the neighbours."""
    branch = _branch(state, steel, strain)
    if branch.direction == 0.0:
        return
    stress = _intact_response(state, steel, around, branch, strain).stress
    if branch.direction == -state.direction:
        state.fatigue += (state.swept / FATIGUE_STRAIN) ** 2
        state.swept = 0.0
    state.direction, state.roundness = branch.direction, branch.roundness
    state.origin_strain, state.origin_stress = branch.origin_strain, branch.origin_stress
    pulled = strain - state.reached_strain
    state.flow[int(branch.direction < 0.0)] += abs(pulled - (stress - state.reached_stress) / steel.modulus)
    state.reached_strain, state.reached_stress = strain, stress
    if branch.direction > 0.0:
        state.most_stretched = max(state.most_stretched, plastic_strain(state, steel))
        # A fatigue crack runs through the bar while it is pulled by a further 1 % of strain.
        if state.fatigue >= 1.0 and stress > 0.0:
            state.broken = min(state.broken + pulled / 0.01, 1.0)
        if around.gauge_strain + around.gauge_share * strain >= steel.fracture_strain:
            state.broken = 1.0
    else:
        state.most_shortened = min(state.most_shortened, plastic_strain(state, steel))
