"""A rough forecast of what a run will need, for `rcjoint check`."""

from dataclasses import dataclass

import numpy as np

from rcjoint.mesh import Mesh
from rcjoint.model.parts import Structure
from rcjoint.solver.schedule import Schedule


@dataclass(frozen=True)
class Cost:
    """Expect memory to be within a quarter, and time within a factor of three."""

    unknowns: int
    steps: int
    """If none is cut."""
    memory: float
    """Bytes."""
    seconds: float
    """On two cores of a desktop computer, once the kernels are compiled."""


def estimate(structure: Structure, mesh: Mesh) -> Cost:
    """Power laws in the number of unknowns, fitted to PEER joint A2 with 4,000 to 150,000 of them."""
    slipping = [index for index, group in enumerate(structure.bar_groups) if group.bond]
    slips = np.isin(mesh.segments.group, slipping).sum() if structure.mechanics.bond != "perfect" else 0
    unknowns = int(mesh.nodes.size + slips)
    steps = sum(len(Schedule.of(stage, np.zeros(len(stage.actuators)))) for stage in structure.stages)
    per_step = 6e-6 * unknowns + 1.2e-9 * unknowns**2
    return Cost(unknowns, steps, 2.8e8 + 9e3 * unknowns + 54 * unknowns**1.4, steps * per_step)
