"""Real processes are interrupted, killed and run out of disk. Every reported step opens and resumes."""

import json
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import rcjoint
from rcjoint.running.run import run
from rcjoint.store.folder import read_results
from rcjoint.support.errors import InputError

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals and fork")

# One warmed-up process forks a child per case. A child notes each step that it is told of in FOLDER.reported.
CASES = """
import itertools, os, resource, signal, sys
import rcjoint
from rcjoint.running.run import run

model = rcjoint.load(sys.argv[1], {"solver.backend": "scipy", "loading.steps": 2, "loading.target": 0.1})
root = sys.argv[2]
run(model, f"{root}/whole")

def in_child(folder, trouble):
    if pid := os.fork():
        return os.waitpid(pid, 0)[1]
    notes = os.open(f"{folder}.reported", os.O_WRONLY | os.O_CREAT)
    trouble(folder)
    try:
        results = run(model, folder, on_step=lambda _: os.write(notes, b"."))
        os.write(notes, b" " + results.outcome.reason.encode())
    except OSError as error:
        os.write(notes, f" {error.filename}: {error.strerror}".encode())
    finally:
        os._exit(0)

def kill_at(moment):
    def trouble(folder):
        count = itertools.count()
        def hook(event, arguments):
            if event in ("open", "os.rename", "os.remove") and str(arguments[0]).startswith(folder):
                if next(count) == moment:
                    os.kill(os.getpid(), signal.SIGKILL)
        sys.addaudithook(hook)
    return trouble

for moment in itertools.count():
    if in_child(f"{root}/killed-{moment}", kill_at(moment)) == 0:
        break

def fill_disk_at(size):
    return lambda folder: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

def fill_disk_after_start(size):
    def trouble(folder):
        def hook(event, arguments):
            if event == "open" and str(arguments[0]).endswith("results.journal"):
                fill_disk_at(size)(folder)
        sys.addaudithook(hook)
    return trouble

in_child(f"{root}/full-at-start", fill_disk_at(5000))
for size in (1000, 4000, os.path.getsize(f"{root}/whole/results.h5") - 1000):
    in_child(f"{root}/full-{size}", fill_disk_after_start(size))
"""


@pytest.fixture(scope="module")
def cases(prism_file, tmp_path_factory):
    root = tmp_path_factory.mktemp("cases")
    single = {"NUMBA_THREADING_LAYER": "workqueue", "NUMBA_NUM_THREADS": "1"}  # fork needs no live threads
    subprocess.run([sys.executable, "-c", CASES, prism_file, root], env=os.environ | single, check=True)
    return root


def assert_same_curve(folder, whole):
    resumed = read_results(folder)
    assert resumed.summary.status == whole.summary.status == "completed"
    np.testing.assert_allclose(resumed.displacement, whole.displacement)
    np.testing.assert_allclose(resumed.load, whole.load, rtol=1e-3)
    assert resumed.field_steps == whole.field_steps
    np.testing.assert_allclose(
        np.loadtxt(folder / "curve.csv", delimiter=",", skiprows=1)[:, 1], resumed.curve.load
    )
    assert json.loads((folder / "summary.json").read_text())["steps"] == len(whole.steps)


def check_cases(root, pattern):
    """Returns how many steps each case reported, and how it said that it ended."""
    whole, endings = read_results(root / "whole"), []
    for notes in root.glob(f"{pattern}.reported"):
        folder, (dots, _, reason) = notes.with_suffix(""), notes.read_text().partition(" ")
        endings.append((len(dots), reason))
        if dots:
            left = read_results(folder)
            assert left.steps[: len(dots)] == whole.steps[: len(dots)]
            np.testing.assert_array_equal(
                left.fields(len(dots) - 1).stress, whole.fields(len(dots) - 1).stress
            )
        run(whole.model, folder, resume=True)
        assert_same_curve(folder, whole)
    return endings


def test_sigkill_before_any_file_operation_loses_nothing(cases):
    reported = {steps for steps, _ in check_cases(cases, "killed-*")}
    assert reported == set(range(len(read_results(cases / "whole").steps) + 1))


def test_a_full_disk_loses_nothing_and_is_named(cases):
    endings = check_cases(cases, "full-*")
    stopped = [steps for steps, reason in endings if "could not write to the disk" in reason]
    assert len(set(stopped)) > 1
    assert any("target was reached" in reason for _, reason in endings)  # only the final merge had no room
    assert any("full-at-start/results.h5: " in reason for _, reason in endings)
    assert all(reason for _, reason in endings)


@pytest.fixture(scope="module")
def long_run(prism_file):
    return rcjoint.run(rcjoint.load(prism_file, {"loading.steps": 100}))


@pytest.mark.parametrize("sent", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_the_command_resumes_after_a_signal(prism_file, long_run, tmp_path, command, sent):
    folder = tmp_path / "run"
    arguments = ["run", prism_file, "--out", folder, "--set", "loading.steps=100", "--no-pictures"]
    with subprocess.Popen(
        [sys.executable, "-m", "rcjoint", *arguments],
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    ) as process:
        rows = 0
        while rows < 10 and process.poll() is None:
            time.sleep(0.002)
            rows = (
                (folder / "curve.csv").read_text().count("\n") - 1 if (folder / "curve.csv").exists() else 0
            )
        process.send_signal(signal.SIGSTOP)
        try:
            with pytest.raises(InputError, match="in use by another run"):
                run(long_run.model, folder, resume=True)
        finally:
            process.send_signal(signal.Signals[sent])
            process.send_signal(signal.SIGCONT)
        said = process.communicate()[0].decode()

    summary = json.loads((folder / "summary.json").read_text())
    assert summary["status"] == "stopped"
    assert "--resume" in summary["reason"]
    assert rows <= len(read_results(folder).steps) < 100
    if sent != "SIGKILL":
        assert process.returncode == 3
        assert "not a capacity" in said
    assert command(*arguments, "--resume").code == 0
    assert_same_curve(folder, long_run)


def test_ctrl_c_in_a_script_stores_the_step_in_hand_and_stops_the_script(prism_model, tmp_path):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            rcjoint.run(prism_model, tmp_path, on_step=lambda _: signal.raise_signal(signal.SIGINT))
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)
    summary = rcjoint.open_results(tmp_path).summary
    assert (summary.status, summary.steps) == ("stopped", 1)


def test_a_run_under_nohup_outlives_its_terminal():
    script = (
        "import signal, rcjoint, rcjoint.mesh; signal.signal(signal.SIGHUP, signal.SIG_IGN);"
        "rcjoint.mesh.build_mesh(rcjoint.load('column').structure()); signal.raise_signal(signal.SIGHUP)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
