"""Fixtures for tests that go through the command line or need a model that solves in a moment."""

import os
import subprocess
import sys
from dataclasses import dataclass

import pytest

import rcjoint
from rcjoint.cli import main


@pytest.hookimpl(wrapper=True)
def pytest_xdist_auto_num_workers(config):
    """The whole suite has a process for each core. Chosen tests stay in this one, where `-s` works."""
    workers = yield
    if config.args_source is pytest.Config.ArgsSource.ARGS or config.option.keyword:
        return 0
    # The workers fill the cores. Their kernels keep all threads, but a waiting thread must sleep, not spin.
    os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    return workers


PRISM = """
type = "custom"
units = "kip-in"
title = "Reinforced prism"
concrete = { fc = 5 }
steel = { fy = 60 }
mesh = { size = 4 }
loading = { target = 0.6, steps = 4 }

[[solids]]
name = "prism"
box = [[-4, -4, 0], [4, 4, 24]]

[[bars]]
name = "main"
size = "#4"
points = [[-3, -3, 0], [-3, -3, 24]]
repeat = [{ count = 2, offset = [6, 0, 0] }, { count = 2, offset = [0, 6, 0] }]

[[bars]]
name = "ties"
size = "#3"
points = [[-3.4, -3.4, 2], [3.4, -3.4, 2], [3.4, 3.4, 2], [-3.4, 3.4, 2], [-3.4, -3.4, 2]]
repeat = { count = 6, offset = [0, 0, 4] }

[[supports]]
name = "base"
box = [[-4, -4, 0], [4, 4, 0]]

[[grips]]
name = "tip"
box = [[-4, -4, 24], [4, 4, 24]]
direction = [1, 0, 0]
"""


@pytest.fixture(scope="session")
def prism_file(tmp_path_factory):
    """A cantilever of twelve bricks that cracks and yields in four steps."""
    file = tmp_path_factory.mktemp("model") / "prism.toml"
    file.write_text(PRISM)
    return file


@pytest.fixture(scope="session")
def prism_model(prism_file):
    return rcjoint.load(prism_file)


@dataclass(frozen=True)
class Called:
    code: int
    out: str
    err: str


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Calls `rcjoint ARGUMENTS` in this process, in an empty working folder."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        with pytest.raises(SystemExit) as exit:
            main([str(argument) for argument in arguments])
        return Called(exit.value.code, *capsys.readouterr())

    return call


@pytest.fixture(scope="session")
def opensees():
    if subprocess.run([sys.executable, "-c", "import openseespy.opensees"], capture_output=True).returncode:
        pytest.skip("openseespy is not installed, or lacks its BLAS library")


SMALL_TEE = {
    "type": "tee",
    "units": "kN-m",
    "concrete": {"grade": "C30/37"},
    "steel": {"grade": "B500B"},
    "mesh": {"size": 0.2},
    "column": {
        **{"depth": 0.4, "width": 0.4, "height": 1.6, "cover": 0.03},
        "bars": {"count": 8, "size": "D16"},
        "hoops": {"size": "D10", "spacing": 0.1},
    },
    "beam": {
        **{"width": 0.6, "depth": 0.5, "span": 2.4, "cover": 0.03, "pads": {"offset": 0.4, "length": 0.2}},
        "layers": [{"face": face, "count": 4, "size": "D20"} for face in ("top", "bottom")],
        "stirrups": {"size": "D10", "spacing": 0.15},
    },
    "loading": {"axial_load": 400, "target": "2 %", "steps": 12},
}


@pytest.fixture(scope="session")
def small_tee():
    """A tee of about a hundred bricks, with named grades, whose column hinges."""
    return rcjoint.Model.from_dict(SMALL_TEE, "small tee")
