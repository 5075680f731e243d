import math
import pickle

import pytest

from rcjoint.model import load
from rcjoint.support.errors import InputError

MISTAKES = {
    "mesh.sise": (3, "Did you mean size?"),
    "loading.target": (math.nan, "finite"),
    "joint.lateral.extent": (-5, "greater than zero"),
    "steel.fu": (50, "below fy"),
    "concrete.fc": (5530, 'write "5530 psi"'),
    "materials.column.fracture_energy": (0.77, 'write "0.77 lbf/in"'),
    "mechanics.tension": ("hordik", "'hordijk'"),
    "beam.skin.steel": ("tie-3", 'Did you mean "ties-3"?'),
    "column.bars.count": (200, "do not fit"),
    "beam.layers.1.count": (60, "do not fit"),
    "loading.steps": (True, "whole number"),
    "column.bars.embedment": (30, "less than the beam's depth"),
}


def test_every_mistake_is_reported_at_once_with_file_key_and_remedy(refusal):
    lines = refusal("peer-a2", {key: value for key, (value, _) in MISTAKES.items()}).split("\n")
    causes = dict(line.removeprefix("peer-a2: ").split(": ", 1) for line in lines)
    assert causes.keys() == MISTAKES.keys()
    assert all(line.startswith("peer-a2: ") for line in lines)
    assert all(remedy in causes[key] for key, (_, remedy) in MISTAKES.items())


def keys_in(message):
    return sorted(line.split(": ")[1] for line in message.split("\n"))


@pytest.mark.parametrize(
    "required", [{"beam.width": -37}, {"concrete.fc": math.nan}, {"materials.ties-3.fy": "strong"}]
)
def test_other_tables_are_still_judged_when_a_required_key_is_bad(refusal, required):
    overrides = required | {"steel.fu": 50, "joint.lateral.share": 33, "column.bars.count": 200}
    assert keys_in(refusal("peer-a2", overrides)) == sorted(overrides)


def test_stages_removals_and_limits_come_with_the_other_mistakes(refusal):
    overrides = {
        "steel.fu": 200,
        "loads.0.stage": "gravty",
        "solids.0.stage": "later",
        "remove": ["column"],
        "loading.steps": 10**6,
        "bars.0.repeat": {"count": 10**7, "offset": [1, 0, 0]},
    }
    assert keys_in(refusal("custom", overrides)) == sorted(overrides)


@pytest.mark.parametrize(
    ("overrides", "cause"),
    [
        ({"column.diameter": None, "column.diamter": 28}, "Did you mean diameter?"),
        ({"column.height": None, "column.hieght": 111}, "Did you mean height?"),
        ({"column.diameter": -28}, "greater than zero"),
        ({"concrete.Ec": 3000, "concrete.modulus": None}, "Did you mean modulus?"),
        ({"materials.column.fc": "strong"}, "is not a number"),
        ({"materials.grout": {"fc": "strong", "shrinkage": 0}}, "is not a number"),
        ({"stages": [{"name": "Push"}]}, "is a stage already"),
        ({"column.height": None}, "column.height: is missing"),
        ({"column.height": "3 MPa"}, "not a unit of length"),
        ({"column.bars.size": 20}, "is a bar 20 in thick"),
        ({"column.bars.size": "#20"}, 'write "D20"'),
        ({"column.concrete": "ties-3"}, "there is no concrete"),
        ({"column.hoops.1.name": "hinge"}, "two entries"),
        ({"column.hoops.top.spacing": 2}, "0 (hinge), 1 (shaft)"),
        ({"column.height.x": 2}, "single value"),
        ({"steel": None}, "Add a [steel] table"),
        ({"loading.steps": 10**6}, "RCJOINT_MAX_STEPS"),
        ({"loading.cycles": {"displacements": [1], "repeats": 10**9}}, "RCJOINT_MAX_STEPS"),
        ({"column.height": 111_000}, "Check its unit"),
        ({"beam.span": 158_000}, "Check its unit"),
    ],
)
def test_one_mistake_gets_one_line(refusal, overrides, cause):
    message = refusal("peer-a2", overrides)
    assert cause in message
    assert "\n" not in message


def test_a_misspelt_bundled_name(refusal):
    assert 'Did you mean "peer-a2"?' in refusal("peer_a2")


def test_mistakes_cross_to_another_process():
    with pytest.raises(InputError) as caught:
        load("peer-a2", {"steel.fu": 50})
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
