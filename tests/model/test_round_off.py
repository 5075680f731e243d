"""No result hangs on the last digits of an input, and a half model equals the whole."""

import dataclasses
import math
import random

import numpy as np
import pytest

import rcjoint
from rcjoint.model.cages.voids import outside
from rcjoint.model.parts import Actuator, Bar, Stage
from rcjoint.model.shapes import Box
from rcjoint.running.start import unsolved
from rcjoint.solver.schedule import Schedule

LIMITS = ("failure_ratio", "tolerance", "bond_transverse_ratio")
"""Keys whose examples may stand at the end of their range."""


def shaken(value, draw, slip):
    """Each number moved in its seventh digit, and each zero coordinate by up to `slip`."""
    if isinstance(value, dict):
        slips = {"direction": 1e-7, "force": 1e-7}
        return {
            key: item if key in LIMITS else shaken(item, draw, slips.get(key, slip))
            for key, item in value.items()
        }
    if isinstance(value, list):
        moved = [shaken(item, draw, slip) for item in value]
        return [draw.uniform(-slip, slip) if item == 0.0 else item for item in moved]
    return value * (1 + draw.uniform(-1e-7, 1e-7)) if isinstance(value, float) else value


def cantilever(**tables):
    """Two solids that touch, with bars on y = 0, beside it, across it, along faces and round a hoop."""
    hoop = [[100, -70, 40], [100, 70, 40], [100, 70, 170], [100, -70, 170], [100, -70, 40]]
    side = [[0, 60, 100], [200, 60, 100], [400, 60, 100]]
    plain = {
        "type": "custom",
        "units": "N-mm",
        "mesh": {"size": 100},
        "concrete": {"fc": 30},
        "steel": {"fy": 500},
        "loading": {"target": 0.6, "steps": 3, "failure_ratio": 0},
        "solids": [
            {"name": "root", "box": [[0, -100, 0], [200, 100, 200]]},
            {"name": "tip", "box": [[200, -100, 0], [400, 100, 200]]},
        ],
        "bars": [
            {"name": "middle", "size": 16, "points": [[0, 0, 160], [400, 0, 160]]},
            {"name": "far", "size": "D10", "points": side},
            {"name": "near", "size": "D10", "points": [[x, -y, z] for x, y, z in side]},
            {"name": "hoops", "size": 8, "points": hoop, "repeat": {"count": 2, "offset": [200, 0, 0]}},
        ],
        "supports": [{"name": "wall", "box": [[0, -100, 0], [0, 100, 200]]}],
        "grips": [{"name": "end", "box": [[400, -100, 0], [400, 100, 200]], "direction": [0, 0, -1]}],
    }
    return rcjoint.Model.from_dict(plain | tables)


def shake(model, seed):
    slip = model.unit_system.from_internal(2e-5, "length")
    return rcjoint.Model.from_dict(shaken(model.to_dict(), random.Random(seed), slip))


@pytest.fixture(scope="module")
def exact():
    return rcjoint.run(cantilever())


@pytest.mark.parametrize("symmetry", [None, False])
@pytest.mark.parametrize("seed", range(4))
def test_round_off_and_halving_leave_the_curve_unchanged(exact, seed, symmetry):
    results = rcjoint.run(shake(cantilever(), seed).with_overrides({"mesh.symmetry": symmetry}))
    assert exact.mesh.half
    assert results.mesh.half == (symmetry is None)
    np.testing.assert_allclose(results.load, exact.load, rtol=2e-3)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("peer-a2", {"mesh.size": 14}),
        ("lubiewski-1", {}),
        ("knee-jacketed", {}),
        ("exterior", {}),
        ("timosidis-a3", {}),
        ("custom", {}),
        # Ten bars share out unevenly round a square, and the last hoop falls on the end of its zone.
        (
            "column",
            {
                "column": {
                    "depth": 400,
                    "width": 400,
                    "height": 1550,
                    "cover": 30,
                    "bars": {"count": 10, "size": 20},
                    "hoops": {"size": 8, "spacing": 100},
                }
            },
        ),
    ],
)
def test_round_off_leaves_the_mesh_and_cage_of_a_joint_type_unchanged(name, keys):
    model = rcjoint.load(name, keys)
    mesh = unsolved(model.structure()).mesh
    for seed in range(2):
        other = unsolved(shake(model, seed).structure()).mesh
        assert other.half == mesh.half
        np.testing.assert_array_equal(other.bricks, mesh.bricks)
        np.testing.assert_allclose(other.nodes, mesh.nodes, atol=0.01)
        np.testing.assert_array_equal(other.segments.host, mesh.segments.host)
        np.testing.assert_allclose(other.segments.ends, mesh.segments.ends, atol=0.05)


@pytest.mark.parametrize("y", [sign * 10.0**power for power in range(-9, 1) for sign in (1, -1)])
def test_a_bar_at_any_distance_from_the_plane_counts_once(y):
    model = cantilever(bars=[{"name": "top", "size": 16, "points": [[0, y, 160], [400, y, 160]]}])
    mesh = unsolved(model.structure()).mesh
    lengths = np.linalg.norm(np.diff(mesh.segments.ends, axis=1)[:, 0], axis=1)
    assert lengths @ mesh.segments.share * (1 + mesh.half) == pytest.approx(400)
    assert mesh.half == (abs(y) < 4e-4)


@pytest.mark.parametrize(("y", "found"), [(-1.0, "0 mm"), (1.0, "800 mm")])
def test_a_mesh_with_other_steel_than_was_drawn_is_refused(y, found):
    structure = cantilever(
        bars=[{"name": "top", "size": 16, "points": [[0, y, 160], [400, y, 160]]}]
    ).structure()
    halved = dataclasses.replace(structure, meshing=dataclasses.replace(structure.meshing, symmetry=True))
    with pytest.raises(rcjoint.InputError, match=f'"top": the mesh holds {found} of them, where 400 mm'):
        unsolved(halved)


@pytest.mark.parametrize("slip", [-1e-7, 0.0, 1e-7])
def test_round_off_adds_no_step_to_a_cycle(slip):
    path = ((5.0 * (1 + slip),), (-5.0,), (10.0,))
    stage = Stage("cycles", actuators=(Actuator("tip", ()),), path=path, steps=10)
    assert np.bincount(Schedule.of(stage, np.zeros(1)).leg).tolist() == [5, 10, 15]


def test_a_core_and_its_tube_leave_no_sliver_between_them():
    core = {"diameter": 100, "bottom": 0, "top": 200}
    tube = core | {"diameter": 200, "inner_diameter": 100.00001, "centre": [1e-5, -1e-5]}
    solids = [{"name": "core", "cylinder": core}, {"name": "tube", "cylinder": tube}]
    inner, outer = (solid.shape for solid in cantilever(solids=solids).structure().solids)
    assert (outer.inner_diameter, outer.centre) == (inner.diameter, inner.centre)


@pytest.mark.parametrize("slip", [-1e-5, 0, 1e-5])
def test_a_bar_along_the_face_of_an_opening_is_not_cut(slip):
    bar = Bar(((-500, 0, 100 + slip), (500, 0, 100 + slip)))
    assert outside(bar, Box((-100, -math.inf, 0), (100, math.inf, 100))) == [bar]


WALL = {"name": "wall", "box": [[0, -100, 0], [0, 100, 200]]}
SIDES = [{"name": f"{y}", "box": [[0, y, 0], [400, y, 200]], "axes": "y"} for y in (-100, 100)]
TIE = {"name": "tie", "size": 10, "points": [[50, -80, 50], [50, 80, 50]], "bond": "slip"}
WINGS = [{"name": "body", "box": [[0, -100, 0], [400, 100, 200]]}] + [
    {"name": f"wing {y}", "box": [[300, y, 0], [400, 2 * y, 200]]} for y in (-100, 100)
]


@pytest.mark.parametrize(
    ("tables", "half"),
    [
        ({"supports": [WALL, *SIDES]}, True),
        ({"supports": [WALL, SIDES[0]]}, False),
        ({"supports": [WALL, *(side | {"kind": "pinned"} for side in SIDES)]}, False),
        ({"supports": [WALL | {"axes": "xz"}, SIDES[0] | {"kind": "pinned"}]}, True),
        ({"bars": [TIE | {"start": "headed", "end": "headed"}]}, True),
        ({"bars": [TIE | {"start": "headed"}]}, False),
        ({"solids": WINGS, "loads": [{"name": "load", "group": "body", "force": [0, 0, -1]}]}, True),
        ({"solids": WINGS, "loads": [{"name": "load", "group": "wing 100", "force": [0, 0, -1]}]}, False),
    ],
)
def test_only_a_model_whose_half_equals_the_whole_is_halved(tables, half):
    assert cantilever(**tables).structure().meshing.symmetry == half
