"""The bent: its geometry, its statics on a tiny mesh, and its hand calculation."""

import re

import pytest

import rcjoint
from rcjoint.model import Model
from rcjoint.model.joints.bent.girders import reactions
from rcjoint.support.errors import InputError
from rcjoint.verification.cases.bent import overturning

pytestmark = pytest.mark.filterwarnings("ignore::rcjoint.ModelWarning")

LAYERS = [{"face": "top", "count": 5, "size": "D20"}, {"face": "bottom", "count": 3, "size": "D20"}]
TINY = {
    "type": "bent",
    "units": "N-mm",
    "spans": [2400],
    "overhangs": [600, 0],
    "concrete": {"fc": 35},
    "steel": {"fy": 460},
    "column": {
        **{"depth": 400, "height": 2000, "cover": 25},
        **{"bars": {"count": 8, "size": "D16"}, "hoops": {"size": "D10", "spacing": 100}},
    },
    "beam": {
        "width": 400,
        "depth": 600,
        "cover": 25,
        "layers": LAYERS,
        "stirrups": {"size": 10, "spacing": 150},
    },
    "girders": {"positions": [-600, 1200, 2400], "load": 1e5},
    "loading": {"target": 10, "steps": 2},
    "mesh": {"size": 200},
    "solver": {"tolerance": 1e-5},
}
ROUND = {"column.depth": None, "column.diameter": 400, "beam.width": 600}


def bent(overrides=None):
    return Model.from_dict(TINY).with_overrides(overrides or {})


def test_on_pins_the_axial_loads_are_those_of_statics():
    results = rcjoint.run(bent({"bases": "pinned", "loading.self_weight": False}))
    left, right = (results.joint(number).measures["column_axial_load"].values for number in (1, 2))
    assert (left[0], right[0]) == pytest.approx((1.75e5, 1.25e5), rel=2e-3), "the lever rule"
    couple = results.load[-1] * 2600 + 3e5 * results.displacement[-1]
    assert (left[0] - left[-1], right[-1] - right[0]) == pytest.approx([couple / 2400] * 2, rel=3e-3)
    for joint in results.joints.values():
        moment, shear = (joint.measures[f"column_{name}"].values[-1] for name in ("moment", "shear"))
        assert moment == pytest.approx(2000 * shear, rel=3e-3)


@pytest.mark.parametrize("section", [{}, ROUND])
def test_the_forces_at_a_joint_balance(section):
    results = rcjoint.run(bent(section | {"loading.self_weight": False}))
    expected, computed = overturning(results)
    assert computed == pytest.approx(expected, rel=0.01)
    at = {name: history.values[-1] for name, history in results.joint(1).measures.items()}
    assert at["column_axial_load"] == pytest.approx(results.history("reaction:base 1:z")[-1], rel=2e-3)
    assert at["beam_shear:left beam"] == pytest.approx(1e5, rel=2e-3), "the girder on the overhang"
    assert at["beam_shear:right beam"] == pytest.approx(at["column_axial_load"] - 1e5, abs=500)
    assert results.joint(1).measures["beam_moment:left beam"].values[0] == pytest.approx(-4e7, rel=0.01)


def test_each_column_leans_by_its_own_height():
    results = rcjoint.run(bent({"heights": [2000, 3000], "loading.self_weight": False}))
    short, tall = (results.history(f"reaction:base {number}:x")[-1] for number in (1, 2))
    assert short + tall == pytest.approx(-results.load[-1], rel=1e-3)
    assert short < tall < 0, "the short column is stiffer"
    shears = [joint.measures["column_shear"].values[-1] for joint in results.joints.values()]
    leans = (shears[0] + short, shears[1] + tall)
    assert leans == pytest.approx((10 * 1.75e5 / 2000, 10 * 1.25e5 / 3000), rel=0.1)


@pytest.mark.parametrize("bases", ["fixed", "pinned"])
def test_a_half_bent_equals_the_whole(bases):
    keys = {"bases": bases, "loading.target": 0.3, "loading.steps": 1}
    half, whole = (rcjoint.run(bent(keys | {"mesh.symmetry": each})) for each in (True, False))
    assert half.load[-1] == pytest.approx(whole.load[-1], rel=0.01)
    for name in ("column_moment", "column_axial_load", "sway"):
        ours, theirs = (each.joint(2).measures[name].values[-1] for each in (half, whole))
        assert ours == pytest.approx(theirs, rel=0.01)


def test_one_column_is_a_specimen_whose_lever_reaches_the_girders():
    keys = {"spans": [], "overhangs": 800, "girders.positions": [-800, 800], "loading.p_delta": False}
    results = rcjoint.run(bent(keys | {"loading.target": "2 %", "loading.steps": 5}))
    assert not results.joints and results.displacement[-1] == pytest.approx(52)
    assert results.measures["column_moment"].values[-1] == pytest.approx(600 * results.load[-1], rel=0.01)
    assert results.events().mechanism.name == "column_hinge"
    hand = results.design_checks().checks.columns()
    assert hand["column.overstrength_force"] == pytest.approx(hand["column.overstrength_moment"] / 2600)


def test_a_continuous_cap_shares_its_load_as_the_tables_say():
    assert reactions([0, 10, 20], [(5, 32), (15, 32)]) == pytest.approx([10, 44, 10])
    assert reactions([0, 10], [(-2, 10)]) == pytest.approx([12, -2])


@pytest.mark.parametrize(
    ("overhangs", "kinds"), [(0, "knee tee knee"), ([390, 400], "knee tee tee"), ([3000, 10], "tee tee knee")]
)
def test_a_joint_is_a_tee_or_a_knee_by_its_overhang(overhangs, kinds):
    checks = rcjoint.design_checks(bent({"spans": [2400, 3000], "overhangs": overhangs, "girders": None}))
    assert [each.joint for each in checks.joints.values()] == kinds.split()


def test_the_mechanism_is_that_of_a_portal_by_hand():
    hand = rcjoint.design_checks(bent({"loading.self_weight": False})).columns()
    left, right, force = (hand[f"bent.push_{key}"] for key in ("moment_1", "moment_2", "force"))
    assert left < right and force == pytest.approx(2 * (left + right) / 2000)
    couple = (force * 2600 - left - right) / 2400
    assert hand["bent.push_axial_load_2"] == pytest.approx(1.25e5 + couple, rel=2e-3)
    assert hand["joints.2.column.overstrength_moment"] == pytest.approx(right, rel=2e-3)
    assert hand["joints.1.column.overstrength_moment"] == pytest.approx(hand["bent.pull_moment_1"], rel=2e-3)


def test_an_inner_joint_is_checked_as_the_tee_that_a_laboratory_would_turn_over():
    steel = {"lateral": {"count": 4, "size": 10, "depths": [150]}, "vertical": {"count": 8, "size": 10}}
    steel |= {"step_aside": False}
    keys = {"spans": [2400, 2400], "girders": None, "loading.self_weight": False, "loading.axial_load": 3e5}
    whole = rcjoint.design_checks(bent(keys | {"joint": steel}))
    ours = whole.joints["2"].columns()
    turned = [layer | {"face": face} for layer, face in zip(LAYERS, ("bottom", "top"), strict=True)]
    tables = {key: TINY[key] for key in ("units", "concrete", "steel", "column", "beam")}
    tee = Model.from_dict(tables | {"type": "tee", "beam": TINY["beam"] | {"span": 2400, "layers": turned}})
    axial = max(whole.columns()[f"bent.{way}_axial_load_2"] for way in ("push", "pull"))
    # The pads stand for a cap that has no gravity moment.
    keys = {"column.height": 1000, "loading.axial_load": axial, "beam.pads": {"offset": 100, "length": 200}}
    theirs = rcjoint.design_checks(tee.with_overrides(keys | {"joint": steel, "joint.lateral.depths": [450]}))
    kept = ("column", "joint", "priestley", "ec8", "caltrans", "aci352")
    expected = {key: value for key, value in theirs.columns().items() if key.partition(".")[0] in kept}
    assert len(expected) > 50
    assert {key: ours[key] for key in expected} == pytest.approx(expected, rel=0.01)


def test_the_two_ends_of_a_symmetric_bent_get_the_same_checks():
    girders = {"count": 4, "spacing": 1200, "load": 1e5}
    left, right = rcjoint.design_checks(bent({"overhangs": 600, "girders": girders})).joints.values()
    assert left.columns() == pytest.approx(right.columns(), rel=1e-3)


def test_depths_are_from_the_top_and_a_lap_lies_on_the_footing():
    keys = {"joint.lateral": {"count": 2, "size": 10, "depths": [150]}, "column.bars.lap": 500}
    groups = {g.name: g for g in bent(keys | {"bases": ["fixed", "pinned"]}).structure().bar_groups}
    assert [at[2] for at in groups["joint 2 lateral bars"].bars[0].points] == pytest.approx([450] * 2, abs=30)
    tops = [[max(at[2] for at in bar.points) for bar in groups[f"column {n} bars"].bars] for n in (1, 2)]
    assert (tops[0].count(-1500), len(tops[0]), len(tops[1])) == (8, 16, 8)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"spans": [2400] * 6}, "spans: makes 7 columns"),
        ({"spans": 2.4}, "spans.0: is 2.4 mm between axes"),
        ({"overhangs": [1, 2, 3]}, "overhangs: has 3 lengths"),
        ({"overhangs": -5}, "overhangs.0: cannot be negative"),
        ({"heights": [2000]}, "heights: needs one length for each column, and the spans make 2"),
        ({"heights": [2000, 3]}, "heights.1: must be 0.5 to 100 times"),
        ({"bases": ["fixed"] * 3}, "bases: has 3 entries for 2 columns"),
        ({"spans": [], "bases": "pinned", "girders": None}, "bases: a single column on a pin"),
        ({"bases": "pinned", "column.bars.lap": 500}, "column.bars.lap: lies at a fixed base"),
        ({"beam.width": 300}, "beam.width: is less than the column's"),
        ({"girders.positions": [0, 2550]}, "girders.positions: puts the bearing of girder 2"),
        ({"girders.positions": [0, 100]}, "girders.positions: makes the bearings overlap"),
        ({"girders.positions": [500, 0]}, "girders.positions: must rise"),
        ({"girders.load": [1, 2]}, "girders.load: has 2 numbers for 3 girders"),
        ({"girders.load": -1e5}, "girders.load: cannot be negative"),
        ({"girders.count": 3}, "girders: needs either count and spacing, or positions"),
        ({"joint.vertical": {"count": 4, "size": 10, "extent": 5000}}, "joint.vertical.extent: is longer"),
        ({"loading.cycles": {"drifts": [0.01], "pattern": "y"}}, "loaded in one direction only"),
    ],
)
def test_bad_geometry_is_named(overrides, message):
    with pytest.raises(InputError, match=re.escape(message)):
        bent(overrides).structure()


def test_gravity_and_the_push_stay_off_the_edges_of_a_cap_that_is_wider_than_its_columns():
    stages = Model.from_dict(TINY).with_overrides({"beam.width": 600}).structure().stages
    regions = [load.region for stage in stages for load in stage.loads]
    regions += [grip.region for actuator in stages[-1].actuators for grip in actuator.grips]
    assert {(region.lower[1], region.upper[1]) for region in regions} == {(-200.0, 200.0)}
