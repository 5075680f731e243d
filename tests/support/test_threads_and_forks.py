"""Runs inside a user's own threads and processes. Each script has a process, as a failure would abort it."""

import json
import multiprocessing
import os
import subprocess
import sys
import threading
import time

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from rcjoint.solver.clock import clock
from rcjoint.support.runtime import serial_blas

START = """
import json, multiprocessing, signal
from concurrent.futures import ThreadPoolExecutor
import rcjoint

def peak(target):
    model = rcjoint.load("column", {"loading.target": target, "loading.steps": 2, "mesh.size": 150})
    return rcjoint.run(model).summary.peak_load
"""
FORK = """
first = peak(2)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(json.dumps([first, pool.apply_async(peak, [2]).get(240), peak(2)]))
"""
THREADS = """
with ThreadPoolExecutor(2) as pool:
    peaks = list(pool.map(peak, [2] * 4))
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    print(json.dumps([*peaks, peak(2)]))
"""


def peaks(script, layer):
    environment = os.environ | {"NUMBA_THREADING_LAYER": layer, "NUMBA_NUM_THREADS": "2"}
    command = [
        sys.executable,
        "-c",
        f"import signal; signal.signal(2, signal.default_int_handler){START}{script}",
    ]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=500)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("layer", ["default", "workqueue"])
@pytest.mark.parametrize("script", [FORK, THREADS], ids=["fork", "threads"])
def test_runs_in_a_pool_equal_a_run_alone(script, layer):
    if script is FORK and "fork" not in multiprocessing.get_all_start_methods():
        pytest.skip("this system does not fork")
    *others, alone = peaks(script, layer)
    assert alone > 0 and others == pytest.approx([alone] * len(others), rel=1e-3)


def test_the_limit_on_blas_is_lifted_whichever_thread_leaves_last():
    def counts():
        return {pool["num_threads"] for pool in threadpool_info() if "numpy" in pool["filepath"]}

    entered, leave = threading.Event(), threading.Event()

    def other():
        with serial_blas():
            entered.set()
            leave.wait(10)

    with threadpool_limits(2, "blas"):
        before, thread = counts(), threading.Thread(target=other)
        with serial_blas():
            thread.start()
            entered.wait(10)
        leave.set()
        thread.join()
        assert counts() == before


def test_the_clock_stands_still_for_all_while_one_thread_compiles():
    before = clock.now()
    clock.on_start(None)
    during = clock.now()
    time.sleep(0.01)
    still = clock.now()
    clock.on_end(None)
    assert before <= during == still <= clock.now()


def test_the_blas_of_scipy_is_limited_even_if_it_is_loaded_after_the_first_limit():
    script = """
from rcjoint.support.runtime import serial_blas
from threadpoolctl import threadpool_info
with serial_blas():
    import scipy.linalg
    counts = [each["num_threads"] for each in threadpool_info() if each["internal_api"] == "openblas"]
print(max(counts, default=1))
"""
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "2", "OMP_NUM_THREADS": "2"}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert done.stdout.strip() == "1", done.stderr
