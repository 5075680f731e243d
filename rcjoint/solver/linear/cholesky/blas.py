"""SciPy's BLAS and LAPACK, for kernels that are cached on disk and may not allocate."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import get_cython_function_address, intrinsic

PLAIN, TRANSPOSED, LEFT, UPPER, NOT_UNIT = b"NTLUN"


class Blas(NamedTuple):
    """Addresses for `call`. They differ between processes, so kernels take them as an argument."""

    gemv: int
    gemm: int
    trmm: int
    potrf: int
    trtri: int


@functools.cache
def blas(double: bool) -> Blas:
    def address(library: str, name: str) -> int:
        return int(get_cython_function_address(f"scipy.linalg.cython_{library}", "sd"[double] + name))

    return Blas(*(address("lapack" if name in ("potrf", "trtri") else "blas", name) for name in Blas._fields))


def _emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kinds, pointers = signature.args[1], []
    real = next(kind.dtype for kind in kinds if isinstance(kind, types.Array))
    status = ir.IntType(32)(0)
    for kind, value in zip(kinds, cgutils.unpack_tuple(builder, values[1]), strict=True):
        if isinstance(kind, types.Array):
            pointers.append(context.make_array(kind)(context, builder, value).data)
        else:
            wanted = real if isinstance(kind, types.Float) else types.int32
            pointers.append(cgutils.alloca_once_value(builder, context.cast(builder, value, kind, wanted)))
    function = ir.FunctionType(ir.VoidType(), [pointer.type for pointer in pointers])
    builder.call(builder.inttoptr(values[0], function.as_pointer()), pointers)
    return builder.load(pointers[-1]) if isinstance(kinds[-1], types.Integer) else status


def _typed(_: Any, address: Any, arguments: Any) -> Any:
    return types.int32(address, arguments), _emit


call = cast(Callable[[int, tuple[Any, ...]], int], intrinsic(_typed))
"""Call a Fortran routine from compiled code. Returns the last argument afterwards: LAPACK's status."""
