"""The fast path of rotating-crack concrete.

The principal laws are piecewise linear, and from one iteration to the next most points stay on their pieces.
Remembering those pieces lets a loop without branches, which the compiler vectorises, serve such points
exactly. Only the others look up their curves again.
"""

import numpy as np

from rcjoint.constitutive.rotating_crack.principal_law import principal_stresses
from rcjoint.constitutive.tensors import (
    Record,
    Tensor,
    Vector,
    add,
    coaxial,
    eigenvalues,
    store,
    strain_tensor,
)
from rcjoint.support.arrays import Floats, Records
from rcjoint.support.runtime import formula, kernel, prange, routine, signed, subroutine

LANES = 64
"""Points per batch."""

_BATCH = np.dtype(
    [
        *((name, "f8", (6, LANES)) for name in ("plastic_strain", "elastic", "stress")),
        *((name, "f8", (3, LANES)) for name in ("values", "intercept", "slope", "lowest", "highest")),
        ("coupling", "f8", LANES),
        ("outside", "f8", LANES),  # how far the strain lies beyond its pieces
    ]
)


class LinearMemo:
    def __init__(self, count: int) -> None:
        self._batches = np.zeros(-(-count // LANES), _BATCH)

    def reset(self, frozen: Records) -> None:
        """Forget the pieces, because a new step has frozen new laws."""
        _reset(self._batches, frozen)

    def stress(self, frozen: Records, curves: Records, strain: Floats, out: Floats) -> None:
        _stress(self._batches, frozen, curves, strain, out)


@routine
def _reset(batches: Records, frozen: Records) -> None:
    for p in range(len(frozen)):
        batch, lane = batches[p // LANES], p % LANES
        for i in range(6):
            batch.plastic_strain[i, lane] = frozen[p].plastic_strain[i]
        batch.coupling[lane], batch.lowest[0, lane] = frozen[p].coupling, np.inf


@formula
def _lane(rows: Floats, lane: int) -> Tensor:
    return rows[0, lane], rows[1, lane], rows[2, lane], rows[3, lane], rows[4, lane], rows[5, lane]


@formula
def _values(batch: Record, lane: int) -> Vector:
    return batch.values[0, lane], batch.values[1, lane], batch.values[2, lane]


@subroutine
def _on_remembered_pieces(batch: Record) -> None:
    # Two short loops let the processor overlap the long waits for roots and quotients.
    for lane in range(LANES):
        e = eigenvalues(_lane(batch.elastic, lane))
        batch.values[0, lane], batch.values[1, lane], batch.values[2, lane] = e
    for lane in range(LANES):
        elastic, e = _lane(batch.elastic, lane), _values(batch, lane)
        k = (batch.slope[0, lane], batch.slope[1, lane], batch.slope[2, lane])
        s = (
            batch.intercept[0, lane] + k[0] * e[0],
            batch.intercept[1, lane] + k[1] * e[1],
            batch.intercept[2, lane] + k[2] * e[2],
        )
        coupling = batch.coupling[lane]
        shift = coupling * (s[0] + s[1] + s[2]) / (1.0 - coupling * (k[0] + k[1] + k[2]))
        below = max(batch.lowest[0, lane] - e[0], batch.lowest[1, lane] - e[1], batch.lowest[2, lane] - e[2])
        above = max(
            e[0] - batch.highest[0, lane], e[1] - batch.highest[1, lane], e[2] - batch.highest[2, lane]
        )
        batch.outside[lane] = max(below - shift, above + shift)
        stress = coaxial(elastic, e, (s[0] + k[0] * shift, s[1] + k[1] * shift, s[2] + k[2] * shift))
        batch.stress[0, lane], batch.stress[1, lane], batch.stress[2, lane] = stress[0], stress[1], stress[2]
        batch.stress[3, lane], batch.stress[4, lane], batch.stress[5, lane] = stress[3], stress[4], stress[5]


@subroutine
def _look_up(batch: Record, lane: int, point: Record, curves: Records) -> Tensor:
    elastic, values = _lane(batch.elastic, lane), _values(batch, lane)
    solved = principal_stresses(point, curves, values)
    for i in range(3):
        piece, y = solved.pieces[i], solved.strain[i]
        batch.intercept[i, lane], batch.slope[i, lane] = piece.stress - piece.slope * y, piece.slope
        batch.lowest[i, lane], batch.highest[i, lane] = y - piece.back, y + piece.ahead
    if point.swelling > 0.0:
        batch.lowest[0, lane] = np.inf  # Swelling couples two directions, which the pieces cannot hold.
    return coaxial(elastic, values, solved.stress)


@kernel
def _stress(batches: Records, frozen: Records, curves: Records, strain: Floats, out: Floats) -> None:
    for index in prange(len(batches)):
        # The loop's counter is unsigned, and would turn mixed arithmetic into floating point.
        batch, first = batches[index], signed(index) * LANES
        lanes = min(LANES, len(frozen) - first)
        for lane in range(lanes):
            elastic = add(strain_tensor(strain[first + lane]), -1.0, _lane(batch.plastic_strain, lane))
            store(batch.elastic[:, lane], elastic)
        _on_remembered_pieces(batch)
        for lane in range(lanes):
            if batch.outside[lane] <= 0.0:
                store(out[first + lane], _lane(batch.stress, lane))
            else:
                store(out[first + lane], _look_up(batch, lane, frozen[first + lane], curves))
