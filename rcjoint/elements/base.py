"""What the solver asks of a set of elements."""

from abc import ABC, abstractmethod

import numpy as np

from rcjoint.support.arrays import Floats, Ints, Records
from rcjoint.support.runtime import routine


class Elements(ABC):
    """Blocks of equal size. `u` is the vector of all unknowns: x, y, z of each node, then the slips."""

    dofs: Ints
    """(blocks, size) the unknowns that each block couples."""

    def start_stage(self, index: int, u: Floats) -> None:  # noqa: B027
        """Parts that belong to this stage become active, free of stress."""

    def begin(self, u: Floats, share: float) -> None:  # noqa: B027
        """Start a step that is predicted to end at `u`, at this share of the stage."""

    @abstractmethod
    def add_forces(self, u: Floats, forces: Floats) -> None:
        """Add the internal forces at a trial `u`."""

    @abstractmethod
    def matrices(self, u: Floats, blur: float) -> Floats:
        """(blocks, size, size) positive semidefinite iteration matrices.

        `blur` is how far strains may still move. Stiffer branches within that reach may be anticipated.
        """

    @abstractmethod
    def commit(self, u: Floats) -> float:
        """Accept a converged `u`, at which forces were last evaluated. Returns the step's internal work."""

    @abstractmethod
    def state(self) -> dict[str, Records]:
        """The arrays that hold all history. Writing into them restores it."""


def node_dofs(nodes: Ints) -> Ints:
    """The three unknowns of each node, along the last axis."""
    return (3 * nodes[..., None] + np.arange(3)).reshape(*nodes.shape[:-1], 3 * nodes.shape[-1])


@routine
def scatter(dofs: Ints, values: Floats, total: Floats) -> None:
    """Add each block's values to the global vector."""
    for block in range(len(dofs)):
        for k in range(dofs.shape[1]):
            total[np.uint64(dofs[block, k])] += values[block, k]  # unsigned, to skip the test for negatives
