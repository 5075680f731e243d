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
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from timing import Python, Timed, median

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
STIFFNESS_TOLERANCE, AIM = 0.05, 25
PEER_SETTINGS = {"OpenSees, iterated": "krylov", "OpenSees, one solve": "linear"}
"""Of its iterations, KrylovNewton is the fastest here, since it factorises once per step."""


def own_run(overrides: dict[str, object], threads: int) -> Timed:
    run = Python().solve(MODEL, overrides, threads, warm=False)
    if run.status != "completed":
        sys.exit(run.reason)
    return run


def fast_blas() -> dict[str, str]:
    """Puts MKL in place of the reference BLAS that OpenSeesPy links against."""
    found = sorted(Path(sys.prefix, "lib").glob("libmkl_rt.so*"))
    return {"LD_PRELOAD": str(found[0]), "MKL_THREADING_LAYER": "SEQUENTIAL"} if found else {}


def peer_run(overrides: dict[str, object], algorithm: str) -> Timed:
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "model.py")
        settings = [f"--set={key}={json.dumps(value)}" for key, value in overrides.items()]
        Python().call(["-m", "rcjoint", "export", MODEL, "--to", "opensees", "--out", script, *settings])
        process = Python().call([script, "--algorithm", algorithm], fast_blas())
    rows = list(csv.DictReader(process.output.splitlines()))
    return Timed(
        status="completed",
        reason="",
        bricks=0,
        steps=len(rows),
        iterations=sum(int(row["iterations"]) for row in rows),
        seconds=float(rows[-1]["seconds"]),
        phases={},
        displacement=[float(row["displacement"]) for row in rows],
        load=[float(row["load"]) for row in rows],
        process=process,
    )


def check_stiffness(overrides: dict[str, object]) -> None:
    """With OpenSees' own brick and no cracks, the two must be the same structure."""
    runs = own_run(overrides | ELASTIC, 1), peer_run(overrides | ELASTIC, "krylov")
    own, peer = (run.load[-1] / run.displacement[-1] for run in runs)
    print(
        f"Elastic stiffness: rcjoint {own:.1f}, OpenSees {peer:.1f} kip/in ({100 * (peer / own - 1):+.2f} %)"
    )
    if abs(peer / own - 1) > STIFFNESS_TOLERANCE:
        sys.exit(f"They differ by more than {100 * STIFFNESS_TOLERANCE:.0f} %, so times would mean nothing.")


def report(runs: dict[str, Timed]) -> None:
    print(
        f"\n{'':<22}{'solving (s)':>12}{'process (s)':>13}{'steps':>7}{'iterations':>12}{'memory (MB)':>13}"
    )
    for name, run in runs.items():
        counts = f"{run.steps:>7}{run.iterations:>12}{run.process.megabytes:>13.0f}"
        print(f"{name:<22}{run.seconds:>12.2f}{run.process.seconds:>13.2f}{counts}")
    peers = [name for name in runs if name in PEER_SETTINGS]
    own = [name for name in runs if name not in PEER_SETTINGS]
    print(f"\n{'Load (kips) at (in)':<22}" + "".join(f"{name:>22}" for name in (own[0], *peers)))
    for displacement in runs[peers[0]].displacement[:0:-2][::-1]:
        loads = (runs[name].load_at(displacement) for name in (own[0], *peers))
        print(f"{displacement:<22.2f}" + "".join(f"{load:>22.1f}" for load in loads))
    print(f"\nTimes faster, in solving (and as a process); the aim is {AIM}")
    for peer in peers:
        for name in own:
            solving = runs[peer].seconds / runs[name].seconds
            whole = runs[peer].process.seconds / runs[name].process.seconds
            print(f"{name:<22}than {peer + ':':<22}{solving:>6.1f}  ({whole:.1f})")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--set", action="append", metavar="KEY=VALUE", help="change the model for both")
    parser.add_argument("--rounds", type=int, default=3, help="runs of each, of which the median counts")
    options = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    overrides = PERFECT_BOND | parse_settings(options.set or [])
    check_stiffness(overrides)
    own_run(overrides | {"loading.target": 0.4, "loading.steps": 2}, 2)  # Fills the compile cache.
    rounds = defaultdict(list)
    for _ in range(options.rounds):
        for name, threads in (("rcjoint, 2 threads", 2), ("rcjoint, 1 thread", 1)):
            rounds[name].append(run := own_run(overrides, threads))
        for name, algorithm in PEER_SETTINGS.items():
            rounds[name].append(peer_run(overrides, algorithm))
        print(", ".join(f"{runs[-1].seconds:.2f} s" for runs in rounds.values()), flush=True)
    print(
        f"{MODEL}: {run.bricks} bricks. OpenSees' BLAS: {'MKL' if fast_blas() else 'that of the system'}.",
        flush=True,
    )
    report({name: median(runs) for name, runs in rounds.items()})


if __name__ == "__main__":
    main()
