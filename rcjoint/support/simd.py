"""The matrix products of the brick kernels, in vector instructions.

Numba unrolls a short loop of fixed length instead of vectorising it, and a call to BLAS costs more than the
product. This states the vectors outright, and LLVM maps them to those that the processor has.
"""

import itertools
from collections.abc import Callable, Iterable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from rcjoint.support.arrays import Floats

LANES = 8
_VECTOR, _INDEX = ir.VectorType(ir.DoubleType(), LANES), ir.IntType(32)
_Product = Callable[[Floats, Floats, Floats, int], None]


def _part(builder: Any, start: Any, number: int) -> Any:
    """A pointer to one of the vectors of an array."""
    return builder.bitcast(builder.gep(start, [_INDEX(LANES * number)]), _VECTOR.as_pointer())


def _lanes(numbers: Iterable[int]) -> Any:
    return ir.VectorType(_INDEX, LANES)(list(numbers))


def _add_product(builder: Any, total: Any, factor: Any, place: Any) -> Any:
    term = builder.fmul(factor, builder.load(place, align=8), flags=["contract"])
    return term if total is None else builder.fadd(total, term, flags=["contract"])


def _combine(builder: Any, weights: Any, rows: Any, out: Any, width: int) -> None:
    zero = _VECTOR(None)
    totals = [cgutils.alloca_once_value(builder, zero) for _ in range(width // LANES)]
    with cgutils.for_range(builder, builder.extract_value(weights.shape, 0)) as loop:
        weight = builder.insert_element(
            zero, builder.load(builder.gep(weights.data, [loop.index])), _INDEX(0)
        )
        spread = builder.shuffle_vector(weight, zero, _lanes([0] * LANES))
        row = builder.gep(rows.data, [builder.mul(loop.index, loop.index.type(width))])
        for number, total in enumerate(totals):
            builder.store(
                _add_product(builder, builder.load(total), spread, _part(builder, row, number)), total
            )
    for number, total in enumerate(totals):
        builder.store(builder.load(total), _part(builder, out.data, number), align=8)


def _dot(builder: Any, weights: Any, rows: Any, out: Any, width: int) -> None:
    parts = [builder.load(_part(builder, weights.data, number), align=8) for number in range(width // LANES)]
    count = builder.extract_value(rows.shape, 0)
    with cgutils.for_range_slice(builder, count.type(0), count, count.type(LANES)) as (first, _):
        block, totals = builder.gep(rows.data, [builder.mul(first, first.type(width))]), [None] * LANES
        for row, (number, part) in itertools.product(range(LANES), enumerate(parts)):
            totals[row] = _add_product(
                builder, totals[row], part, _part(builder, block, row * len(parts) + number)
            )
        while len(totals) > 1:  # Adding neighbouring lanes leaves each row's sum in a lane of its own.
            totals = [
                builder.fadd(
                    *(builder.shuffle_vector(a, b, _lanes(range(odd, 2 * LANES, 2))) for odd in (0, 1))
                )
                for a, b in zip(totals[::2], totals[1::2], strict=True)
            ]
        builder.store(totals[0], _part(builder, builder.gep(out.data, [first]), 0), align=8)


def _product(write: Callable[[Any, Any, Any, Any, int], None]) -> _Product:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        pairs = zip(signature.args[:3], arguments, strict=False)
        weights, rows, out = (context.make_array(kind)(context, builder, value) for kind, value in pairs)
        write(builder, weights, rows, out, signature.args[3].literal_value)

    def typed(_: Any, weights: Any, rows: Any, out: Any, width: Any) -> Any:
        dense = all(each.layout == "C" and each.dtype == types.float64 for each in (weights, rows, out))
        if dense and isinstance(width, types.IntegerLiteral) and width.literal_value % LANES == 0:
            return types.void(weights, rows, out, width), emit
        return None

    return cast(_Product, intrinsic(prefer_literal=True)(typed))


combine_rows = _product(_combine)
"""out = weights @ rows, in compiled code. The last argument is a row's length: a constant multiple of 8."""
dot_rows = _product(_dot)
"""out = rows @ weights, likewise. The number of rows is a multiple of 8 too."""
