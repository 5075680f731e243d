"""Whether a structure and its loading are their own mirror image in y = 0."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

from rcjoint.model.parts import Structure
from rcjoint.model.shapes import Box, Group, Point, Region, Sleeve


def asymmetry(structure: Structure) -> str | None:
    """The first thing that rules out a half model, or None."""
    return next(_differences(structure), None)


def _differences(structure: Structure) -> Iterator[str]:
    for stage in structure.stages:
        if len(stage.actuators) > 1 and any(grip.direction[1] for a in stage.actuators for grip in a.grips):
            yield "the loading is two-way"
        for load in _unmatched(stage.loads, lambda e, sign: (_region(e.region, sign), _point(e.force, sign))):
            yield f'the load "{load.name}" has no mirror image'
        for actuator in stage.actuators:
            if _unmatched(
                actuator.grips, lambda e, s: (_region(e.region, s), _point(e.direction, s, 9), e.share)
            ):
                yield f'the grips of "{actuator.name}" have no mirror image'
    for solid in _unmatched(structure.solids, lambda e, s: (_region(e.shape, s), e.material, e.active_from)):
        yield f'the solid "{solid.name}" has no mirror image'
    # A half model holds y on its plane, so a support along y alone plays no part in it.
    supports = [support for support in structure.supports if support.axes != ("y",)]
    for support in _unmatched(
        supports, lambda e, s: (_region(e.region, s), frozenset(e.axes) - {"y"}, e.kind)
    ):
        yield f'the support "{support.name}" has no mirror image'
    beddings = structure.beddings
    for bedding in _unmatched(
        beddings, lambda e, s: (_region(e.region, s), _point(e.direction, s, 9), e.modulus)
    ):
        yield f'the bedding "{bedding.name}" has no mirror image'
    if _unmatched(structure.confined_zones, lambda e, sign: (_region(e.shape, sign), e.pressure)):
        yield "a confined zone has no mirror image"
    kinds = [replace(group, name="", bars=()) for group in structure.bar_groups]
    pieces = [
        (group.name, kinds.index(kind), piece)
        for group, kind in zip(structure.bar_groups, kinds, strict=True)
        for bar in group.bars
        for piece in pairwise(bar.points)
    ]
    for name, *_ in _unmatched(
        pieces, lambda e, s: (e[1], frozenset((_point(e[2][0], s), _point(e[2][1], s))))
    ):
        yield f'the bars "{name}" have no mirror image'


def _unmatched(items: Iterable[Any], key: Callable[[Any, int], object]) -> list[Any]:
    keyed = [(item, key(item, 1), key(item, -1)) for item in items]
    counts = Counter(own for _, own, _ in keyed)
    return [item for item, own, mirrored in keyed if counts[own] != counts[mirrored]]


def _point(point: Point, sign: int, digits: int = 3) -> Point:
    return round(point[0], digits), sign * round(point[1], digits), round(point[2], digits)


def _region(region: Region | Sleeve, sign: int) -> object:
    if isinstance(region, Group):
        return region
    if isinstance(region, Sleeve):
        return tuple(_point(point, sign) for point in region.path), region.diameter
    if isinstance(region, Box):
        low, high = _point(region.lower, sign), _point(region.upper, sign)
        return low[::2], high[::2], frozenset((low[1], high[1]))
    return replace(region, centre=(region.centre[0], sign * round(region.centre[1], 3)))
