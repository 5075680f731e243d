"""Stores a small model, study and result in today's formats. Run it once whenever a format version rises."""

import runpy
import shutil
from pathlib import Path

import rcjoint
from rcjoint.model.schema import FORMAT as MODEL_FORMAT
from rcjoint.store.archive import FORMAT_VERSION as RESULT_FORMAT
from rcjoint.study.definition import FORMAT as STUDY_FORMAT

here = Path(__file__).parent
folder = here / f"version-{MODEL_FORMAT}.{STUDY_FORMAT}.{RESULT_FORMAT}"
folder.mkdir()
model = runpy.run_path(str(here.parents[1] / "conftest.py"))["PRISM"]
(folder / "model.toml").write_text(f"format = {MODEL_FORMAT}{model}")
(folder / "study.toml").write_text(
    f'format = {STUDY_FORMAT}\nmodel = "model.toml"\ngrid.concrete.fc = [4, 6]\n'
)
steps = []


def keep_as_if_killed(step):
    steps.append(step)
    if len(steps) == 2:
        (folder / "killed").mkdir()
        for name in ("results.h5", "results.journal"):
            shutil.copy(folder / "finished" / name, folder / "killed")


rcjoint.run(folder / "model.toml", folder / "finished", pictures=False, on_step=keep_as_if_killed)
(folder / "finished" / ".rcjoint.lock").unlink(missing_ok=True)
