"""One iteration down the step's energy: a direction from factors and secant updates, and a line search."""

from typing import NamedTuple

import numpy as np

from rcjoint.model.options import Solver
from rcjoint.solver.system import System
from rcjoint.support.arrays import Floats
from rcjoint.support.runtime import routine

PAIRS = 12
"""Secant updates that the quasi-Newton method remembers."""
ACCEPTED_SLOPE = 0.8
"""A line search ends once the energy's slope is down to this share."""


class Trial(NamedTuple):
    u: Floats
    residual: Floats


class Descent:
    def __init__(self, system: System, options: Solver) -> None:
        self._system, self._options = system, options
        self._moves, self._changes = np.empty((2, PAIRS, system.size), np.float32)
        self._curvatures = np.zeros(PAIRS)
        self._pairs, self._scale = 0, 1.0

    def restart(self) -> None:
        """Drop the secant updates."""
        self._pairs, self._scale = 0, 1.0

    def step(self, start: Trial) -> Trial:
        direction = self._direction(start.residual)
        trial, length = self._search(start, direction)
        if self._options.method == "quasi-newton":
            self._remember(trial.u - start.u, start.residual - trial.residual)
            self._rescale(length, float(direction @ start.residual), float(direction @ trial.residual))
        return trial

    def _rescale(self, length: float, first: float, last: float) -> None:
        """Shorten the factors' part of the next direction if this one overshot, which spares a search.

        `first` and `last` are the energy's slopes at the two ends of the step.
        """
        if first > 0.0 and np.isfinite(last):
            best = length / max(1.0 - last / first, 0.3)
            self._scale = min(max(self._scale * best**0.3, 0.03), 1.0)

    def _direction(self, residual: Floats) -> Floats:
        """The two loops of L-BFGS, around a solve with the kept factors."""
        vector = residual.copy()
        weights = _project(self._moves, self._changes, self._curvatures, self._pairs, vector)
        direction = self._scale * self._system.solve(vector)
        _correct(self._moves, self._changes, self._curvatures, self._pairs, weights, direction)
        return direction

    def _remember(self, move: Floats, change: Floats) -> None:
        """Keep a secant pair, unless softening made its curvature negative."""
        curvature = move @ change
        if curvature > 0.0:
            slot = self._pairs % PAIRS
            self._moves[slot], self._changes[slot], self._curvatures[slot] = move, change, curvature
            self._pairs += 1

    def _search(self, start: Trial, direction: Floats) -> tuple[Trial, float]:
        """Find a length along the direction, over or under 1, at which the energy's slope is small."""
        first = float(direction @ start.residual)
        short, short_slope, long, long_slope, length = 0.0, first, np.inf, 0.0, 1.0
        for tries_left in reversed(range(10)):
            u = start.u + length * direction
            trial = Trial(u, self._system.residual(u))
            slope = float(direction @ trial.residual)
            if abs(slope) <= ACCEPTED_SLOPE * first or not (self._options.line_search and tries_left):
                break
            if slope > 0.0:
                short, short_slope = length, slope
            else:
                long, long_slope = length, slope
            if long == np.inf:
                if length > 20:
                    break
                length *= 3.0
            else:
                share = short_slope / (short_slope - long_slope) if np.isfinite(long_slope) else 0.0
                length = short + (long - short) * min(max(share, 0.1), 0.85)
        return trial, length


@routine
def _project(moves: Floats, changes: Floats, curvatures: Floats, pairs: int, vector: Floats) -> Floats:
    weights = np.zeros(len(curvatures))
    for pair in range(pairs - 1, max(pairs - len(curvatures), 0) - 1, -1):
        slot, total = pair % len(curvatures), 0.0
        for i in range(len(vector)):
            total += moves[slot, i] * vector[i]
        weights[slot] = weight = total / curvatures[slot]
        for i in range(len(vector)):
            vector[i] -= weight * changes[slot, i]
    return weights


@routine
def _correct(
    moves: Floats, changes: Floats, curvatures: Floats, pairs: int, weights: Floats, vector: Floats
) -> None:
    for pair in range(max(pairs - len(curvatures), 0), pairs):
        slot, total = pair % len(curvatures), 0.0
        for i in range(len(vector)):
            total += changes[slot, i] * vector[i]
        weight = weights[slot] - total / curvatures[slot]
        for i in range(len(vector)):
            vector[i] += weight * moves[slot, i]
