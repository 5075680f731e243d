"""The one matrix product of the brick kernels, in vector instructions.

Numba unrolls a short loop of fixed length instead of vectorising it, and a call to BLAS costs more than the
product. This states the vectors outright, and LLVM maps them to those that the processor has.
"""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from rcjoint.support.arrays import Floats

LANES = 4


def _emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    weights, rows, out = (
        context.make_array(kind)(context, builder, value)
        for kind, value in zip(signature.args[:3], arguments, strict=False)
    )
    width = signature.args[3].literal_value
    vector, index = ir.VectorType(ir.DoubleType(), LANES), ir.IntType(32)
    zero, first_lane = vector(None), ir.VectorType(index, LANES)(None)

    def part(start: Any, number: int) -> Any:
        return builder.bitcast(builder.gep(start, [index(LANES * number)]), vector.as_pointer())

    totals = [cgutils.alloca_once_value(builder, zero) for _ in range(width // LANES)]
    with cgutils.for_range(builder, builder.extract_value(weights.shape, 0)) as loop:
        weight = builder.load(builder.gep(weights.data, [loop.index]))
        spread = builder.shuffle_vector(builder.insert_element(zero, weight, index(0)), zero, first_lane)
        row = builder.gep(rows.data, [builder.mul(loop.index, loop.index.type(width))])
        for number, total in enumerate(totals):
            term = builder.fmul(spread, builder.load(part(row, number), align=8), flags=["contract"])
            builder.store(builder.fadd(builder.load(total), term, flags=["contract"]), total)
    for number, total in enumerate(totals):
        builder.store(builder.load(total), part(out.data, number), align=8)


def _typed(_: Any, weights: Any, rows: Any, out: Any, width: Any) -> Any:
    dense = all(each.layout == "C" and each.dtype == types.float64 for each in (weights, rows, out))
    if dense and isinstance(width, types.IntegerLiteral) and width.literal_value % LANES == 0:
        return types.void(weights, rows, out, width), _emit
    return None


combine_rows = cast(Callable[[Floats, Floats, Floats, int], None], intrinsic(prefer_literal=True)(_typed))
"""out = weights @ rows, in compiled code. The last argument is a row's length: a constant multiple of 4."""
