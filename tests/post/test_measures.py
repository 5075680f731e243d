"""Measures of imposed fields, against answers from geometry and statics."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import rcjoint
from rcjoint import InputError
from rcjoint.model.parts import Gauge, Layout
from rcjoint.post.measures.frame import Frame
from rcjoint.post.measures.joint_stress import vertical_shear_stress

PANEL = [
    f"joint_{kind}_{plane}"
    for kind in ("shear_strain", "principal_strain")
    for plane in ("interior", "exterior")
]


def last(results, name):
    return results.measures[name].values[-1]


@pytest.mark.parametrize("half", [True, False])
def test_pure_shear_gives_its_angle_and_half_of_it_as_principal_tension(tee, imposed, half):
    state = {"displacement": lambda x, y, z: (-0.002 * z, 0.0, -0.002 * x), "strain": (0, 0, 0, 0, 0, -0.004)}
    results = imposed(tee(half), state)
    assert [last(results, name) for name in PANEL] == pytest.approx([0.004, 0.004, 0.002, 0.002])
    assert last(results, "joint_principal_strain_centre") == pytest.approx(0.002)


def test_a_rigid_rotation_strains_nothing_and_bends_nothing(tee, imposed):
    results = imposed(tee(), {"displacement": lambda x, y, z: (3 + 0.01 * z, 0.0, -0.01 * x)})
    parts = [part.values[-1] for part in results.measures.starting("part:")]
    assert len(parts) == 6
    assert [*parts, *(last(results, name) for name in PANEL)] == pytest.approx([0.0] * 10, abs=1e-9)


def test_even_swelling_is_principal_tension_without_shear(tee, imposed):
    results = imposed(tee(), {"displacement": lambda x, y, z: (0.001 * x, 0.0, 0.003 * z)})
    assert [last(results, name) for name in PANEL] == pytest.approx([0, 0, 0.003, 0.003], abs=1e-12)


def test_the_face_can_shear_less_than_the_core(tee, imposed):
    results = imposed(tee(), {"displacement": lambda x, y, z: (-0.004 * z * (1 - y / 400), 0.0, 0.0)})
    assert [last(results, name) for name in PANEL[:2]] == pytest.approx([0.004, 0.001])


def test_recorded_gauges_of_an_oblong_panel_give_its_strains_at_steps_without_fields(tee, imposed):
    strain = np.array([[0.001, 0, -0.003], [0, 0, 0], [-0.003, 0, -0.0005]])
    a, b, c, d = (-150, 0, -300), (150, 0, -300), (150, 0, -100), (-150, 0, -100)
    lines = {
        "bottom": (a, b),
        "top": (d, c),
        "left": (a, d),
        "right": (b, c),
        "rising": (a, c),
        "falling": (d, b),
    }
    gauges = [Gauge(f"joint:interior:{side}", *ends) for side, ends in lines.items()] + [Gauge("mine", a, b)]
    chords = {gauge.name: np.subtract(gauge.end, gauge.start) for gauge in gauges}
    histories = {f"gauge:{name}": [0.0, v @ strain @ v / (v @ v)] for name, v in chords.items()}
    results = imposed(tee(gauges=tuple(gauges)), {}, curve=[(1, 1), (2, 2)], histories=histories)
    assert last(results, PANEL[0]) == pytest.approx(0.006)
    assert last(results, PANEL[2]) == pytest.approx(np.linalg.eigvalsh(strain)[-1])
    assert [history.name for history in results.measures.starting("gauge:")] == ["gauge:mine"]


def test_nominal_stresses_follow_priestley(tee, imposed):
    results = imposed(tee(), {})
    shear, axial = 100e3 * 1600 / (400 * 400 * 600), 480e3 / (600 * 800)
    assert last(results, "column_moment") == pytest.approx(100e3 * 1600)
    assert last(results, "joint_shear_stress") == pytest.approx(shear)
    principal = np.linalg.eigvalsh([[0, shear], [shear, -axial]])
    assert last(results, "joint_principal_tension_stress") == pytest.approx(principal[1])
    assert last(results, "joint_principal_compression_stress") == pytest.approx(-principal[0])
    round_column = imposed(tee(round_column=True), {})
    assert last(round_column, "joint_shear_stress") == pytest.approx(shear * 600 / (400 * 2**0.5))


def test_vertical_shear_is_bar_tension_less_beam_shear(tee, imposed):
    results = imposed(tee(), {"bar_stress": lambda x, y, z: np.where(x < 0, 400.0, -100.0)})
    expected = (2 * 314 * 400 - 100e3 * 1800 / 2400) / (600 * 400)
    assert last(results, "joint_shear_stress_vertical") == pytest.approx(expected)


def test_specimen_a1_has_the_vertical_shear_stress_of_the_peer_report(imposed):
    """Naito et al. (2001): 110.4 kips on a 111 in. column with a lever arm of 22.2 in. give 5.9 sqrt(f'c)."""
    structure, kip = rcjoint.load("peer-a1", {"mesh.size": 12}).structure(), 4448.22
    results = imposed(structure, {}, curve=[(1.0, 110.4 * kip)])
    tension = np.array([110.4 * kip * 111 / 22.2])
    stress = vertical_shear_stress(Frame(results.specimen), structure.layout.joint, tension)
    assert stress[0] * 145.04 / 5290**0.5 == pytest.approx(5.9, abs=0.06)


@pytest.mark.parametrize(("outer", "width"), [(1.0, 600), (0.0, 400), (0.5, 500)])
def test_effective_width_is_the_width_that_carries_the_shear(tee, imposed, outer, width):
    state = {"stress": lambda x, y, z: (0, 0, 0, 0, 0, np.where(y < 200, -3.0, -3.0 * outer))}
    assert last(imposed(tee(), state), "joint_effective_width") == pytest.approx(width)


def test_the_joints_crack_width_leaves_out_the_crack_at_the_columns_foot(tee, imposed):
    state = {"crack_width": lambda x, y, z: np.where(z > -100, 5.0, 0.3)}
    assert last(imposed(tee(), state), "joint_crack_width") == 0.3


def test_bond_stress_is_the_change_of_stress_times_a_quarter_of_the_diameter(tee, imposed):
    state = {"bar_stress": lambda x, y, z: 0.2 * z, "bar_strain": lambda x, y, z: -1e-6 * x}
    bar = imposed(tee(), state, units="kN-m").bar()
    assert bar.points[0, 0] == pytest.approx(-0.13)
    assert bar.bond_stress == pytest.approx(0.2 * 20 / 4)
    assert bar.distance[-1] == pytest.approx(1.85)


def test_a_wrong_bar_is_refused_with_the_right_ones(tee, imposed):
    results = imposed(tee(), {})
    with pytest.raises(InputError, match=r"no bar group 'mian'\. There are: main"):
        results.bar("mian")
    with pytest.raises(InputError, match="It holds: 1, 3"):
        results.bar("main", 0)


def test_measures_come_in_the_models_units_and_as_csv(tee, imposed, tmp_path):
    curve = [(25.4, 4448.2216), (50.8, 8896.4432)]
    results = imposed(tee(), {"crack_width": 2.54}, curve=curve, units="kip-in")
    assert results.measures.at("load", 1.5) == pytest.approx(1.5)
    assert np.isnan(results.measures.at("load", 2.5))
    first, second = csv.DictReader(results.measures.write_csv(tmp_path / "m.csv").read_text().splitlines())
    assert float(first["joint_crack_width (in)"]) == 0.1
    assert second["joint_crack_width (in)"] == ""
    assert float(second["drift (%)"]) == 3.175
    assert float(second["work (kip-in)"]) == pytest.approx(2.0)


def test_a_model_without_landmarks_keeps_the_measures_that_need_none(tee, imposed):
    measures = imposed(replace(tee(), layout=Layout()), {}).measures
    assert list(measures) == ["displacement", "load", "work", "bar_stress:main"]
    assert measures.get("drift") is None
    with pytest.raises(InputError, match='Did you mean "load"'):
        measures["lod"]
