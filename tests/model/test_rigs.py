"""The supports and actuators of each type, checked by statics on a coarse mesh."""

import pytest

from rcjoint.mesh import build_mesh
from rcjoint.model import load
from rcjoint.solver.analysis import Analysis


def solved(name, overrides):
    structure = load(name, {"loading.steps": 1, "solver.tolerance": 1e-6} | overrides).structure()
    return list(Analysis(structure, build_mesh(structure)).steps())


def test_each_end_of_a_tee_carries_half_the_push_and_none_of_the_gravity():
    coarse = {"mesh.size": 14, "loading.target": 0.02}
    gravity, half = solved("peer-a2", coarse)
    assert gravity.histories["reaction:left pin:z"] == pytest.approx(0, abs=10)
    assert half.histories["reaction:left pin:x"] == pytest.approx(-half.load / 2, rel=1e-3)
    assert half.histories["reaction:right pin:z"] == pytest.approx(half.load * 125.5 / 158, rel=1e-3)
    assert solved("peer-a2", coarse | {"mesh.symmetry": False})[-1].load == pytest.approx(half.load, rel=1e-3)


def test_a_beams_load_is_the_sum_of_its_two_reactions():
    (step,) = solved("beam", {"mesh.size": 200, "loading.target": 0.02})
    reactions = [step.histories[f"reaction:{support}:z"] for support in ("pin", "roller")]
    assert reactions == pytest.approx([step.load / 2] * 2, rel=1e-3)


def test_p_delta_takes_the_lean_of_the_axial_load_off_a_columns_shear():
    coarse = {"mesh.size": 300, "loading.target": 0.5}
    upright, leaning = (solved("column", coarse | {"loading.p_delta": on})[-1] for on in (False, True))
    assert upright.load - leaning.load == pytest.approx(1e6 * 0.5 / 2400, rel=0.02)
