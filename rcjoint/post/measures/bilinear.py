"""The elastic, perfectly plastic fit to a curve or envelope, in that curve's units."""

from dataclasses import dataclass

import numpy as np

from rcjoint.store.run_data import Curve

STRENGTH_LOSS = 0.8
"""The share of the peak load at which a specimen counts as spent."""


@dataclass(frozen=True)
class Bilinear:
    """Elastic through the first yield of the main bars, then level; the areas beyond it are equal."""

    yield_displacement: float
    yield_load: float
    ultimate_displacement: float
    """Where the load has fallen to 80 % of its peak, or else where the run ended."""
    lower_bound: bool
    """True if the run ended first without failing, so that the ductility is at least this."""

    @property
    def ductility(self) -> float:
        return self.ultimate_displacement / self.yield_displacement

    @property
    def stiffness(self) -> float:
        return self.yield_load / self.yield_displacement


def strongest_side(envelope: Curve) -> Curve:
    """The side of an envelope that holds the peak, from the origin outward."""
    sign = np.sign(envelope.displacement[np.argmax(np.abs(envelope.load))]) or 1.0
    order = np.argsort(sign * envelope.displacement, kind="stable")
    order = order[sign * envelope.displacement[order] >= 0]
    return Curve(envelope.displacement[order], envelope.load[order])


def strength_loss(side: Curve) -> float | None:
    """The displacement from which the load stays under 80 % of its peak."""
    load = side.load * np.sign(side.displacement[-1])
    limit = STRENGTH_LOSS * load.max()
    last = int(np.flatnonzero(load >= limit)[-1])
    if last == len(load) - 1:
        return None
    return float(np.interp(limit, load[[last + 1, last]], side.displacement[[last + 1, last]]))


def fit_bilinear(side: Curve, first_yield: float, spent: bool = False) -> Bilinear | None:
    """None if the curve does not bend over beyond `first_yield`, which is a displacement.

    `spent` says that a collapse or repeated cycles took the strength away, though the curve may not show it.
    """
    lost = strength_loss(side)
    ultimate = float(side.displacement[-1]) if lost is None else lost
    reach, load = np.abs(side.displacement), np.abs(side.load)
    if not 0 < abs(first_yield) < abs(ultimate):
        return None
    stiffness = np.interp(abs(first_yield), reach, load) / abs(first_yield)
    beyond = np.unique(np.clip(reach, abs(first_yield), abs(ultimate)))
    area = np.trapezoid(np.interp(beyond, reach, load), beyond)
    room = ultimate**2 - first_yield**2 - 2 * area / stiffness
    if room <= 1e-9 * ultimate**2:
        return None
    at_yield = float(np.copysign(abs(ultimate) - np.sqrt(room), ultimate))
    return Bilinear(at_yield, float(stiffness * at_yield), ultimate, lost is None and not spent)
