"""Time by phase, peak memory and scaling, on PEER joint A2. Use an idle Linux or macOS machine.

    python benchmarks/speed.py [PART ...]

Parts: default, sensitivity, scaling, backends and examples, which run when none is named; and cyclic and
large, which take about two and twenty minutes. Every run has a process of its own, with the
kernels already compiled.
"""

import resource
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from multiprocessing import get_context

import numpy as np

import rcjoint

PERFECT = "mechanics.bond=perfect"
WHOLE = "mesh.symmetry=false"
MEDIUM = (PERFECT, WHOLE, "mesh.size=2.85")
LARGE = (PERFECT, WHOLE, "mesh.size=1.33")
EXAMPLES = (
    *("lubiewski-1", "lubiewski-2", "lubiewski-3", "timosidis-a1", "timosidis-a3", "timosidis-b1"),
    *("knee", "knee-jacketed", "exterior", "interior", "column", "beam", "custom"),
    *("peer-a1", "peer-a3", "peer-a4", "peer-b1", "peer-b2"),
)


@dataclass(frozen=True)
class Timed:
    seconds: float
    megabytes: float
    phases: dict[str, float]
    displacement: np.ndarray
    load: np.ndarray
    line: str

    def load_at(self, displacement: float) -> float:
        return float(np.interp(displacement, self.displacement, self.load))


def solve(name: str, settings: tuple[str, ...], threads: int) -> Timed:
    from rcjoint.model import parse_settings
    from rcjoint.support.runtime import set_threads

    set_threads(threads)
    rcjoint.run(rcjoint.load("peer-a2", {"mesh.size": 9, "loading.target": 0.2, "loading.steps": 1}))
    results = rcjoint.run(rcjoint.load(name, parse_settings(list(settings))))
    summary = results.summary
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    label = " ".join([name, *settings, *(["on one thread"] if threads == 1 else [])])
    line = (
        f"{summary.elements:>7} bricks {summary.iterations:>6} iterations {summary.seconds:>7.2f} s "
        f"{megabytes:>5.0f} MB  {summary.status:<10} {label}"
    )
    curve = results.curve
    return Timed(summary.seconds, megabytes, dict(results.timings), curve.displacement, curve.load, line)


@cache
def run(*settings: str, name: str = "peer-a2", threads: int = 2, rounds: int = 1) -> Timed:
    """The median of `rounds` runs."""
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        runs = [pool.submit(solve, name, settings, threads).result() for _ in range(rounds)]
    timed = sorted(runs, key=lambda each: each.seconds)[rounds // 2]
    print(timed.line, flush=True)
    return timed


def typical(*settings: str, threads: int = 2) -> Timed:
    return run(*settings, threads=threads, rounds=3)


def phases(timed: Timed) -> None:
    print("  " + ", ".join(f"{phase} {seconds:.2f} s" for phase, seconds in timed.phases.items()))


def default() -> None:
    phases(typical())
    print(f"  slip over perfect bond: {typical().seconds / typical(PERFECT).seconds:.2f} (aim: at most 2)")
    times = []
    for _ in range(5):
        began = time.perf_counter()
        subprocess.run([sys.executable, "-m", "rcjoint", "--help"], check=True, capture_output=True)
        times.append(time.perf_counter() - began)
    print(f"  rcjoint --help: {np.median(times):.2f} s (aim: 0.5)")


def sensitivity() -> None:
    base = typical().load_at(7.6)
    print(f"  load at 7.6 in.: {base:.1f} kips (measured: 109.2)")
    for setting, aim in (("loading.steps=80", 2), ("mesh.size=2.5", 5), (WHOLE, 1)):
        print(f"  changes it by {100 * (run(setting).load_at(7.6) / base - 1):+.2f} % (aim: within {aim} %)")


def scaling() -> None:
    for settings in ((PERFECT,), MEDIUM):
        gain = typical(*settings, threads=1).seconds / typical(*settings).seconds
        print(f"  two threads over one: {gain:.2f} (aim: at least 1.5)")
    medium = typical(*MEDIUM)
    phases(medium)
    print(f"  over the half model: {medium.seconds / typical(PERFECT).seconds:.1f} (aim: at most 8)")


def backends() -> None:
    base = typical(PERFECT)
    for name, library in {"pardiso": "mkl", "cholmod": "cvxopt", "scipy": "scipy"}.items():
        if not any(metadata.distributions(name=library)):
            print(f"  {name} is left out: install the extra of that name")
            continue
        other = run(PERFECT, f"solver.backend={name}")
        gaps = np.abs(np.interp(base.displacement, other.displacement, other.load) - base.load)
        gaps *= 100 / base.load.max()
        print(f"  curve differs by {gaps.mean():.2f} % of the peak on average, {gaps.max():.2f} % at most")


def examples() -> None:
    print(f"  slowest: {max(run(name=name).seconds for name in EXAMPLES):.0f} s (aim: 180)")


def cyclic() -> None:
    print(f"  over the push: {run(name='peer-a2-cyclic').seconds / typical().seconds:.0f} (aim: 600 s)")


def large() -> None:
    medium = typical(*MEDIUM)
    phases(run(*LARGE))
    print(f"  over the medium mesh: {run(*LARGE).seconds / medium.seconds:.0f} (aim: at most 25, in 6 GB)")


QUICK = {part.__name__: part for part in (default, sensitivity, scaling, backends, examples)}
PARTS = QUICK | {"cyclic": cyclic, "large": large}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"No such part: {', '.join(unknown)}. Choose from {', '.join(PARTS)}.")
    for wanted in sys.argv[1:] or QUICK:
        print(wanted)
        PARTS[wanted]()
