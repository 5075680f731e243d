"""Solves a model in a process of its own, and times it. The other benchmarks use it, on Linux or macOS.

That process runs this file, and uses only the public names of rcjoint, so it serves any release.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np

PERFECT, WHOLE = {"mechanics.bond": "perfect"}, {"mesh.symmetry": False}
MEDIUM, LARGE = (PERFECT | WHOLE | {"mesh.size": size} for size in (2.85, 1.33))
"""Overrides that give PEER joint A2 about 4,700 and 46,000 bricks."""

TINY = {"mesh.size": 9, "loading.target": 0.2, "loading.steps": 1}
Run = TypeVar("Run")


class Process(NamedTuple):
    output: str
    seconds: float
    megabytes: float
    """At the peak."""


@dataclass(frozen=True)
class Timed:
    status: str
    reason: str
    bricks: int
    steps: int
    iterations: int
    seconds: float
    """Of meshing and solving, without compiling."""
    phases: dict[str, float]
    displacement: list[float]
    load: list[float]
    process: Process

    def load_at(self, displacement: float) -> float:
        return float(np.interp(displacement, self.displacement, self.load))

    def __str__(self) -> str:
        return (
            f"{self.bricks:>6} bricks {self.steps:>5} steps {self.iterations:>7} iterations "
            f"{self.seconds:>8.2f} s {self.process.megabytes:>5.0f} MB  {self.status:<9}"
        )


@dataclass(frozen=True)
class Python:
    """An interpreter, with the rcjoint that it imports."""

    executable: str = sys.executable
    variables: Mapping[str, str] = field(default_factory=dict)

    def call(self, arguments: Sequence[object], variables: Mapping[str, str] | None = None) -> Process:
        """Run it in an empty folder, so that it imports no rcjoint but its own. A failure ends the script."""
        command = [self.executable, *map(str, arguments)]
        environment = {**os.environ, **self.variables, **(variables or {})}
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as errors:
            began = time.perf_counter()
            child = subprocess.Popen(
                command, stdout=subprocess.PIPE, stderr=errors, text=True, env=environment, cwd=folder
            )
            output = child.stdout.read()
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.perf_counter() - began
            if status:
                errors.seek(0)
                sys.exit(f"{' '.join(command)[:300]} did not finish:\n{errors.read()[-2000:]}")
        return Process(output, seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))

    def solve(
        self, model: str | dict, overrides: Mapping[str, object], threads: int = 2, warm: bool = True
    ) -> Timed:
        """A bundled model, or the tables of one. Unless `warm`, the time includes loading compiled code."""
        process = self.call([__file__, json.dumps([model, overrides, warm])], on_threads(threads))
        return Timed(**json.loads(process.output), process=process)


def on_threads(count: int) -> dict[str, str]:
    return dict.fromkeys(("NUMBA_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), str(count))


def median(runs: Sequence[Run]) -> Run:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def _solve_here(model: str | dict, overrides: dict[str, object], warm: bool) -> None:
    import rcjoint

    warnings.simplefilter("ignore", rcjoint.ModelWarning)
    if warm:
        rcjoint.run(rcjoint.load("peer-a2", TINY))
    loaded = rcjoint.load(model) if isinstance(model, str) else rcjoint.Model.from_dict(model)
    results = rcjoint.run(loaded.with_overrides(overrides))
    found = {
        key: getattr(results.summary, key) for key in ("status", "reason", "steps", "iterations", "seconds")
    }
    curve = {"displacement": results.curve.displacement.tolist(), "load": results.curve.load.tolist()}
    print(json.dumps(found | curve | {"bricks": results.summary.elements, "phases": dict(results.timings)}))


if __name__ == "__main__":
    _solve_here(*json.loads(sys.argv[1]))
