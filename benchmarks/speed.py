"""Time by phase, peak memory and scaling, on PEER joint A2. Use an idle Linux or macOS machine.

    python benchmarks/speed.py [PART ...]

Parts: default, sensitivity, scaling, backends, examples and estimate. All run when none is named. Every run
has a process of its own, with the kernels already compiled. The long runs are in against_release.py.
"""

import json
import sys
from functools import cache
from importlib import metadata

import numpy as np
from timing import MEDIUM, PERFECT, WHOLE, Python, Timed, median

import rcjoint
from rcjoint.mesh import build_mesh
from rcjoint.running import cost

CYCLES = {"loading.target": None, "loading.steps": None, "loading.cycles.drifts": [0.005, 0.01, 0.02, 0.04]}
ESTIMATED = {
    "pushes": [
        *((name, {}) for name in ("peer-a2", "beam", "column", "exterior", "knee", "bent", "lubiewski-1")),
        ("peer-a2", MEDIUM),
    ],
    "cycles": [("column", CYCLES), ("exterior", CYCLES), ("peer-a2-cyclic", {})],
}
EXAMPLES = (
    *("lubiewski-1", "lubiewski-2", "lubiewski-3", "timosidis-a1", "timosidis-a3", "timosidis-b1"),
    *("knee", "knee-jacketed", "exterior", "interior", "column", "beam", "custom"),
    *("peer-a1", "peer-a3", "peer-a4", "peer-b1", "peer-b2"),
)


def run(*changes: dict, name: str = "peer-a2", threads: int = 2, rounds: int = 1) -> Timed:
    """The median of `rounds` runs. The same is not run twice."""
    overrides = {key: value for each in changes for key, value in each.items()}
    return _run(name, json.dumps(overrides), threads, rounds)


@cache
def _run(name: str, overrides: str, threads: int, rounds: int) -> Timed:
    timed = median([Python().solve(name, json.loads(overrides), threads) for _ in range(rounds)])
    print(timed, name, overrides.strip("{}"), "on one thread" * (threads == 1), flush=True)
    return timed


def typical(*changes: dict, threads: int = 2) -> Timed:
    return run(*changes, threads=threads, rounds=3)


def forecast(name: str, overrides: dict) -> cost.Cost:
    structure = rcjoint.load(name, overrides).structure()
    return cost.estimate(structure, build_mesh(structure))


def phases(timed: Timed) -> None:
    print("  " + ", ".join(f"{phase} {seconds:.2f} s" for phase, seconds in timed.phases.items()))


def default() -> None:
    phases(typical())
    print(f"  slip over perfect bond: {typical().seconds / typical(PERFECT).seconds:.2f} (aim: at most 2)")
    helped = median([Python().call(["-m", "rcjoint", "--help"]) for _ in range(5)])
    print(f"  rcjoint --help: {helped.seconds:.2f} s (aim: 0.5)")


def sensitivity() -> None:
    base = typical().load_at(7.6)
    print(f"  load at 7.6 in.: {base:.1f} kips (measured: 109.2)")
    for setting, aim in (({"loading.steps": 80}, 2), ({"mesh.size": 2.5}, 5), (WHOLE, 1)):
        print(f"  changes it by {100 * (run(setting).load_at(7.6) / base - 1):+.2f} % (aim: within {aim} %)")


def scaling() -> None:
    for settings in (PERFECT, MEDIUM):
        gain = typical(settings, threads=1).seconds / typical(settings).seconds
        print(f"  two threads over one: {gain:.2f} (aim: at least 1.5)")
    medium = typical(MEDIUM)
    phases(medium)
    print(f"  over the half model: {medium.seconds / typical(PERFECT).seconds:.1f} (aim: at most 8)")


def backends() -> None:
    base = typical(PERFECT)
    for name, library in {"pardiso": "mkl", "cholmod": "cvxopt", "scipy": "scipy"}.items():
        if not any(metadata.distributions(name=library)):
            print(f"  {name} is left out: install the extra of that name")
            continue
        other = run(PERFECT, {"solver.backend": name})
        gaps = np.abs(np.interp(base.displacement, other.displacement, other.load) - base.load)
        gaps *= 100 / max(base.load)
        print(f"  curve differs by {gaps.mean():.2f} % of the peak on average, {gaps.max():.2f} % at most")


def examples() -> None:
    print(f"  slowest: {max(run(name=name).seconds for name in EXAMPLES):.0f} s (aim: 180)")


def estimate() -> None:
    """The time that `rcjoint check` forecasts beside the true one, and the constants that would centre it."""
    centres = {}
    for kind, models in ESTIMATED.items():
        ratios = []
        for name, overrides in models:
            expected = forecast(name, overrides).seconds
            ratios.append(run(overrides, name=name).seconds / expected)
            print(f"  estimated {expected:.1f} s; it took {ratios[-1]:.2f} times that")
        centres[kind], spread = (max(ratios) * min(ratios)) ** 0.5, (max(ratios) / min(ratios)) ** 0.5
        print(f"  once centred, {kind} lie within a factor of {spread:.2f} (SPREAD is {cost.SPREAD:g})")
    step, cycling = (
        cost.STEP_SECONDS * centres["pushes"],
        cost.CYCLING * centres["cycles"] / centres["pushes"],
    )
    print(f"  for rcjoint/running/cost.py: STEP_SECONDS = {step:.2g}, CYCLING = {cycling:.2g}")


PARTS = {part.__name__: part for part in (default, sensitivity, scaling, backends, examples, estimate)}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"No such part: {', '.join(unknown)}. Choose from {', '.join(PARTS)}.")
    for wanted in sys.argv[1:] or PARTS:
        print(wanted)
        PARTS[wanted]()
