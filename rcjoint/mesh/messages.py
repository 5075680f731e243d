"""Positions in the user's own unit, for error messages."""

from collections.abc import Iterable

from rcjoint.model.parts import Meshing


def length(value: float, meshing: Meshing) -> str:
    label, millimetres = meshing.unit
    return f"{value / millimetres:.5g} {label}"


def position(point: Iterable[float], meshing: Meshing) -> str:
    label, millimetres = meshing.unit
    return f"({', '.join(f'{round(value, 6) / millimetres + 0.0:.5g}' for value in point)}) {label}"
