"""Time and size of the report of the default A2 run, beside the run itself. Use an idle machine.

    python benchmarks/report.py [DIR]

DIR is a run to report on, in place of solving A2. Times are of whole commands, from start-up.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import rcjoint

AIM_SECONDS, AIM_MEGABYTES = 30, 15


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        run = rcjoint.open_results(sys.argv[1]) if sys.argv[1:] else rcjoint.run("peer-a2", scratch / "run")
        solving = run.summary.seconds
        print(f"{run.title}: {run.summary.elements} bricks, {run.summary.steps} steps, {solving:.1f} s")
        print(f"{'':<22}{'seconds':>9}{'over solving':>14}{'MB':>7}")
        jobs = {
            "report": ["report", "--out", scratch / "report" / "report.html"],
            "plot": ["plot", "--out", scratch / "plot"],
            "overview": ["plot", "--kind", "overview", "--out", scratch / "overview"],
        }
        for job, arguments in jobs.items():
            began = time.perf_counter()
            subprocess.run(
                [sys.executable, "-m", "rcjoint", *arguments, run.folder], check=True, capture_output=True
            )
            seconds = time.perf_counter() - began
            size = sum(file.stat().st_size for file in (scratch / job).iterdir()) / 1e6
            print(f"{job:<22}{seconds:>9.1f}{seconds / solving:>14.2f}{size:>7.1f}", flush=True)
        print(f"The aim for the report: under {AIM_SECONDS} s and {AIM_MEGABYTES} MB.")


if __name__ == "__main__":
    main()
