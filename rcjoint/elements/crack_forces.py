"""The forces of rotating-crack bricks in one pass, from displacements to nodal forces.

Fetching data takes longer than the arithmetic. Here a batch's strains, stresses and operators stay in the
processor's nearest cache.
"""

import numpy as np

from rcjoint.constitutive.rotating_crack.linear_memo import LANES, put_strain, solve_batch, stress_of
from rcjoint.constitutive.tensors import Record, affine, store
from rcjoint.support.arrays import Floats, Ints, Records
from rcjoint.support.runtime import formula, kernel, prange, signed
from rcjoint.support.simd import combine_rows, dot_rows

_BRICKS = LANES // 8
"""In a batch."""
_RUN = 4
"""Batches in a row for one thread. Short runs share out the damaged bricks, which take longest."""


@kernel
def crack_forces(
    batches: Records,
    work: Records,
    frozen: Records,
    curves: Records,
    operator: Floats,
    volume: Floats,
    shape: Ints,
    dofs: Ints,
    birth: Floats,
    u: Floats,
    out: Floats,
    kept: Floats,
) -> None:
    """The first four are `RotatingCrack.batched`. `kept` takes each point's stress, unless it is empty."""
    for thread in prange(len(work)):
        mine = work[thread]
        for run in range(signed(thread) * _RUN, len(batches), len(work) * _RUN):
            for index in range(run, min(run + _RUN, len(batches))):
                first = index * _BRICKS
                count = min(_BRICKS, len(dofs) - first)
                for e in range(first, first + count):
                    for k in range(24):
                        out[e, k] = u[np.uint64(dofs[e, k])] - birth[e, k]
                    combine_rows(out[e], operator[shape[e]], mine.spare, 48)
                    for p in range(8):
                        put_strain(mine, 8 * (e - first) + p, mine.spare[6 * p : 6 * p + 6])
                solve_batch(batches[index], mine, frozen[8 * first : 8 * (first + count)], curves)
                for e in range(first, first + count):
                    _weigh(mine, 8 * (e - first), volume[e], kept[8 * e : 8 * e + 8])
                    dot_rows(mine.spare, operator[shape[e]], out[e], 48)


@formula
def _weigh(work: Record, first_lane: int, volume: Floats, kept: Floats) -> None:
    """A brick's stresses, times their volumes, into the spare room."""
    for p in range(8):
        stress = stress_of(work, first_lane + p)
        store(work.spare[6 * p : 6 * p + 6], affine(volume[p], stress, 0.0))
        if len(kept):
            store(kept[p], stress)
