"""Iterations on the part of a large mesh where cracks are running, with the rest held still.

A crack advances by a few points per iteration, so a finer mesh needs more iterations, yet a few per cent of
its nodes carry nearly all the unbalanced force. Iterating there alone lowers the same energy for far less.
"""

import numpy as np

from rcjoint.arrays import Bools, Floats, Ints
from rcjoint.runtime import routine
from rcjoint.solver.descent import Descent, Trial
from rcjoint.solver.linear import make_backend
from rcjoint.solver.system import System

UNBALANCED_SHARE = 0.95
"""Of the squared residual, the share whose unknowns seed the patch."""
RINGS = 2
"""Layers of elements around those seeds."""
LARGEST_SHARE = 0.15
"""Of all unknowns. The worst seeds come first."""
ITERATIONS = 25
REDUCTION = 0.05
"""Iterating ends once the patch's residual is down to this share."""


def relax_patch(system: System, start: Trial) -> Trial:
    """Come nearer to equilibrium where `start` is furthest from it."""
    with system.timed("patches"):
        dofs, u = worst_unknowns(system, start.residual), start.u.copy()
        try:
            descent = Descent(Patch(system, u, dofs), system.structure.solver)
        except np.linalg.LinAlgError:
            return start
        trial = Trial(u[dofs], start.residual[dofs])
        enough = REDUCTION * np.linalg.norm(trial.residual)
        for _ in range(ITERATIONS):
            trial = descent.step(trial)
            if not np.linalg.norm(trial.residual) > enough:
                break
        u[dofs] = trial.u
    return Trial(u, system.residual(u))


def worst_unknowns(system: System, residual: Floats) -> Ints:
    """The free unknowns of the patch, in order."""
    squares, most = residual**2, int(LARGEST_SHARE * system.size)
    seeds = np.argpartition(-squares, most)[:most]
    seeds = seeds[np.argsort(-squares[seeds])]
    seeds = seeds[: np.searchsorted(np.cumsum(squares[seeds]), UNBALANCED_SHARE * squares.sum()) + 1]
    rank = np.full(system.size, system.size)
    rank[seeds] = np.arange(len(seeds))
    for _ in range(RINGS):
        inner = rank.copy()
        for elements in system.elements:
            _spread(elements.dofs, inner, rank)
    rank[system.held] = system.size
    return np.flatnonzero(rank <= min(np.partition(rank, most)[most], len(seeds)))


class Patch:
    """The `Equations` of the unknowns `dofs`, while the others stay at `u`. It is factorised at `u`."""

    def __init__(self, system: System, u: Floats, dofs: Ints) -> None:
        self.size, self._dofs, self._external = len(dofs), dofs, system.external[dofs]
        self._u, self._forces = u.copy(), np.zeros(system.size)
        inside = np.zeros(system.size, bool)
        inside[dofs] = True
        parts = [elements.part(_touching(elements.dofs, inside)) for elements in system.elements]
        self._elements = [part.elements for part in parts]
        matrices = [elements.matrices(u) for elements in self._elements]
        upper = system.pattern.assemble_part([part.blocks for part in parts], matrices, dofs)
        self._backend = make_backend(system.structure.solver.backend, upper, system.positions[dofs])
        self._backend.factorise(upper.data, precise=False)

    def residual(self, u: Floats) -> Floats:
        self._u[self._dofs], self._forces[self._dofs] = u, 0.0
        for elements in self._elements:
            elements.add_forces(self._u, self._forces)
        return self._external - self._forces[self._dofs]

    def solve(self, vector: Floats) -> Floats:
        return self._backend.solve(vector)


@routine
def _spread(dofs: Ints, rank: Ints, out: Ints) -> None:
    """Give each block's unknowns the best rank among them."""
    for block in range(len(dofs)):
        best = len(rank)
        for k in range(dofs.shape[1]):
            best = min(best, rank[dofs[block, k]])
        if best < len(rank):
            for k in range(dofs.shape[1]):
                out[dofs[block, k]] = min(out[dofs[block, k]], best)


@routine
def _touching(dofs: Ints, inside: Bools) -> Ints:
    touches = np.zeros(len(dofs), np.bool_)
    for block in range(len(dofs)):
        for k in range(dofs.shape[1]):
            touches[block] |= inside[dofs[block, k]]
    return np.flatnonzero(touches)
