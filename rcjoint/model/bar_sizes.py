"""Bar sizes: a designation such as "#6" or "D32", or a diameter."""

import math
import re
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator
from pydantic.json_schema import WithJsonSchema

from rcjoint.model.fields import brief, measure

# ASTM A615 nominal diameter (in) and area (in2). The #2 is a plain quarter-inch bar.
_US_BARS = {
    2: (0.25, 0.049),
    3: (0.375, 0.11),
    4: (0.5, 0.20),
    5: (0.625, 0.31),
    6: (0.75, 0.44),
    7: (0.875, 0.60),
    8: (1.0, 0.79),
    9: (1.128, 1.00),
    10: (1.27, 1.27),
    11: (1.41, 1.56),
    14: (1.693, 2.25),
    18: (2.257, 4.00),
}


@dataclass(frozen=True)
class BarSection:
    """Of one bar, in mm and mm2."""

    diameter: float
    area: float

    @classmethod
    def of_area(cls, area: float) -> "BarSection":
        """The round bar with this area."""
        return cls(math.sqrt(4 * area / math.pi), area)

    @classmethod
    def of_size(cls, size: str | float) -> "BarSection":
        """The bar of a validated size; a number is a diameter in mm."""
        if isinstance(size, str) and size.startswith("#"):
            diameter, area = _US_BARS[int(size[1:])]
            return cls(diameter * 25.4, area * 25.4**2)
        diameter = float(size[1:] if isinstance(size, str) else size)
        return cls(diameter, math.pi * diameter**2 / 4)


def _validate(value: Any) -> str | float:
    if isinstance(value, str):
        text = "".join(value.split()).upper()
        if found := re.fullmatch(r"(?:#|NO\.?)(\d{1,3})", text, re.ASCII):
            if int(found[1]) not in _US_BARS:
                sizes = ", ".join(f"#{number}" for number in _US_BARS)
                raise ValueError(f'{value!r} is not one of {sizes}. For a metric bar write "D{found[1]}".')
            return f"#{int(found[1])}"
        if found := re.fullmatch(r"[DØΦ⌀]([1-9]\d{0,2}(\.\d{1,3})?)", text, re.ASCII):
            return f"D{found[1]}"
        if not text[:1].isdigit() or re.fullmatch(r"\s*\d+M\s*", value):
            raise ValueError(f'{brief(value)} is not a bar size. Write "#6", "D32" or a diameter.')
    diameter = measure(value, "length")
    if diameter <= 0:
        raise ValueError(f"must be greater than zero, not {brief(value)}.")
    return diameter


BarSize = Annotated[
    str | float,
    PlainValidator(_validate),
    PlainSerializer(lambda size: size if isinstance(size, str) else float(size)),
    WithJsonSchema({"type": ["string", "number"], "quantity": "bar_size"}),
]
