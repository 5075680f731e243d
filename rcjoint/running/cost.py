"""A rough forecast of what a run will need, for `rcjoint check`."""

from dataclasses import dataclass

import numpy as np

from rcjoint.mesh import Mesh
from rcjoint.model.parts import Structure
from rcjoint.solver.schedule import Schedule

# `python benchmarks/speed.py estimate` fits the first two anew, and `against_release.py large` the third.
STEP_SECONDS = 8.5e-6
"""Of a push on a coarse mesh, for each step and unknown."""
CYCLING = 1.1
"""A step of cycles takes this many times as long."""
FINE = 15_000
"""Unknowns at which each takes twice as long: the factor fills in, and cracks advance by fewer points."""
SPREAD = 2.0
"""Most runs that reach their target take the estimated time within this factor."""


@dataclass(frozen=True)
class Cost:
    """Expect memory to be within a quarter, and time within a factor of `SPREAD`."""

    unknowns: int
    steps: int
    """If none is cut."""
    memory: float
    """Bytes."""
    seconds: float
    """Of solving on two cores of a desktop computer, once the kernels are compiled."""


def estimate(structure: Structure, mesh: Mesh) -> Cost:
    """Fitted to the bundled models, and to PEER joint A2 with up to 150,000 unknowns."""
    slipping = [index for index, group in enumerate(structure.bar_groups) if group.bond]
    slips = np.isin(mesh.segments.group, slipping).sum() if structure.mechanics.bond != "perfect" else 0
    unknowns = int(mesh.nodes.size + slips)
    steps = [len(Schedule.of(stage, np.zeros(len(stage.actuators)))) for stage in structure.stages]
    weights = [CYCLING if len(stage.path) > 1 else 1.0 for stage in structure.stages]
    seconds = float(np.dot(steps, weights)) * STEP_SECONDS * unknowns * (1 + unknowns / FINE)
    return Cost(unknowns, sum(steps), 2.8e8 + 9e3 * unknowns + 54 * unknowns**1.4, seconds)
