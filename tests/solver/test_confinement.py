"""Members are confined by their hoops, through the hoops' own strain."""

import numpy as np
import pytest

import rcjoint

COLUMN = {
    "type": "column",
    "units": "N-mm",
    "concrete": {"fc": 30},
    "steel": {"fy": 450, "fu": 600},
    "mesh": {"size": 67},
    "loading": {"axial_load": 2000e3, "target": "5 %", "failure_ratio": 0.5},
    "column": {"depth": 400, "height": 1600, "cover": 20, "bars": {"count": 12, "size": 16}},
}


def push(spacing, **settings):
    column = COLUMN["column"] | {"hoops": {"size": 10, "spacing": spacing, "legs_x": 4}}
    return rcjoint.run(rcjoint.Model.from_dict(COLUMN | {"column": column}).with_overrides(settings))


@pytest.fixture(scope="module")
def close():
    return push(60)


def test_close_hoops_yield_and_keep_a_loaded_column_strong_while_wide_ones_let_it_fall(close):
    assert close.summary.status == "completed"
    assert close.load[-1] > 0.9 * close.load.max()
    assert close.events().get("yield:column hoops 0")
    wide = push(400)
    assert wide.load[-1] < 0.95 * wide.load.max() and wide.load[-1] < 0.9 * close.load[-1]


def test_the_work_done_is_the_work_taken_up(close):
    assert close.history("internal_work")[-1] == pytest.approx(close.history("external_work")[-1], rel=0.005)


@pytest.mark.parametrize(
    ("settings", "within"), [({"mesh.symmetry": False}, 0.01), ({"loading.steps": 80}, 0.03)]
)
def test_the_whole_model_and_half_the_step_give_the_same_curve(close, settings, within):
    other = push(60, **settings)
    at = np.linspace(20, 80, 7)
    expected = np.interp(at, close.displacement, close.load)
    assert np.interp(at, other.displacement, other.load) == pytest.approx(expected, rel=within)
