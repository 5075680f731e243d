"""Which thread works on which panel. Branches of the elimination tree need nothing from each other."""

import heapq

import numpy as np

from rcjoint.support.arrays import Floats, Ints

TRUNK = -1
"""The owner of a panel above the branches."""


def share_branches(parents: Ints, work: Floats, threads: int, trunk_cost: float) -> Ints:
    """The thread of each panel. `trunk_cost` is the time that a unit of work takes in the trunk."""
    totals, children = work.tolist(), [list[int]() for _ in range(len(parents) + 1)]
    for panel, parent in enumerate(parents.tolist()):
        children[parent].append(panel)
        if parent >= 0:
            totals[parent] += totals[panel]
    branches, trunk, soonest, best = children[-1], 0.0, np.inf, {}
    for _ in range(32 * threads):
        branches.sort(key=totals.__getitem__, reverse=True)
        loads, dealt = [(0.0, thread) for thread in range(threads)], {}
        for branch in branches:
            load, dealt[branch] = loads[0]
            heapq.heapreplace(loads, (load + totals[branch], dealt[branch]))
        if (done := trunk + max(loads)[0]) < soonest:
            soonest, best = done, dealt
        if not branches or trunk + sum(load for load, _ in loads) / threads >= soonest:
            break
        trunk += trunk_cost * work[branches[0]]
        branches = branches[1:] + children[branches[0]]
    owners = [TRUNK] * (len(parents) + 1)
    for panel, parent in reversed(list(enumerate(parents.tolist()))):
        owners[panel] = best.get(panel, owners[parent])
    return np.array(owners[:-1], np.int64)
