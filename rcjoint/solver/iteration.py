"""Finding equilibrium within one step, as the minimum of the step's energy."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rcjoint.arrays import Floats
from rcjoint.model.options import Solver
from rcjoint.runtime import routine
from rcjoint.solver.system import System

PAIRS = 20
"""Secant updates that the quasi-Newton method remembers."""
REFACTORISE_EVERY = 24
"""Iterations that the quasi-Newton method spends on one factorisation at 4,000 unknowns. The number grows
with the cube root of the unknowns, as does the cost of a factorisation in iterations. A step starts with
the factors of the last one if they have served less than half of that."""
ACCEPTED_SLOPE = 0.8
"""A line search ends once the energy's slope is down to this share."""


class Attempt(NamedTuple):
    converged: bool
    u: Floats
    iterations: int
    residual: float
    """Over the reference force."""
    worst_dof: int
    ran_away: bool = False
    """Some part moved by more than the size of the structure."""


class _Trial(NamedTuple):
    u: Floats
    residual: Floats


class Iteration:
    def __init__(self, system: System, options: Solver) -> None:
        self._system, self._options = system, options
        self._moves, self._changes = np.zeros((2, PAIRS, system.size))
        self._curvatures = np.zeros(PAIRS)
        self._pairs = 0
        self._lifetime = round(REFACTORISE_EVERY * max(system.size / 4000, 0.1) ** (1 / 3))
        self._runaway = float(np.ptp(system.mesh.nodes, axis=0).max())
        self.age = np.full(1, np.inf)
        """Iterations made with the present factors; infinite when there are none worth using."""

    def forget(self) -> None:
        """New parts or restraints, or a failed step, make the factors useless."""
        self.age[0] = np.inf

    def predict(self, u: Floats, tangent_at: Floats) -> Floats:
        """One linear solve from `u`. Moving the loaded nodes alone would crack the layer beside them."""
        if self._options.method != "constant-stiffness" or self.age[0] == np.inf:
            self._factorise(tangent_at)
        return u + self._system.solve(self._system.residual(u))

    def _factorise(self, u: Floats) -> None:
        self._system.factorise(u)
        self._pairs = self.age[0] = 0

    def _due(self, iteration: int) -> bool:
        method = self._options.method
        if method == "constant-stiffness":
            return bool(self.age[0] == np.inf)
        if method == "quasi-newton":
            return bool(self.age[0] >= (self._lifetime if iteration else self._lifetime / 2))
        return method == "newton" or iteration == 0

    def equilibrate(self, u: Floats, reference: Callable[[Floats], float], limit: int) -> Attempt:
        """Iterate from `u` until the residual is small against `reference(u)`, at most `limit` times."""
        trial, self._pairs = _Trial(u, self._system.residual(u)), 0
        for iteration in range(limit + 1):
            size = float(np.linalg.norm(trial.residual)) / reference(trial.u)
            if size <= self._options.tolerance or not np.isfinite(size) or iteration == limit:
                break
            if np.abs(trial.u - u).max() > self._runaway:
                return Attempt(False, trial.u, iteration, size, int(np.argmax(np.abs(trial.u - u))), True)
            if self._due(iteration):
                self._factorise(trial.u)
            self.age += 1
            previous, trial = trial, self._search(trial, self._direction(trial.residual))
            if self._options.method == "quasi-newton":
                self._remember(trial.u - previous.u, previous.residual - trial.residual)
        worst = int(np.argmax(np.abs(trial.residual)))
        return Attempt(size <= self._options.tolerance, trial.u, iteration, size, worst)

    def _direction(self, residual: Floats) -> Floats:
        """The two loops of L-BFGS, around a solve with the kept factors."""
        vector = residual.copy()
        weights = _project(self._moves, self._changes, self._curvatures, self._pairs, vector)
        direction = self._system.solve(vector)
        _correct(self._moves, self._changes, self._curvatures, self._pairs, weights, direction)
        return direction

    def _remember(self, move: Floats, change: Floats) -> None:
        """Keep a secant pair, unless softening made its curvature negative."""
        curvature = move @ change
        if curvature > 0.0:
            slot = self._pairs % PAIRS
            self._moves[slot], self._changes[slot], self._curvatures[slot] = move, change, curvature
            self._pairs += 1

    def _search(self, start: _Trial, direction: Floats) -> _Trial:
        """Scale the direction, up or down, until the energy's slope along it is small."""
        first = float(direction @ start.residual)
        short, short_slope, long, long_slope, length = 0.0, first, np.inf, 0.0, 1.0
        for _ in range(10):
            u = start.u + length * direction
            trial = _Trial(u, self._system.residual(u))
            slope = float(direction @ trial.residual)
            if abs(slope) <= ACCEPTED_SLOPE * first or not self._options.line_search:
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
                length = short + (long - short) * min(max(share, 0.15), 0.85)
        return trial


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
