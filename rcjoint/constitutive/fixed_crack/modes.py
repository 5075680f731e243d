"""Shares a strain between the concrete and its fixed cracks (de Borst and Nauta 1985).

Each crack has three modes: it opens, and it slides in two directions. Their amounts are those that make the
point's energy least, so the stress is that energy's gradient. Newton's method finds them.
"""

import numpy as np

from rcjoint.constitutive.curves import Response, Scaling, envelope
from rcjoint.constitutive.fixed_crack.yielding import SURFACE, Flow, flow, flow_matrix
from rcjoint.constitutive.rotating_crack.principal_law import ELASTIC_FLOOR, SECANT_FLOOR
from rcjoint.constitutive.tensors import Record, Tensor, add, add_outer, store, strain_tensor, tensor
from rcjoint.support.arrays import Floats
from rcjoint.support.runtime import formula, subroutine

MOST_CRACKS = 6
"""No more lines than this can be 60 degrees apart."""
_MODES = 3 * MOST_CRACKS

MODE = np.dtype(
    [
        ("strain", "f8", 6),  # per unit of the mode, with engineering shears
        ("opens", "?"),  # else it slides
        ("stiffness", "f8"),  # of sliding, or of reopening; infinite for a crack that has yet to form
        ("scaling", "f8", 3),  # of the tension curve
        ("predicted", "f8"),
    ],
    align=True,
)

FROZEN = np.dtype(
    [
        ("surface", SURFACE),
        ("plastic_strain", "f8", 6),
        ("law", "i8"),
        ("count", "i8"),  # of modes. The cracks' openings come first, in the cracks' order
        ("modes", MODE, _MODES),
        ("cracks", "i8"),  # old ones, then those that may form in this step
        ("normals", "f8", (MOST_CRACKS, 3)),
        ("band", "f8", MOST_CRACKS),
        ("crushing_band", "f8"),
    ],
    align=True,
)

WORK = np.dtype(
    [
        ("amount", "f8", _MODES),
        ("unbalanced", "f8", _MODES),  # the concrete's stress on the mode less the crack's
        ("slope", "f8", _MODES),
        ("free", "u1", _MODES),  # not a crack that is pressed shut
        ("change", "f8", _MODES),
        ("pivot", "f8", _MODES),
        ("column", "f8", (_MODES, 6)),
        ("matrix", "f8", (6, 6)),
    ],
    align=True,
)

_ZERO = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
_RIGID = 1e40
_TOLERANCE = 1e-12
"""Of the unbalanced stresses, over the shear modulus."""


@formula
def _work(stress: Tensor, strain: Floats) -> float:
    total = 0.0
    for i in range(6):
        total += stress[i] * strain[i]
    return total


@formula
def crack_stress(mode: Record, tension: Record, amount: float) -> Response:
    """Sliding is linear. Opening follows the secant until it meets the softening curve."""
    if mode.opens:
        scaling = Scaling(mode.scaling[0], mode.scaling[1], mode.scaling[2])
        softening = envelope(tension, max(amount, 1e-30), _RIGID, scaling)
        if mode.stiffness == np.inf or softening.stress < mode.stiffness * amount:
            return Response(softening.stress, softening.slope)
    return Response(mode.stiffness * amount, mode.stiffness)


@formula
def _evaluate(point: Record, law: Record, strain: Tensor, work: Record) -> Flow:
    """The concrete's response at the modes' present amounts, and what is out of balance."""
    elastic = add(strain, -1.0, tensor(point.plastic_strain))
    for k in range(point.count):
        elastic = add(elastic, -work.amount[k], strain_tensor(point.modes[k].strain))
    result = flow(point.surface, law.compression, elastic)
    for k in range(point.count):
        mode = point.modes[k]
        crack = crack_stress(mode, law.tension, work.amount[k])
        work.unbalanced[k], work.slope[k] = _work(result.stress, mode.strain) - crack.stress, crack.slope
        work.free[k] = not mode.opens or work.amount[k] > 0.0 or work.unbalanced[k] > 0.0
    return result


@formula
def _condense(point: Record, work: Record) -> bool:
    """Put the free modes in series with `work.matrix`, one by one. False if the energy is not convex."""
    for k in range(point.count):
        if work.free[k]:
            strain, column = point.modes[k].strain, work.column[k]
            for i in range(6):
                column[i] = _work(tensor(work.matrix[i]), strain)
            work.pivot[k] = _work(tensor(column), strain) + work.slope[k]
            if not work.pivot[k] > 1e-9 * point.surface.shear:
                return False
            add_outer(work.matrix, -1.0 / work.pivot[k], tensor(column))
    return True


@formula
def _substitute(point: Record, work: Record) -> None:
    """Newton's change of each mode, from the elimination that `_condense` left."""
    relief = moved = _ZERO
    for k in range(point.count):
        work.change[k] = 0.0
        if work.free[k]:
            work.change[k] = (work.unbalanced[k] - _work(relief, point.modes[k].strain)) / work.pivot[k]
            relief = add(relief, work.change[k], tensor(work.column[k]))
    for k in range(point.count - 1, -1, -1):
        if work.free[k]:
            work.change[k] -= _work(moved, work.column[k]) / work.pivot[k]
            moved = add(moved, work.change[k], tensor(point.modes[k].strain))


@formula
def _direction(point: Record, result: Flow, work: Record) -> float:
    """Fill `work.change` with a way downhill. Returns how much of it can be gone before a crack closes."""
    floor = -np.inf
    for _ in range(MOST_CRACKS + 2):
        flow_matrix(point.surface, result, floor, work.matrix)
        if not _condense(point, work):
            floor = 1e-3
            for k in range(point.count):
                work.slope[k] = max(work.slope[k], 1e-6 * point.surface.shear)
            continue
        _substitute(point, work)
        reach = 1.0
        for k in range(point.cracks):
            if work.change[k] < 0.0:
                reach = min(reach, work.amount[k] / -work.change[k])
                work.free[k] = work.amount[k] > 0.0
        if reach > 0.0:
            return reach
    return 0.0


@formula
def _descent(point: Record, work: Record) -> float:
    """How fast the energy falls along `work.change`."""
    total = 0.0
    for k in range(point.count):
        total += work.unbalanced[k] * work.change[k]
    return total


@formula
def _move(point: Record, work: Record, share: float) -> None:
    for k in range(point.count):
        step = share * work.change[k]
        closes = k < point.cracks and work.amount[k] + step <= 1e-12 * abs(step)
        work.amount[k] = 0.0 if closes else work.amount[k] + step


@subroutine
def share_out(point: Record, law: Record, strain: Tensor, work: Record) -> Flow:
    """Fill `work.amount`, starting from the predicted amounts, and return the concrete's response."""
    for k in range(point.count):
        work.amount[k] = point.modes[k].predicted
    result = _evaluate(point, law, strain, work)
    for _ in range(60):
        worst = 0.0
        for k in range(point.count):
            worst = max(worst, abs(work.unbalanced[k]) * work.free[k])
        if not worst > _TOLERANCE * point.surface.shear:
            break
        gone = step = _direction(point, result, work)
        # A long step could leap the compression curve's peak onto its flat tail, where any slope test passes.
        start, most_flow = _descent(point, work), result.hardening + law.peak_strain
        for _ in range(30):
            _move(point, work, step)
            result = _evaluate(point, law, strain, work)
            if _descent(point, work) > -0.3 * start and result.hardening <= most_flow:
                break
            gone *= 0.5
            step = -gone
    return result


@formula
def iteration_matrix(point: Record, law: Record, result: Flow, work: Record, out: Floats) -> None:
    """The tangent after `share_out`, with softening replaced by a small stiffness."""
    flow_matrix(point.surface, result, SECANT_FLOOR * max(result.kept, 0.05), work.matrix)
    for k in range(point.count):
        amount = work.amount[k]
        secant = crack_stress(point.modes[k], law.tension, amount).stress / amount if amount > 0.0 else 0.0
        least = max(SECANT_FLOOR * min(secant, point.surface.shear), ELASTIC_FLOOR * point.surface.shear)
        work.slope[k] = max(work.slope[k], least)
    _condense(point, work)
    for i in range(6):
        store(out[i], tensor(work.matrix[i]))
