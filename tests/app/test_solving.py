"""Runs and studies as ordinary folders, which outlive a cancel and the app itself."""

import re
import shutil
import subprocess
import sys
import threading
import time
from functools import partial
from pathlib import Path

import pytest
import tomlkit

import rcjoint
from rcjoint.app.editor import previewer
from rcjoint.support.files import claiming

FORMATS = Path(__file__).parents[1] / "solver" / "formats" / "version-1.1.1"


def test_the_least_steel_is_a_study_that_the_command_line_can_repeat(app, small_tee):
    changes = {"joint.vertical": {"count": 4, "size": "D10"}, "loading.steps": 2, "loading.target": "0.2 %"}
    (app.root / "small.toml").write_text(tomlkit.dumps(small_tee.with_overrides(changes).to_dict()))
    question = {
        "key": "joint.vertical.count",
        "low": "4",
        "high": "8",
        "crack_width": "5 mm",
        "refine": False,
    }
    job = app.wait(app.call("start_study", name="small.toml", question=question))
    assert (job["error"], job["command"]) == (
        "",
        ["study", "small-least.toml", "--out", "small-least-results"],
    )
    study = app.call("study", name=job["name"])
    again = rcjoint.run_study(app.root / study["file"], app.root / job["name"], pictures=False)
    assert (again.solved, study["findings"]) == (0, [again.findings[0].text])
    assert [row[:2] for row in study["rows"]] == [[row.name, "completed"] for row in again.rows]
    assert app.call("results", name=study["runs"][0])["status"] == "completed"
    assert "cracks" in study["pictures"]
    without_report = app.call("study", name=job["name"])
    assert (without_report["has_report"], without_report["findings"]) == (False, study["findings"])


def test_no_step_is_lost_by_killing_the_app_or_by_cancelling(app, client_class, prism_file):
    text = prism_file.read_text().replace("steps = 4", "steps = 20000, fields_every = 1000")
    arguments = [sys.executable, "-m", "rcjoint", "app", "--no-browser"]
    with subprocess.Popen(arguments, cwd=app.root, stdout=subprocess.PIPE, text=True) as process:
        try:
            doomed = client_class(re.search(r"http://\S+", process.stdout.readline())[0], app.root)
            name = doomed.call("run", name="long.toml", text=text)
            job = doomed.wait(name, lambda job: len(job["points"]) > 2)
        finally:
            process.kill()
    assert (job["state"], job["error"]) == ("solving", "")
    shown = job["points"]
    with claiming(app.root / name, wait=30):  # its worker has gone with it
        killed = app.call("results", name=name)
    assert (killed["status"], killed["resumable"], killed["points"][: len(shown)]) == ("stopped", True, shown)

    app.call("resume", name=name)
    assert "already" in app.ask("resume", name=name).value["error"]
    waiting = app.call("run", name="long.toml", text=text)
    shown = app.wait(name, lambda job: len(job["points"]) > len(killed["points"]))["points"]
    for each in (waiting, name):
        app.call("cancel", name=each)
    assert [app.wait(each)["state"] for each in (waiting, name)] == ["cancelled"] * 2
    assert not (app.root / waiting).exists()
    cancelled = app.call("results", name=name)
    assert len(shown) > len(killed["points"]) and cancelled["points"][: len(shown)] == shown
    assert (cancelled["status"], cancelled["resumable"]) == ("stopped", True)
    assert cancelled["reason"].startswith("The run was cancelled after step")
    assert cancelled["figures"][0]["label"] == "Largest load so far (not a capacity)"


@pytest.mark.filterwarnings("ignore::rcjoint.ModelWarning")
def test_folders_of_the_first_release_and_of_cycles_open_and_compare(app, prism_model, command):
    for name in ("finished", "killed"):
        shutil.copytree(FORMATS / name, app.root / "old" / name)
    cycled = prism_model.in_units("N-mm").with_overrides({"loading.history": [8, -8], "loading.steps": 2})
    rcjoint.run(cycled, app.root / "cycled", pictures=False)
    names = ["old/finished", "old/killed", "cycled"]
    assert set(names) <= {each["name"] for each in app.call("contents")["runs"]}
    found = app.call("compare", names=names, labels=names)
    assert [curve["stopped"] for curve in found["curves"]] == [False, True, False]
    assert min(point[0] for point in found["curves"][2]["points"]) == pytest.approx(-8 / 25.4)
    differing = {key: values for key, *values in found["keys"]["rows"]}
    assert differing["units"] == ["kip-in", "kip-in", "N-mm"] and "concrete.fc" not in differing
    printed = command("compare", *(app.root / name for name in names)).out
    rows = [re.split("  +", line.strip()) for line in printed.splitlines()]
    assert [row for row in found["keys"]["rows"] + found["figures"]["rows"] if row not in rows] == []
    assert "one more run" in command("compare", app.root / "cycled").err
    at = found["displacements"][-1]
    assert app.call("compare_cracks", names=names, labels=names, on="face", displacement=at).startswith(
        "data:"
    )
    assert (
        "no joint" in app.ask("picture", name="cycled", step=1, kind="cracks", on="diagonal").value["error"]
    )


def test_a_damaged_folder_is_listed_and_explained(app):
    (app.root / "damaged").mkdir()
    (app.root / "damaged" / "results.h5").write_text("not results")
    assert "damaged" in [each["name"] for each in app.call("contents")["runs"]]
    assert app.ask("results", name="damaged").value["error"].startswith("damaged/results.h5 is damaged")
    (app.root / "damaged" / "study.json").write_text('{"findings": 3}')
    assert app.ask("study", name="damaged").value["error"].startswith("damaged/study.json: is missing or")


def test_a_slow_preview_gives_way_to_the_next_change(monkeypatch, tmp_path):
    monkeypatch.setattr(previewer, "PATIENCE", 0.0)
    monkeypatch.setattr(previewer, "warm_up", dict)
    worker, answers, begun = previewer.Previewer(), [], tmp_path / "begun"
    slow = partial(exec, f"import time; open({str(begun)!r}, 'w').close(); time.sleep(300)")
    thread = threading.Thread(target=lambda: answers.append(worker.ask("page", slow)))
    thread.start()
    while thread.is_alive() and not begun.exists():
        time.sleep(0.01)
    assert worker.ask("page", partial(dict, drawn=True)) == {"drawn": True}
    thread.join()
    worker.close()
    assert answers == [None]
