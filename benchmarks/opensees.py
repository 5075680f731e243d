"""rcjoint against OpenSees on PEER joint A2 with perfect bond. Run it on an idle Linux or macOS machine.

    pip install openseespy ".[pardiso]"
    python benchmarks/opensees.py

Both get the same mesh and steps, and each run is a process of its own. OpenSees runs with IMPL-EX concrete
and MUMPS, on MKL's BLAS where that is installed: once iterated to rcjoint's tolerance, and once with a single
solve per step, which is its fastest setting but checks no equilibrium. It uses one thread.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import rcjoint
from rcjoint.model import parse_settings

MODEL = "peer-a2"
PERFECT_BOND = {"mechanics.bond": "perfect", "mechanics.shrinkage": False}  # what the export can carry
ELASTIC = {
    "mechanics.brick": "standard",
    "solver.tolerance": 1e-5,
    "loading.axial_load": 0,
    "loading.target": 0.02,
    "loading.steps": 1,
}
STIFFNESS_TOLERANCE, AIM = 0.05, 20
PEER_SETTINGS = {"OpenSees, iterated": "krylov", "OpenSees, one solve": "linear"}
"""Of its iterations, KrylovNewton is the fastest here, since it factorises once per step."""


@dataclass(frozen=True)
class Timed:
    curve: list[tuple[float, float]]
    iterations: int
    solving: float
    """Seconds from building the model to its last step."""
    whole: float
    """Seconds of the whole process."""
    megabytes: float


def _measured(command: list[object], environment: dict[str, str]) -> tuple[str, float, float]:
    """A process's output, wall time and peak memory."""
    began = time.perf_counter()
    with tempfile.TemporaryFile("w+") as errors:
        arguments = [sys.executable, *map(str, command)]
        child = subprocess.Popen(
            arguments, stdout=subprocess.PIPE, stderr=errors, text=True, env=os.environ | environment
        )
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            errors.seek(0)
            sys.exit(f"{' '.join(arguments)} did not finish:\n{errors.read()[-2000:]}")
    return (
        output,
        time.perf_counter() - began,
        usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
    )


def solve_here(overrides: dict[str, object], threads: int) -> None:
    from rcjoint.running.run import run
    from rcjoint.support.runtime import set_threads

    set_threads(threads)
    results = run(rcjoint.load(MODEL, overrides))
    if results.summary.status != "completed":
        sys.exit(results.summary.reason)
    curve = list(zip(results.curve.displacement.tolist(), results.curve.load.tolist(), strict=True))
    print(json.dumps([curve, results.summary.iterations, results.summary.seconds, results.summary.elements]))


def own_run(overrides: dict[str, object], threads: int) -> tuple[Timed, int]:
    """The run, and its number of bricks."""
    limits = dict.fromkeys(("NUMBA_NUM_THREADS", "MKL_NUM_THREADS"), str(threads))
    output, whole, megabytes = _measured([__file__, "--solve", json.dumps([overrides, threads])], limits)
    curve, iterations, seconds, bricks = json.loads(output)
    return Timed(curve, iterations, seconds, whole, megabytes), bricks


def fast_blas() -> dict[str, str]:
    """Puts MKL in place of the reference BLAS that OpenSeesPy links against."""
    found = sorted(Path(sys.prefix, "lib").glob("libmkl_rt.so*"))
    return {"LD_PRELOAD": str(found[0]), "MKL_THREADING_LAYER": "SEQUENTIAL"} if found else {}


def peer_run(overrides: dict[str, object], algorithm: str) -> Timed:
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "model.py")
        settings = [f"--set={key}={json.dumps(value)}" for key, value in overrides.items()]
        _measured(["-m", "rcjoint", "export", MODEL, "--to", "opensees", "--out", script, *settings], {})
        output, whole, megabytes = _measured([script, "--algorithm", algorithm], fast_blas())
    rows = list(csv.DictReader(output.splitlines()))
    curve = [(float(row["displacement"]), float(row["load"])) for row in rows]
    return Timed(
        curve, sum(int(row["iterations"]) for row in rows), float(rows[-1]["seconds"]), whole, megabytes
    )


def check_stiffness(overrides: dict[str, object]) -> None:
    """With OpenSees' own brick and no cracks, the two must be the same structure."""
    runs = own_run(overrides | ELASTIC, 1)[0], peer_run(overrides | ELASTIC, "krylov")
    own, peer = (run.curve[-1][1] / run.curve[-1][0] for run in runs)
    print(
        f"Elastic stiffness: rcjoint {own:.1f}, OpenSees {peer:.1f} kip/in ({100 * (peer / own - 1):+.2f} %)"
    )
    if abs(peer / own - 1) > STIFFNESS_TOLERANCE:
        sys.exit(f"They differ by more than {100 * STIFFNESS_TOLERANCE:.0f} %, so times would mean nothing.")


def report(runs: dict[str, Timed]) -> None:
    import numpy as np

    print(
        f"\n{'':<22}{'solving (s)':>12}{'process (s)':>13}{'steps':>7}{'iterations':>12}{'memory (MB)':>13}"
    )
    for name, run in runs.items():
        counts = f"{len(run.curve):>7}{run.iterations:>12}{run.megabytes:>13.0f}"
        print(f"{name:<22}{run.solving:>12.2f}{run.whole:>13.2f}{counts}")
    peers = [name for name in runs if name in PEER_SETTINGS]
    own = [name for name in runs if name not in PEER_SETTINGS]
    print(f"\n{'Load (kips) at (in)':<22}" + "".join(f"{name:>22}" for name in (own[0], *peers)))
    for displacement, _ in runs[peers[0]].curve[:0:-2][::-1]:
        loads = (np.interp(displacement, *np.array(runs[name].curve).T) for name in (own[0], *peers))
        print(f"{displacement:<22.2f}" + "".join(f"{load:>22.1f}" for load in loads))
    print(f"\nTimes faster, in solving (and as a process); the aim is {AIM}")
    for peer in peers:
        for name in own:
            solving, whole = runs[peer].solving / runs[name].solving, runs[peer].whole / runs[name].whole
            print(f"{name:<22}than {peer + ':':<22}{solving:>6.1f}  ({whole:.1f})")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--set", action="append", metavar="KEY=VALUE", help="change the model for both")
    parser.add_argument("--rounds", type=int, default=3, help="runs of each, of which the median counts")
    parser.add_argument("--solve", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.solve:
        return solve_here(*json.loads(options.solve))
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    overrides = PERFECT_BOND | parse_settings(options.set or [])
    check_stiffness(overrides)
    own_run(overrides | {"loading.target": 0.4, "loading.steps": 2}, 2)  # Fills the compile cache.
    rounds = defaultdict(list)
    for _ in range(options.rounds):
        for name, threads in (("rcjoint, 2 threads", 2), ("rcjoint, 1 thread", 1)):
            run, bricks = own_run(overrides, threads)
            rounds[name].append(run)
        for name, algorithm in PEER_SETTINGS.items():
            rounds[name].append(peer_run(overrides, algorithm))
        print(", ".join(f"{runs[-1].solving:.2f} s" for runs in rounds.values()), flush=True)
    print(
        f"{MODEL}: {bricks} bricks. OpenSees' BLAS: {'MKL' if fast_blas() else 'that of the system'}.",
        flush=True,
    )
    report({name: sorted(runs, key=lambda run: run.solving)[len(runs) // 2] for name, runs in rounds.items()})


if __name__ == "__main__":
    main()
