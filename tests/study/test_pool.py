"""The worker processes that `study` and `verify` share."""

import operator
import os
import subprocess
import sys
import time
import warnings
from contextlib import closing
from functools import partial

import psutil
import pytest

import rcjoint
from rcjoint.study import pool
from rcjoint.study.worker import Worker


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(pool, "worker_count", lambda wanted: 2)


def test_results_come_in_the_order_of_their_tasks_from_other_processes(two_cores):
    seen = []
    tasks = [partial(time.sleep, 0.3), partial(print, "noise"), partial(operator.mul, 6, 7), os.getpid]
    *results, process = pool.run_tasks(tasks, 2, seen.append)
    assert (results, len(seen)) == ([None, None, 42], 4)
    assert process != os.getpid()
    assert not psutil.pid_exists(process)


@pytest.mark.parametrize(
    ("task", "message"),
    [
        (partial(rcjoint.load, "peer-a2", {"concrete.fc": -1}), r"^peer-a2: concrete\.fc"),
        (partial(operator.truediv, 1, 0), "^ZeroDivisionError"),
        (partial(os._exit, 7), "worker process died: it exited with code 7"),
    ],
)
def test_a_failure_in_a_worker_is_one_message_and_the_worker_goes_on(task, message):
    with closing(Worker()) as worker:
        with pytest.raises(rcjoint.InputError, match=message):
            worker.call(task)
        assert worker.call(partial(abs, -1)) == 1


def test_a_doubt_about_a_model_reaches_the_parent():
    with closing(Worker()) as worker, pytest.warns(rcjoint.ModelWarning, match="too coarse"):
        worker.call(partial(warnings.warn, "too coarse", rcjoint.ModelWarning))


@pytest.mark.skipif(pool.worker_count(2) < 2, reason="one core needs no workers")
def test_the_workers_of_verify_end_when_it_is_killed(tmp_path):
    arguments = ["verify", "cyclic", "--workers", "2", "--cache", tmp_path]
    with subprocess.Popen([sys.executable, "-m", "rcjoint", *arguments]) as parent:
        try:
            while len(list(tmp_path.glob("*/checkpoint.npz"))) < 2:
                assert parent.poll() is None
                time.sleep(0.05)
            workers = psutil.Process(parent.pid).children()
        finally:
            parent.kill()

    def at_work(worker):
        try:
            return worker.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 10
    while (left := list(filter(at_work, workers))) and time.monotonic() < deadline:
        time.sleep(0.05)
    for worker in left:
        worker.kill()
    assert (len(workers), left) == (2, [])
    assert all(rcjoint.open_results(folder).outcome.resumable for folder in tmp_path.iterdir())
