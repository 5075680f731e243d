"""Making and multiplying a strip of sixteen rows of integers, stored by columns, in vector instructions.

From plain loops numba makes narrower vectors, and it cannot ask for memory ahead of its use.
"""

from collections.abc import Callable, Iterator
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from rcjoint.support.arrays import Floats, Ints

LANES = 16
_AHEAD = 4096
"""Bytes between those in use and those asked for."""
_DATA_TO_READ = (0, 2, 1)
"""LLVM's codes for reading, for the second level of cache, and for data."""
_INDEX = ir.IntType(32)
_SINGLES, _DOUBLES = (ir.VectorType(kind, LANES) for kind in (ir.FloatType(), ir.DoubleType()))
_FUSED = ["contract"]


def _data(context: Any, builder: Any, signature: Any, arguments: Any) -> list[Any]:
    """The arguments, with a pointer in place of each array."""
    return [
        context.make_array(kind)(context, builder, value).data if isinstance(kind, types.Array) else value
        for kind, value in zip(signature.args, arguments, strict=True)
    ]


def _vector_at(builder: Any, pointer: Any, kind: Any, index: Any = None) -> Any:
    return builder.gep(builder.bitcast(pointer, kind.as_pointer()), [index or _INDEX(0)])


def _call(builder: Any, name: str, result: Any, *arguments: Any, **flags: Any) -> Any:
    kind = ir.FunctionType(result, [each.type for each in arguments])
    return builder.call(
        cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}"), arguments, **flags
    )


def _unary(builder: Any, name: str, singles: Any) -> Any:
    return _call(builder, f"{name}.v{LANES}f32", _SINGLES, singles)


def _either(builder: Any, size: Any) -> Iterator[Any]:
    """Emit a branch for integers of each `size` in bytes. Yields the type of a column inside it."""
    with builder.if_else(builder.icmp_signed("==", size, size.type(1))) as branches:
        for branch, bits in zip(branches, (8, 16), strict=True):
            with branch:
                yield ir.VectorType(ir.IntType(bits), LANES)


def _pairs(builder: Any, strip: Any, size: Any, count: Any, back: bool) -> Iterator[tuple[int, Any, Any]]:
    """Emit a loop over a strip's columns, two at a time. Yields 0 or 1, the column, and its floats."""
    number = count.type
    for integers in _either(builder, size):
        with cgutils.for_range(builder, builder.lshr(count, number(1))) as loop:
            first = builder.shl(loop.index, number(1))
            first = builder.sub(builder.sub(count, number(2)), first) if back else first
            for place in range(2):
                column = builder.add(first, number(place))
                at = _vector_at(builder, strip, integers, column)
                yield place, column, builder.sitofp(builder.load(at, align=1), _SINGLES)
            later = builder.gep(builder.bitcast(at, cgutils.voidptr_t), [_INDEX(-_AHEAD if back else _AHEAD)])
            _call(builder, "prefetch.p0", ir.VoidType(), later, *map(_INDEX, _DATA_TO_READ))


def _emit_times(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    strip, size, count, units, vector, out = _data(context, builder, signature, arguments)
    totals = [cgutils.alloca_once_value(builder, _SINGLES(None)) for _ in range(2)]
    for place, column, entries in _pairs(builder, strip, size, count, back=False):
        one = builder.insert_element(_SINGLES(None), builder.load(builder.gep(vector, [column])), _INDEX(0))
        spread = builder.shuffle_vector(one, one, ir.VectorType(_INDEX, LANES)(None))
        term = builder.fmul(entries, spread, flags=_FUSED)
        builder.store(builder.fadd(builder.load(totals[place]), term, flags=_FUSED), totals[place])
    total = builder.fadd(*map(builder.load, totals))
    total = builder.fmul(total, builder.load(_vector_at(builder, units, _SINGLES), align=4))
    builder.store(builder.fpext(total, _DOUBLES), _vector_at(builder, out, _DOUBLES), align=8)


def _emit_add(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    strip, size, count, units, weights, sums = _data(context, builder, signature, arguments)
    scaled = builder.fptrunc(builder.load(_vector_at(builder, weights, _DOUBLES), align=8), _SINGLES)
    scaled = builder.fmul(scaled, builder.load(_vector_at(builder, units, _SINGLES), align=4))
    for _, column, entries in _pairs(builder, strip, size, count, back=True):
        at, term = _vector_at(builder, sums, _SINGLES, column), builder.fmul(entries, scaled, flags=_FUSED)
        builder.store(builder.fadd(builder.load(at, align=4), term, flags=_FUSED), at, align=4)


def _emit_fold(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    sums, column = _data(context, builder, signature, arguments)
    at, single = _vector_at(builder, sums, _SINGLES, column), ir.FloatType()
    parts = single(-0.0), builder.load(at, align=4)
    total = _call(builder, f"vector.reduce.fadd.v{LANES}f32", single, *parts, fastmath=("reassoc",))
    builder.store(_SINGLES(None), at, align=4)
    return total


def _emit_transpose(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    rows, width, last, count, lanes, largest = _data(context, builder, signature, arguments)
    numbers = (last.type(lane) for lane in range(LANES))
    kept = (builder.select(builder.icmp_signed("<", lane, last), lane, last) for lane in numbers)
    starts = [builder.gep(rows, [builder.mul(lane, width)]) for lane in kept]
    most = cgutils.alloca_once_value(builder, _SINGLES(None))
    with cgutils.for_range(builder, count) as loop:
        column = _SINGLES(None)
        for lane, start in enumerate(starts):
            column = builder.insert_element(
                column, builder.load(builder.gep(start, [loop.index])), _INDEX(lane)
            )
        builder.store(column, _vector_at(builder, lanes, _SINGLES, loop.index), align=4)
        size, known = _unary(builder, "fabs", column), builder.load(most)
        builder.store(builder.select(builder.fcmp_ordered(">", size, known), size, known), most)
    builder.store(builder.load(most), _vector_at(builder, largest, _SINGLES), align=4)


def _emit_round(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    strip, size, count, units, lanes = _data(context, builder, signature, arguments)
    inverse = builder.fdiv(_SINGLES(1.0), builder.load(_vector_at(builder, units, _SINGLES), align=4))
    for integers in _either(builder, size):
        with cgutils.for_range(builder, count) as loop:
            column = builder.load(_vector_at(builder, lanes, _SINGLES, loop.index), align=4)
            rounded = _unary(builder, "rint", builder.fmul(column, inverse))
            whole = builder.trunc(builder.fptosi(rounded, ir.VectorType(_INDEX, LANES)), integers)
            builder.store(whole, _vector_at(builder, strip, integers, loop.index), align=1)


def _times(_: Any, strip: Any, size: Any, count: Any, units: Any, singles: Any, doubles: Any) -> Any:
    return types.void(strip, size, types.int64, units, singles, doubles), _emit_times


def _add(_: Any, strip: Any, size: Any, count: Any, units: Any, doubles: Any, lanes: Any) -> Any:
    return types.void(strip, size, types.int64, units, doubles, lanes), _emit_add


def _fold(_: Any, lanes: Any, column: Any) -> Any:
    return types.float32(lanes, types.int64), _emit_fold


def _transpose(_: Any, rows: Any, width: Any, last: Any, count: Any, lanes: Any, largest: Any) -> Any:
    return types.void(rows, types.int64, types.int64, types.int64, lanes, largest), _emit_transpose


def _round(_: Any, strip: Any, size: Any, count: Any, units: Any, lanes: Any) -> Any:
    return types.void(strip, types.int64, types.int64, units, lanes), _emit_round


# A strip is given by its bytes, the size of an integer, its count of columns, and the unit of each row.
# `lanes` are singles in the same order.
_Product = Callable[[Ints, int, int, Floats, Floats, Floats], None]

strip_times = cast(_Product, intrinsic(_times))
"""(*strip, singles, doubles): doubles = strip @ singles. The count must be even."""
add_strip = cast(_Product, intrinsic(_add))
"""(*strip, doubles, lanes): add each row, times its double, to its lane. The count must be even."""
fold = cast(Callable[[Floats, int], float], intrinsic(_fold))
"""(lanes, column): the sum of that column, which it clears."""
transpose = cast(Callable[[Floats, int, int, int, Floats, Floats], None], intrinsic(_transpose))
"""(rows, width, last, count, lanes, largest): copy rows 0 to `last` into lanes, and find each one's size."""
round_strip = cast(Callable[[Ints, int, int, Floats, Floats], None], intrinsic(_round))
"""(*strip, lanes): fill the strip."""
