"""A digest of all that numba compiles into a function.

That is its bytecode and options and, in turn, each function, intrinsic, constant and named tuple that it
names. Comments, docstrings, line numbers and the rest of its file do not count. numba's `overload` hides an
implementation from the function that names it, so kernels must not use it.
"""

import dis
import enum
import hashlib
import sys
import weakref
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.core.dispatcher import Dispatcher
from numba.core.extending import _Intrinsic

_LIBRARIES = {"numpy", "numba", "llvmlite", *sys.stdlib_module_names}
"""Their names stand for their contents: the cache is also keyed on their versions."""


class _Description(NamedTuple):
    digest: bytes
    callees: list[Any]


Descriptions = dict[Any, _Description]
"""Of each function that has been read, so that kernels which share formulas read them once."""


def fingerprint(value: object, known: Descriptions) -> str:
    """Of a compiled function, or of any value that one may name or take as a type."""
    total, waiting = hashlib.sha256(), [_describe(value)]
    numbers: dict[Any, int] = {}
    for description in waiting:
        total.update(description.digest)
        for callee in description.callees:
            if callee not in numbers:
                numbers[callee] = len(numbers)
                if callee not in known:
                    known[callee] = _describe(_contents(callee))
                waiting.append(known[callee])
            total.update(b"%d," % numbers[callee])
    return total.hexdigest()[:16]


def _describe(value: object) -> _Description:
    callees: list[Any] = []
    return _Description(hashlib.sha256(repr(_plain(value, callees)).encode()).digest(), callees)


def _in_library(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _LIBRARIES


def _contents(function: Any) -> tuple[object, ...]:
    if isinstance(function, Dispatcher):
        return function.py_func, function.targetoptions, function.locals
    if isinstance(function, _Intrinsic):
        return function._defn, function._prefer_literal
    code = function.__code__
    if function.__doc__ is not None and code.co_consts[:1] == (function.__doc__,):
        code = code.replace(co_consts=(None, *code.co_consts[1:]))
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    name = function.__module__, function.__qualname__
    return name, code, cells, function.__defaults__, function.__kwdefaults__, _globals(code, function)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _loaded_globals(code: CodeType) -> Iterator[str]:
    """`dis.get_instructions` would tell the same, and take most of the time."""
    instructions, high, load = code.co_code, 0, dis.opmap["LOAD_GLOBAL"]
    for operation, argument in zip(instructions[::2], instructions[1::2], strict=True):
        if operation == load:
            yield code.co_names[(high | argument) >> 1]
        high = (high | argument) << 8 if operation == dis.EXTENDED_ARG else 0


def _globals(code: CodeType, function: FunctionType) -> dict[str, object]:
    """The globals that the code reads, and what it may read from those that are modules."""
    codes = list(_nested(code))
    read = {name for each in codes for name in _loaded_globals(each)}
    found = {name: function.__globals__[name] for name in read if name in function.__globals__}
    attributes = {name for each in codes for name in each.co_names}
    modules = list(found.values())
    for module in modules:
        if isinstance(module, ModuleType) and not _in_library(module.__name__):
            for name in attributes & vars(module).keys():
                if (key := f"{module.__name__}.{name}") not in found:
                    found[key] = vars(module)[name]
                    modules.append(found[key])
    return found


def _plain(value: Any, callees: list[Any]) -> object:
    """Nested lists whose text is the same in every process. Functions go to `callees` instead."""

    def each(*items: object) -> list[object]:
        return [_plain(item, callees) for item in items]

    match value:
        case Dispatcher() | _Intrinsic() | FunctionType() if not _in_library(value.__module__):
            callees.append(value)
            return "function"
        case FunctionType():
            return [value.__module__, value.__qualname__]
        case ModuleType():
            return value.__name__
        case CodeType():
            arguments = value.co_argcount, value.co_kwonlyargcount, value.co_varnames, value.co_freevars
            return [value.co_code, value.co_exceptiontable, value.co_names, arguments, each(*value.co_consts)]
        case enum.EnumType():
            members: dict[str, enum.Enum] = dict(value.__members__)
            return each(value.__qualname__, {name: item.value for name, item in members.items()})
        case type():
            fields = getattr(value, "_fields", None), getattr(value, "_field_defaults", None)
            return each(value.__module__, value.__qualname__, *fields)
        case types.Type():
            return each(type(value), value.key)
        case weakref.ref():
            return each(value())
        case tuple() | list():
            return each(type(value), *value)
        case set() | frozenset():
            return each(*sorted(value, key=repr))
        case dict():
            return [each(key, value[key]) for key in sorted(value, key=repr)]
        case np.ndarray() | np.generic():
            return [value.dtype, value.shape, value.flags.f_contiguous, value.tobytes()]
    return value
