import numpy as np
import pytest

from rcjoint.model import load


def push(name="column", **loading):
    overrides = {f"loading.{key}": value for key, value in ({"target": None} | loading).items()}
    return load(name).with_overrides(overrides).structure().stages[-1]


def test_the_default_push_is_four_percent_drift_in_forty_steps():
    stage = push()
    assert (stage.path, stage.steps, stage.failure_ratio, stage.fields_every) == (((96.0,),), 40, 0.8, 1)
    assert push("beam").failure_ratio == 0.6


@pytest.mark.parametrize(
    "amplitudes",
    [
        {"displacements": [12, "2.4 cm"]},
        {"drifts": [0.005, "1 %"]},
        {"ductilities": [1, 2], "yield_displacement": 12},
    ],
)
def test_amplitudes_in_displacement_drift_or_ductility(amplitudes):
    stage = push(cycles=amplitudes | {"repeats": [2, 1]})
    assert np.ravel(stage.path) == pytest.approx([12, -12, 12, -12, 24, -24, 0])
    assert (stage.steps, stage.fields_every) == (20, 0)


@pytest.mark.parametrize(("target", "path"), [(15, [10, -10, 15]), (20, [10, -10, 20, -20, 0]), (4, [4])])
def test_a_target_ends_the_cycles_where_they_would_pass_it(target, path):
    assert np.ravel(push(cycles={"displacements": [10, 20]}, target=target).path) == pytest.approx(path)


@pytest.mark.parametrize("pattern", ["y", "diagonal", "cross", "cloverleaf", "circle"])
def test_a_two_way_path_drives_two_actuators_on_a_whole_model(pattern, refusal):
    cycles = {"loading.cycles": {"displacements": [10], "pattern": pattern}}
    structure = load("column", cycles).structure()
    stage = structure.stages[-1]
    assert [actuator.grips[0].direction for actuator in stage.actuators] == [(1, 0, 0), (0, 1, 0)]
    assert stage.path[-1] == (0, 0)
    assert np.ptp(np.array(stage.path)[:, 1]) == pytest.approx(
        20 * (0.5**0.5 if pattern == "diagonal" else 1)
    )
    assert not structure.meshing.symmetry
    assert "two-way" in refusal("column", cycles | {"mesh.symmetry": True})


@pytest.mark.parametrize(
    ("text", "path"),
    [
        ("0\n1.5\n1.5\n-2\n", [[1.5], [-2]]),
        ("Displacement, cm\n0,15\n-0,2\n", [[1.5], [-2]]),
        ("Step;Load (kN);Displacement (m)\n1;5;0,0015\n2;-6;-0,002\n", [[1.5], [-2]]),
        ("time,displacement\ns,[cm]\n1,0.15\n2,-0.2\n", [[1.5], [-2]]),
        ("time,y,x\n0,1,2\n1,3,4\n", [[2, 1], [4, 3]]),
        ("disp x,force x,disp y,force y\n1,50,2,60\n", [[1, 2]]),
    ],
)
def test_a_history_from_csv(tmp_path, text, path):
    (tmp_path / "history.csv").write_text(text)
    assert np.array(push(history=str(tmp_path / "history.csv")).path) == pytest.approx(np.array(path))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0.1,1.5\n0.2,-2\n", "which column"),
        ("drift\n0.01\n", "drifts in per cent"),
        ("top displacement,base displacement\n1.5,2\n", "2 columns of displacement"),
    ],
)
def test_an_ambiguous_history_is_refused(tmp_path, refusal, text, cause):
    (tmp_path / "history.csv").write_text(text)
    assert cause in refusal("column", {"loading.history": str(tmp_path / "history.csv")})


@pytest.mark.parametrize(("name", "largest"), [("peer-a2", 7.7), ("peer-b1", 8), ("peer-b2", 8)])
def test_a_cyclic_specimen_differs_from_its_push_only_in_loading(name, largest):
    cyclic, pushed = load(f"{name}-cyclic").structure(), load(name).structure()
    assert (cyclic.solids, cyclic.bar_groups, cyclic.stages[0]) == (
        pushed.solids,
        pushed.bar_groups,
        pushed.stages[0],
    )
    assert np.isclose(np.ravel(cyclic.stages[-1].path), -largest * 25.4).sum() == 3
