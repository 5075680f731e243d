"""The commands examples, new, check, run and export, and the files that scripts rely on."""

import csv
import json
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest

import rcjoint
from rcjoint.cli.app import COMMANDS

KIP, INCH = 4448.2216, 25.4


def test_help_lists_every_command_and_imports_no_numerical_library():
    called = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "rcjoint", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert all(f"  {name} " in called.stdout for name in COMMANDS)
    imported = {line.rpartition("|")[2].strip() for line in called.stderr.splitlines()}
    assert not imported & {"numpy", "numba", "pydantic", "matplotlib", "h5py"}


def test_every_public_name_can_be_imported():
    assert all(getattr(rcjoint, name) for name in rcjoint.__all__)


def test_new_writes_what_examples_lists_and_never_overwrites_unasked(command):
    listed = command("examples").out
    assert all(name in listed for name in ("peer-a2", "peer-b2", "peer-lateral"))
    assert command("new", "peer-a2", "my joint.toml").code == 0
    assert rcjoint.load("my joint.toml") == rcjoint.load("peer-a2")
    refused = command("new", "peer-lateral", "my joint.toml")
    assert (refused.code, "--overwrite" in refused.err) == (2, True)
    assert command("new", "peer-lateral", "my joint.toml", "--overwrite").code == 0
    assert len(rcjoint.load_study("my joint.toml").variants()) == 6
    assert "peer-a2" in command("new", "peer-a22").err


def test_check_reports_size_steel_and_defaults_and_writes_nothing(command, prism_file):
    facts = json.loads(command("check", prism_file, "--json").out)
    assert (facts["elements"], facts["half_model"]) == (12, True)
    volume = 4 * 24 * 0.20 + 6 * 4 * 6.8 * 0.11
    assert facts["steel_weight"] == pytest.approx(volume * 490 / 12**3, rel=1e-3)  # steel weighs 490 pcf
    text = command("check", prism_file, "--set", "concrete.fracture_energy=0.0001").out
    assert all(
        words in text for words in ("12 bricks", "Estimated memory", "concrete.modulus =", "Warning: mesh")
    )
    assert not list(Path().iterdir())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run", "nowhere.toml"], "nowhere.toml"),
        (["run", "peer-a2", "--set", "mesh.size"], "KEY=VALUE"),
        (["run", "peer-a2", "--set", "mesh.sise=3"], "Did you mean size"),
        (["check", "peer-a2", "--set", "mesh.size=0.1"], "RCJOINT_MAX_BRICKS"),
        (
            ["run", "custom", "--set", "supports.top=", "--set", "supports.base.axes=z"],
            "custom: supports: the structure is free",
        ),
        (["run", "peer-a2", "--resume", "--overwrite"], "only one"),
        (["run", "peer-a2", "--out", sys.executable], "is a file"),
        (["run", "peer-lateral"], "rcjoint study"),
        (["study", "peer-a2"], "rcjoint run"),
        (["study", "peer-lateral", "--scheduler", "bogus://"], "cannot connect"),
        (["export", ".", "--to", "vtu"], "no results.h5"),
    ],
)
def test_bad_input_exits_with_2_and_leaves_nothing(command, arguments, cause):
    called = command(*arguments)
    assert (called.code, cause in called.err) == (2, True), called.err
    assert not list(Path().iterdir())


def test_run_writes_the_promised_files_in_the_models_units(command, prism_file):
    called = command("run", prism_file, "--out", "résultats 结果")
    assert called.code == 0
    assert "First yield: main" in called.out
    folder = Path("résultats 结果")
    results, summary = rcjoint.open_results(folder), json.loads((folder / "summary.json").read_text())
    header, *rows = csv.reader((folder / "curve.csv").read_text().splitlines())
    assert header[:2] == ["displacement", "load"]
    table = np.array(rows, dtype=float)
    np.testing.assert_allclose(
        table[:, :2] * [INCH, KIP], np.c_[results.displacement, results.load], rtol=1e-7
    )
    np.testing.assert_allclose(table[:, header.index("reaction:base:x")], -table[:, 1], rtol=0.01)
    assert table[-1, 0] == pytest.approx(0.6)
    assert summary["peak_load"] == pytest.approx(table[:, 1].max())
    assert summary["displacement_at_peak"] == pytest.approx(table[table[:, 1].argmax(), 0])
    expected = {"status": "completed", "units": "kip-in", "elements": 12, "steps": len(rows)}
    assert expected.items() <= summary.items()
    assert all(summary[key] for key in ("reason", "dofs", "iterations", "seconds"))
    assert all((folder / name).read_bytes().startswith(b"\x89PNG") for name in ("cracks.png", "curve.png"))


def test_the_default_folder_is_a_new_one_each_time(command, prism_file):
    for more in ([], ["--set", "concrete.fc=4"], ["--set", "concrete.fc=4", "--resume"]):
        assert command("run", prism_file, "--no-pictures", *more).code == 0
    assert sorted(path.name for path in Path().iterdir()) == ["prism-results", "prism-results-2"]


def test_a_stopped_run_says_where_and_what_to_try_and_gives_its_pictures(command, prism_file):
    starved = ["solver.max_iterations=2", "solver.max_cuts=0", "loading.steps=200"]
    called = command("run", prism_file, "--out", "run", *(f"--set={setting}" for setting in starved))
    assert called.code == 3
    assert all(words in called.out for words in ("at a displacement of", "try more", "not a capacity"))
    assert json.loads(Path("run/summary.json").read_text())["status"] == "stopped"
    assert Path("run/cracks.png").exists() and Path("run/curve.png").exists()


def test_a_loss_of_strength_is_a_result(command, prism_file):
    plain = ["--set=bars=[]", "--set=loading.target=0.15", "--set=loading.steps=30", "--no-pictures"]
    called = command("run", prism_file, "--out", "run", *plain)
    assert (called.code, "Failed" in called.out, "Peak load" in called.out) == (0, True, True)
    assert command("export", "run", "--to", "VTU").code == 0


def test_a_failure_to_draw_costs_no_results(command, prism_file, monkeypatch):
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *_, **__: 1 / 0)
    called = command("run", prism_file, "--out", "run")
    assert (called.code, "curve.png was not drawn" in called.err) == (0, True)
    assert rcjoint.open_results("run").summary.status == "completed"


def test_export_writes_a_paraview_series_in_the_models_units(command, prism_model):
    results = rcjoint.run(prism_model, "run", pictures=False)
    assert command("export", "run", "--to", "vtu").code == 0
    files = [entry.get("file") for entry in ElementTree.parse("run/vtu/results.pvd").iter("DataSet")]
    assert len(files) == 2 * len(results.field_steps)
    bricks, bars = (meshio.read(Path("run/vtu", file)) for file in files[-2:])
    assert bricks.points[:, 2].max() == pytest.approx(24)
    for part in (bricks, bars):
        assert part.point_data["displacement"][:, 0].max() == pytest.approx(0.6, rel=0.05)
    np.testing.assert_allclose(bricks.cell_data["strain"][0][:, 5], results.fields().strain[:, 5] / 2)
    assert 60 <= bars.cell_data["bar_stress"][0].max() < 100
    assert command("export", "run", "--to", "vtu").code == 2
    assert command("export", "run", "--to", "vtu", "--overwrite").code == 0
