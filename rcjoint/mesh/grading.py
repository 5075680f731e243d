"""Where the grid lines fall along one axis."""

from collections.abc import Iterable

import numpy as np

from rcjoint.model.parts import Meshing
from rcjoint.support import limits
from rcjoint.support.arrays import Floats
from rcjoint.support.errors import InputError
from rcjoint.support.roundoff import settled

GROWTH = 0.5
"""Growth of the brick size per unit of distance from a refinement box."""
LARGEST = 3.0
"""Brick size far from every refinement box, in nominal sizes."""
LONGEST_ROW = 0.01
"""Share of the limit on bricks that one row may take. Rows are laid out before the bricks can be counted."""


def sizes(meshing: Meshing, axis: int, positions: Floats) -> Floats:
    """The wanted brick size at positions along an axis."""
    wanted = np.full(len(positions), meshing.size * (LARGEST if meshing.refinements else 1.0))
    for refinement in meshing.refinements:
        box = refinement.box
        distance = np.maximum(box.lower[axis] - positions, positions - box.upper[axis]).clip(min=0.0)
        inside = min(meshing.size * refinement.factor, refinement.largest or np.inf)
        wanted = np.minimum(wanted, inside + GROWTH * distance)
    return wanted


def count(bricks: float, least: int = 1) -> int:
    """The whole number of divisions nearest to `bricks`; rounding noise cannot tell mirror images apart."""
    most = LONGEST_ROW * max(limits.limit("bricks"), limits.DEFAULTS["bricks"])
    if bricks > most:
        raise InputError(
            f"mesh.size: it would put {bricks:,.0f} bricks in a row, above {most:,.0f}, which is "
            f"{100 * LONGEST_ROW:g} % of the limit on bricks. Check its unit. {limits.remedy('bricks')}"
        )
    return max(least, int(settled(bricks) + 0.5))


def divide(meshing: Meshing, axis: int, start: float, end: float) -> Floats:
    """Grid lines from `start` to `end`, both included, spaced by the wanted size."""
    samples = np.linspace(start, end, 257)
    density = np.diff(samples) / sizes(meshing, axis, (samples[1:] + samples[:-1]) / 2)
    passed = np.append(0.0, np.cumsum(density))
    return np.interp(np.linspace(0.0, passed[-1], count(passed[-1]) + 1), passed, samples)


def add_bounds(lines: Floats, bounds: Iterable[float], reach: float) -> Floats:
    """`lines` and, sorted among them, the bounds not within `reach` of one. Close bounds share a line."""
    reach *= 0.999  # Round dimensions put bounds exactly `reach` apart, where round-off must not decide.
    new = np.unique([bound for bound in bounds if np.all(np.abs(lines - bound) > reach)])
    clusters = np.split(new, np.flatnonzero(np.diff(new) > reach) + 1)
    return np.sort(np.append(lines, [(c[0] + c[-1]) / 2 for c in clusters if len(c)]))
