"""The examples of docs/extending.md work as written: one file and one line each, in a copy of the package."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rcjoint

PAGE = (Path(__file__).parents[1] / "docs" / "extending.md").read_text("utf-8")

PULL_A_CUBE = """
from dataclasses import replace
import numpy as np
from rcjoint.model.options import Mechanics, Solver
from rcjoint.model.parts import Support
from rcjoint.running.run import run_structure
from rcjoint.verification import blocks

box, concrete = blocks.cube(100.0), blocks.concrete(38.0, ft=3.0, fracture_energy=0.15, poisson=0.0)
cube = blocks.block(box, concrete, blocks.push(blocks.pulling(blocks.face(box, 0, 1), (1, 0, 0)), 0.2, 100))
held = Support("guides", box, ("y", "z")), Support("end", blocks.face(box, 0, -1), ("x",))
cube = replace(cube, supports=held)
run = run_structure(replace(cube, mechanics=Mechanics(tension="bilinear"), solver=Solver(backend="dense")))
print(np.interp(0.11, run.displacement, run.load) / 100**2, run.history("external_work")[-1] / 100**2)
"""


def test_a_new_law_and_a_new_back_end_are_one_file_and_one_line_each(tmp_path):
    package = shutil.copytree(Path(rcjoint.__file__).parent, tmp_path / "rcjoint")
    for path, code in re.findall(r"```python\n# (\S+)\n(.*?)```", PAGE, re.S):
        (tmp_path / path).write_text(code, "utf-8")
    methods = (package / "model" / "methods.py").read_text("utf-8")
    for table, line in re.findall(r'this line to `(\w+)`.*?\n    ("[^\n]+)', PAGE, re.S):
        methods = re.sub(rf"({table} = Methods\(\s*{{)", rf"\1{line}", methods)
    (package / "model" / "methods.py").write_text(methods, "utf-8")
    done = subprocess.run([sys.executable, "-c", PULL_A_CUBE], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    stress, energy = map(float, done.stdout.split())
    assert stress == pytest.approx(0.5, abs=0.02), "halfway down the second line, at an opening of 0.11 mm"
    assert energy == pytest.approx(0.15, rel=0.02)
