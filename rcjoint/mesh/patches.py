"""Quadrilaterals over transfinite patches, by Gmsh."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from rcjoint.support.arrays import Floats, Ints
from rcjoint.support.errors import InputError

_GMSH_LOCK = threading.Lock()
_QUADRILATERAL = 3


@dataclass(frozen=True)
class Patch:
    """Four polylines, (n, 2) each, anticlockwise. Their points are the nodes; opposite sides match."""

    sides: tuple[Floats, Floats, Floats, Floats]
    grid: int = -1
    """The O-grid whose rings it lies within, if any."""
    radius: float = 0.0
    """Nominal distance from that O-grid's centre, which tells the rings that it lies between."""


@dataclass(frozen=True)
class Plan:
    """The quadrilaterals that every layer of bricks is extruded from."""

    points: Floats
    quads: Ints
    """(n, 4), anticlockwise."""
    patch: Ints


def _restore_signals() -> None:
    """Gmsh resets the process's signal handlers as it starts, which would undo `nohup`, for one."""
    if threading.current_thread() is threading.main_thread():
        for number in signal.valid_signals():
            if (handler := signal.getsignal(number)) not in (None, signal.SIG_DFL):
                signal.signal(number, handler)


@contextmanager
def _session() -> Iterator[Any]:
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise InputError(
            f"Gmsh cannot be loaded ({error}). On Debian or Ubuntu install its libraries with: "
            "apt-get install libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1 "
            "(on ARM: python3-gmsh)"
        ) from None
    with _GMSH_LOCK:
        # A script may be in the middle of its own Gmsh session, which is then left open.
        ours = not getattr(gmsh, "isInitialized", bool)()
        if ours:
            newer = tuple(map(int, gmsh.__version__.split(".")[:2])) >= (4, 12)
            gmsh.initialize([], False, **({"interruptible": False} if newer else {}))
            _restore_signals()
        options = {
            "General.Terminal": 0,
            "General.NumThreads": 1,
            "Mesh.Smoothing": 0,
            "Mesh.ElementOrder": 1,
        }
        before = {name: gmsh.option.getNumber(name) for name in options}
        current = gmsh.model.getCurrent()
        try:
            for name, value in options.items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add("rcjoint plan")
            yield gmsh
        finally:
            if ours:
                gmsh.finalize()
            else:
                gmsh.model.remove()
                gmsh.model.setCurrent(current)
                for name, value in before.items():
                    gmsh.option.setNumber(name, value)


def mesh_patches(patches: list[Patch]) -> Plan:
    """One conforming mesh of patches, which share the nodes of their common sides."""
    with _session() as gmsh:
        geo = gmsh.model.geo
        points: dict[tuple[float, float], int] = {}
        lines: dict[tuple[int, int], int] = {}

        def point(x: float, y: float) -> int:
            key = (round(x, 7), round(y, 7))
            if key not in points:
                points[key] = geo.addPoint(x, y, 0.0)
            return points[key]

        def line(start: int, end: int) -> int:
            if (start, end) not in lines:
                lines[start, end] = geo.addLine(start, end)
                lines[end, start] = -lines[start, end]
                geo.mesh.setTransfiniteCurve(lines[start, end], 2)
            return lines[start, end]

        surfaces = []
        for patch in patches:
            sides = [[point(x, y) for x, y in side.tolist()] for side in patch.sides]
            loop = geo.addCurveLoop([line(*ends) for side in sides for ends in pairwise(side)])
            surfaces.append(geo.addPlaneSurface([loop]))
            geo.mesh.setTransfiniteSurface(surfaces[-1], "Left", [side[0] for side in sides])
            geo.mesh.setRecombine(2, surfaces[-1])
        geo.synchronize()
        gmsh.model.mesh.generate(2)

        quads = []
        for surface in surfaces:
            kinds, _, corners = gmsh.model.mesh.getElements(2, surface)
            if list(kinds) != [_QUADRILATERAL]:
                raise InputError("mesh: Gmsh left cells that are not bricks; try another mesh.size")
            quads.append(np.asarray(corners[0], dtype=np.int64).reshape(-1, 4))
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
    plan = np.zeros((int(max(tags)) + 1, 2))
    plan[tags] = np.reshape(coordinates, (-1, 3))[:, :2]
    return Plan(plan, np.concatenate(quads), np.repeat(np.arange(len(quads)), [len(q) for q in quads]))
