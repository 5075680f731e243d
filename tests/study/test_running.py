"""Studies that are solved: in worker processes, and on a real Dask cluster on loopback."""

import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
import psutil
import pytest

import rcjoint
from rcjoint import Study
from rcjoint.study.worker import Worker

STUDY = """
model = "{model}"
[set]
loading.steps = 60
[grid]
concrete.fc = [4, 5, "41.4 MPa"]
"""


def wait_for(condition):
    deadline = time.monotonic() + 600  # the first worker may have to compile
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return found


def in_hand(folder):
    """Of the runs below a folder that have stored a step and not ended."""
    return [root for root, _, names in os.walk(folder) if "checkpoint.npz" in names]


@pytest.fixture(scope="module")
def study_file(prism_file):
    file = prism_file.with_name("study.toml")
    file.write_text(STUDY.format(model=prism_file.name))
    return file


@pytest.fixture(scope="module")
def local(study_file, tmp_path_factory):
    return rcjoint.run_study(study_file, tmp_path_factory.mktemp("local"), workers=2, pictures=False)


def assert_same_table(folder, local):
    tables = [
        list(csv.reader((each / "study.csv").read_text().splitlines())) for each in (folder, local.folder)
    ]
    assert tables[0] == tables[1]


def test_each_row_is_the_run_of_its_variant(local, prism_model):
    alone = rcjoint.run(prism_model.with_overrides({"concrete.fc": 4, "loading.steps": 60}))
    assert local.rows[0].measures["peak_load"] == pytest.approx(alone.summary.peak_load, rel=1e-3)
    rows = list(csv.DictReader((local.folder / "study.csv").read_text().splitlines()))
    assert [float(row["concrete.fc (ksi)"]) for row in rows] == pytest.approx([4, 5, 6.005], rel=1e-3)
    assert [float(row["peak_load (kip)"]) for row in rows] == pytest.approx(local["peak_load"])
    assert {(row["status"], row["displacement (in)"], row["activation_index"]) for row in rows} == {
        ("completed", "0.6", "")
    }
    assert rcjoint.open_results(local.folder / rows[1]["folder"]).model.concrete.fc == 5


def test_an_extended_study_solves_only_what_is_missing_and_goes_on_past_a_stop(
    local, prism_file, command, tmp_path
):
    folder = shutil.copytree(local.folder, tmp_path / "out")
    (tmp_path / "more.toml").write_text(f"""
        model = "{prism_file.as_posix()}"
        set.loading.steps = 60
        [variants]
        starved.solver = {{ max_iterations = 1, max_cuts = 0 }}
        "=HYPERLINK(1) <b>é" = {{ concrete.fc = 4, title = "@title" }}
    """, encoding="utf-8")  # fmt: skip
    called = command("study", "more.toml", "--out", folder)
    assert (called.code, "Runs solved this time: 1." in called.out, "Warning" in called.err) == (
        3,
        True,
        False,
    )
    starved, kept = csv.DictReader((folder / "study.csv").read_text("utf-8-sig").splitlines())
    assert (starved["status"], starved["peak_load (kip)"]) == ("stopped", "")
    assert (kept["variant"], kept["title"], kept["status"]) == ("'=HYPERLINK(1) <b>é", "'@title", "completed")
    page = (folder / "report.html").read_text("utf-8")
    assert "&lt;b&gt;é" in page and "<b>é" not in page and "gives no capacity" in page
    assert page.count("data:image/png") == len(list(folder.rglob("*.png"))) == 3


def test_a_killed_study_and_a_killed_worker_lose_no_variant(study_file, local, tmp_path):
    arguments = [sys.executable, "-m", "rcjoint", "study", study_file, "--out", tmp_path, "--no-pictures"]
    with subprocess.Popen([*arguments, "--workers", "1"]) as first:
        wait_for(lambda: in_hand(tmp_path))
        (worker,) = psutil.Process(first.pid).children()
        assert worker.environ()["NUMBA_NUM_THREADS"] == worker.environ()["MKL_NUM_THREADS"] == "1"
        worker.kill()
        wait_for(lambda: len(in_hand(tmp_path)) == 1 and '"completed"' in "".join(summaries(tmp_path)))
        first.kill()
    results = rcjoint.run_study(study_file, tmp_path, workers=1, pictures=False)
    assert results.solved < 3
    assert_same_table(tmp_path, local)


def summaries(folder):
    return [path.read_text() for path in folder.glob("runs/*/summary.json")]


def test_a_variant_that_always_kills_its_worker_is_recorded_and_tried_again_later(
    local, study_file, tmp_path, monkeypatch
):
    folder, solve = shutil.copytree(local.folder, tmp_path / "out"), Worker.call
    deadly, other = (row.folder.name for row in local.rows[:2])
    for name in (deadly, other):
        shutil.rmtree(folder / "runs" / name)

    def solve_or_die(self, task, on_progress):
        def die(_):
            os.kill(self._process.pid, signal.SIGKILL)

        return solve(self, task, die if task.args[0].name == deadly else on_progress)

    monkeypatch.setattr(Worker, "call", solve_or_die)
    results = rcjoint.run_study(study_file, folder, pictures=False)
    assert [row.status for row in results.rows] == ["crashed", "completed", "completed"]
    assert "signal 9" in results.rows[0].reason
    assert np.isnan(results["peak_load"][0])
    assert results.rows[0].results().outcome.resumable


def test_a_search_on_a_joint_finds_the_least_steel_and_reports_both_indices(tmp_path):
    model = rcjoint.load("peer-a2", {"mesh.size": 10, "loading.steps": 5, "loading.target": 3.4})
    search = {"key": "joint.lateral.share", "between": [0, 0.8], "step": 0.4, "measure": "activation_index"}
    study = Study(
        model,
        set={"joint.hoops.present": False},
        search=search | {"at_least": 0.02},
        measures={"drift": "3 %"},
    )
    results = rcjoint.run_study(study, tmp_path, pictures=False)
    assert [(finding.least, finding.runs) for finding in results.findings] == [(0.4, 3)]
    assert results["displacement"] == pytest.approx([3.33] * 3)
    assert results["activation_index"][0] == 0
    # 20 bars of 0.4 x 14.08 in2 in all, about 35 in. long, at 490 pcf
    assert np.diff(results["joint_steel_weight"]) == pytest.approx([5.632 * 35 * 490 / 12**3] * 2, rel=0.02)
    run = results.rows[1].results()
    at_yield, at_target = (
        run.measures.at("joint_principal_strain_centre", at)
        for at in (run.events().get("first_yield").displacement, 3.33)
    )
    assert results["degradation_factor"][1] == pytest.approx((at_target - at_yield) / at_yield)


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two workers as users start them, each in a folder of its own."""
    distributed = pytest.importorskip("distributed")
    file, processes = tmp_path / "scheduler.json", []
    with ExitStack() as stack:

        def start(name, *arguments):
            (tmp_path / name).mkdir()
            loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
            command = [sys.executable, "-m", "dask", *arguments, *loopback, "--scheduler-file", file]
            processes.append(stack.enter_context(subprocess.Popen(command, cwd=tmp_path / name)))
            stack.callback(processes[-1].kill)

        start("scheduler", "scheduler", "--port", "0")
        for name in ("a", "b"):
            start(name, "worker", "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path / name)
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes[1]


def test_a_cluster_gives_the_local_table_through_an_interruption_and_a_lost_worker(
    cluster, study_file, local, tmp_path, command
):
    (address, worker_a), folder = cluster, tmp_path / "out"

    def interrupt(progress):
        if progress.ended:
            raise KeyboardInterrupt

    with ThreadPoolExecutor() as threads:
        killed = threads.submit(lambda: wait_for(lambda: in_hand(tmp_path / "a")) and worker_a.kill())
        with pytest.raises(KeyboardInterrupt):
            rcjoint.run_study(study_file, folder, scheduler=address, pictures=False, on_progress=interrupt)
        called = command("study", study_file, "--out", folder, "--scheduler", address, "--no-pictures")
        killed.result()
    assert (called.code, "Runs solved this time: 2." in called.out) == (0, True)
    assert worker_a.wait() == -signal.SIGKILL
    assert_same_table(folder, local)
