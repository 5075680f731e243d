"""How long `peer-lateral` takes on two cores, against one single-threaded run. Run it on an idle machine.

    python benchmarks/study.py

Both sides are whole commands, from start-up to the last file written. The single run is the mean of the
study's six variants, each run alone.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import rcjoint

STUDY = "peer-lateral"
AIM = 3.5


def seconds(*arguments: object) -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, "-m", "rcjoint", *map(str, arguments)], check=True, capture_output=True)
    return time.perf_counter() - began


def main() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    study = rcjoint.load_study(STUDY)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        seconds(
            "run",
            "peer-a2",
            "--out",
            folder / "compile",
            "--set",
            "loading.target=0.2",
            "--set=loading.steps=1",
        )
        print(f"{'':<18}{'one run (s)':>12}{'study (s)':>11}{'ratio':>7}   (aim: at most {AIM})")
        for pictures in ("--pictures", "--no-pictures"):
            alone = []
            for number, variant in enumerate(study.variants()):
                changes = study.tables.set | variant.changes
                settings = [f"--set={key}={json.dumps(value)}" for key, value in changes.items()]
                out = folder / f"{number}{pictures}"
                alone.append(seconds("run", "peer-a2", *settings, "--out", out, "--threads", 1, pictures))
            one = statistics.mean(alone)
            whole = seconds("study", STUDY, "--out", folder / f"study{pictures}", "--workers", 2, pictures)
            print(f"{pictures:<18}{one:>12.1f}{whole:>11.1f}{whole / one:>7.2f}", flush=True)
        again = seconds("study", STUDY, "--out", folder / "study--no-pictures", "--no-pictures")
        print(f"The finished study again, without pictures: {again:.1f} s")


if __name__ == "__main__":
    main()
