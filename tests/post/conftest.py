"""Results with imposed fields, whose measures are known, and one small solved joint."""

import warnings
from dataclasses import fields as dataclass_fields

import numpy as np
import pytest

import rcjoint
from rcjoint.mesh import build_mesh
from rcjoint.model import parts
from rcjoint.model.properties import ConcreteProperties, SteelProperties
from rcjoint.model.shapes import Box, Cylinder
from rcjoint.post.results import Results
from rcjoint.store.steps import Fields, Outcome, Step

CONCRETE = ConcreteProperties("concrete", 38.0, 2.9, 30e3, 0.0, 0.14, 35.0, 0.0023)
STEEL = SteelProperties("steel", 500.0, 650.0, 200e3, 0.012, 0.12, 0.2)


def slab(x0, x1, z0, z1, y=300.0):
    return Box((x0, -y, z0), (x1, y, z1))


def make_tee(half=True, round_column=False, **changes):
    """A 400 column, 1,600 high, on a 600 x 400 beam that spans 2,400. Four bars reach 300 into the joint."""
    column = slab(-200.0, 200.0, 0.0, 1600.0, y=200.0)
    places = [(x, y) for x in (-130.0, 130.0) for y in (-70.0, 70.0)]
    bars = tuple(parts.Bar(((x, y, -300.0), (x, y, 1600.0))) for x, y in places)
    tip = parts.Grip(slab(-300.0, 300.0, 1600.0, 1600.0), (1.0, 0.0, 0.0))
    keys = {
        "solids": (
            parts.Solid("beam", slab(-1200.0, 1200.0, -400.0, 0.0), CONCRETE),
            parts.Solid("column", Cylinder(400.0, 0.0, 1600.0) if round_column else column, CONCRETE),
        ),
        "meshing": parts.Meshing(100.0, half),
        "stages": (parts.Stage("push", actuators=(parts.Actuator("tip", (tip,)),), path=((10.0,),)),),
        "bar_groups": (parts.BarGroup("main", bars, STEEL, 20.0, 314.0, role="column", bond=parts.Bond()),),
        "supports": tuple(
            parts.Support(f"pin {x}", slab(x, x, -400.0, 0.0), ("x", "z"), "pinned")
            for x in (-1200.0, 1200.0)
        ),
        "layout": parts.Layout(
            joint=slab(-200.0, 200.0, -400.0, 0.0),
            members=(
                parts.Member("column", "column", column, "z", "round" if round_column else "rectangular"),
                parts.Member("beam", "beam", slab(-1200.0, 1200.0, -400.0, 0.0), "x"),
            ),
            drift_length=1600.0,
            axial_load=480e3,
        ),
    }
    return parts.Structure(**keys | changes)


def make_fields(mesh, **given):
    """Zero but for those given, each a value or a function of x, y and z."""
    values = {}
    for name in (item.name for item in dataclass_fields(Fields)):
        if name == "displacement":
            points, shape = mesh.nodes, (3,)
        elif name.startswith(("bar_", "bond_")):
            points, shape = mesh.segments.ends.mean(axis=1), ()
        else:
            points, shape = mesh.nodes[mesh.bricks].mean(axis=1), (6,) * name.endswith(("strain", "stress"))
        value = given.get(name, 0.0)
        value = value(*points.T) if callable(value) else value
        if isinstance(value, tuple):
            value = np.stack(np.broadcast_arrays(*value), axis=-1)
        values[name] = np.broadcast_to(value, (len(points), *shape)).astype(float)
    return Fields(**values)


def make_results(structure, *states, curve=None, histories=None, status="completed", **keys):
    """A step per point of the curve. The states, keywords of `make_fields`, go to the first steps."""
    mesh = build_mesh(structure)
    curve = [(10.0 * (index + 1), 100e3) for index in range(len(states))] if curve is None else curve
    steps = tuple(
        Step(
            0, x, load, 1, 1e-4, 0.0, False, {key: row[index] for key, row in (histories or {}).items()}, None
        )
        for index, (x, load) in enumerate(curve)
    )
    stored = {index: make_fields(mesh, **state) for index, state in enumerate(states)}
    return Results(structure, mesh, steps, stored, Outcome(status, "imposed"), **keys)


def make_crack(degrees, width=0.4, where=lambda x, y, z: 1.0):
    """The state of cracks that run at this angle from x towards z."""
    nx, nz = -np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
    return {
        "crack_width": lambda x, y, z: width * where(x, y, z),
        "crack_strain": lambda x, y, z: tuple(
            width / 100 * where(x, y, z) * part for part in (nx * nx, 0.0, nz * nz, 0.0, 0.0, 2 * nx * nz)
        ),
    }


@pytest.fixture(scope="session")
def tee():
    return make_tee


@pytest.fixture(scope="session")
def imposed():
    return make_results


@pytest.fixture(scope="session")
def crack():
    return make_crack


@pytest.fixture(scope="session")
def solved(tmp_path_factory):
    """PEER A2 on a very coarse mesh, past yield, under a title that looks like markup."""
    title = '<img src=x onerror="alert(1)"> $5 & $6 </script>'
    keys = {"mesh.size": 12, "loading.target": 3, "loading.steps": 4, "title": title}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "mesh.size")
        return rcjoint.run(rcjoint.load("peer-a2", keys), tmp_path_factory.mktemp("a2"), pictures=False)
