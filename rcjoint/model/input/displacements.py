"""Displacements as users give them: a length, or a drift such as "3 %"."""

import re
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator
from pydantic.json_schema import WithJsonSchema

from rcjoint.model.fields import Measure, brief, measure
from rcjoint.model.units import UnitSystem
from rcjoint.support.errors import InputError

_DRIFT = re.compile(r"(.*%)\s*(?:drift)?\s*", re.IGNORECASE)


def as_drift(ratio: float) -> str:
    """A drift stays text in a table, as its length is known only once the joint type expands."""
    return f"{100 * ratio + 0.0:.12g} %"


def _validate(value: Any) -> float | str:
    if isinstance(value, str) and (found := _DRIFT.fullmatch(value)):
        ratio = measure(found[1], "ratio")
        return as_drift(ratio) if ratio else Measure(0.0, "length")
    return measure(value, "length")


def _validate_positive(value: Any) -> float | str:
    valid = _validate(value)
    if (measure(valid, "ratio") if isinstance(valid, str) else valid) <= 0:
        raise ValueError(f"must be greater than zero, not {brief(value)}.")
    return valid


_SERIALIZER = PlainSerializer(lambda value: value if isinstance(value, str) else float(value))
_SCHEMA = {"type": ["number", "string"], "quantity": "length_or_drift"}

Displacement = Annotated[float | str, PlainValidator(_validate), _SERIALIZER, WithJsonSchema(_SCHEMA)]
PositiveDisplacement = Annotated[
    float | str,
    PlainValidator(_validate_positive),
    _SERIALIZER,
    WithJsonSchema(_SCHEMA | {"exclusiveMinimum": 0}),
]


def as_length(value: float | str, drift_length: float | None, key: str) -> float:
    """A validated displacement, in the unit of `drift_length`."""
    if not isinstance(value, str):
        return float(value)
    if not drift_length:
        raise InputError(f"{key}: this model has no length to take a drift of {value} on. Give a length.")
    return measure(value, "ratio") * drift_length


def read_displacement(value: Any, units: UnitSystem, drift_length: float | None, key: str) -> float:
    """A number, "20 mm" or "3 %" as a length in `units`. `drift_length` is in mm."""
    try:
        valid = _validate(value)
    except ValueError as error:
        raise InputError(f"{key}: {error}") from None
    length = as_length(valid, drift_length, key)
    in_mm = not isinstance(valid, Measure) or valid.internal
    return float(units.from_internal(length, "length")) if in_mm else length


def read_percent(value: Any, key: str) -> float:
    """A drift in per cent, written with or without the sign."""
    try:
        return measure(value.strip().removesuffix("%") if isinstance(value, str) else value, "ratio")
    except ValueError:
        raise InputError(f'{key}: must be in per cent, as in 3 or "3 %", not {brief(value)}.') from None
