"""How many times as fast is this code as release 0.1.0? Use a git clone on an idle Linux or macOS machine.

    python benchmarks/against_release.py [PART ...] [--data FOLDER] [--environment FOLDER]

The release is installed in a second environment, with the same versions of the libraries as this one.
Both get the same model, brick size and steps, and no key is dropped. Each uses its own default laws and
detailing, so their runs can end at different points: read the steps and the status beside each time.

    cyclic     peer-a2-cyclic
    columns    tested columns through their measured histories; needs --data
    failures   tested frame joints and deep beams, pushed to failure; needs --data
    opensees   A2 against iterated OpenSees; needs openseespy
    command    `rcjoint run peer-a2` as a whole
    first      the same, just after installing
    large      A2, whole, with 46,000 bricks

All but `large` take about 15 minutes together on two cores. `large` takes about half an hour.
"""

import argparse
import compileall
import json
import shutil
import subprocess
import sys
import tempfile
import venv
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from importlib import metadata, util
from pathlib import Path

import opensees
from speed import forecast
from timing import LARGE, TINY, Process, Python, Timed, median, on_threads

from rcjoint import InputError
from rcjoint.model import parse_settings
from rcjoint.running.cost import FINE
from rcjoint.verification.cycled_columns import CYCLED_COLUMNS, read_cycled
from rcjoint.verification.members import Member, read_members
from rcjoint.verification.score import FILES, FORMS, HISTORIES

RELEASE = "0a20259c3a81dd92ce591de4f5f7bf0225cf1e1a"
SAMPLES = {"cycled-columns": 4, "frame-joints": 4, "beams": 10}
"""Rows of each table. The last two are in proportion to their tables."""
MOST_MEGABYTES = 4000


@dataclass(frozen=True)
class Ratio:
    label: str
    release: float
    today: float
    """Both are seconds."""
    aim: float
    remark: str = ""
    against: float | None = None
    """The seconds of another program, if the aim is a ratio to those."""
    allowed: bool = True

    def __str__(self) -> str:
        ratio = (self.against or self.release) / self.today
        verdict = "met" if ratio >= self.aim and self.allowed else "MISSED"
        times = f"{self.release:>11.1f}{self.today:>11.1f}{ratio:>8.2f}{self.aim:>5g}"
        return f"{self.label:<34}{times}  {verdict:<7}{self.remark}".rstrip()


HEADER = f"{'':<34}{'release, s':>11}{'today, s':>11}{'ratio':>8}{'aim':>5}"


def install_release(folder: Path) -> Python:
    """The release's environment in `folder`, which is made unless it is there."""
    python, mark = Python(str(folder / "bin" / "python"), {"PYTHONPATH": ""}), folder / "release.txt"
    if mark.exists() and mark.read_text() == RELEASE:
        return python
    if folder.exists() and any(folder.iterdir()) and not (folder / "pyvenv.cfg").exists():
        sys.exit(f"--environment: {folder} holds other files. Name a new folder.")
    print(f"Installing the release in {folder}", flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        source, versions = Path(scratch, "rcjoint.tar.gz"), Path(scratch, "versions.txt")
        clone = Path(__file__).resolve().parents[1]
        if subprocess.run(
            ["git", "archive", "--prefix=rcjoint/", "-o", source, RELEASE], cwd=clone
        ).returncode:
            sys.exit(f"The release's commit {RELEASE[:7]} is needed: use a clone with its whole history.")
        libraries = {each.name: each.version for each in metadata.distributions() if each.name != "rcjoint"}
        versions.write_text("\n".join(f"{name}=={version}" for name, version in libraries.items()))
        venv.create(folder, with_pip=True, symlinks=True)
        python.call(["-m", "pip", "install", "--constraint", versions, source])
    mark.write_text(RELEASE)
    return python


def evenly(members: Sequence[Member], count: int) -> list[Member]:
    """The middle rows of `count` equal lengths of a table. No result has a say."""
    count = min(count, len(members))
    return [members[(2 * index + 1) * len(members) // (2 * count)] for index in range(count)]


def tables_of(member: Member) -> dict:
    """A specimen as `rcjoint verify` models it, with the defaults that set the size of the job written out.

    No key is dropped: the release knows them all, and would refuse one that it did not.
    """
    structure = member.model.structure()
    push = structure.stages[-1]
    fixed = {"mesh.size": structure.meshing.size, "mesh.symmetry": structure.meshing.symmetry}
    fixed |= {"loading.steps": push.steps, "loading.failure_ratio": push.failure_ratio}
    return member.model.with_overrides(fixed).to_dict()


class Comparison:
    """Each part prints its runs as they end, and returns its ratio."""

    def __init__(self, release: Python, options: argparse.Namespace) -> None:
        self._sides, self._options = {"release": release, "today": Python()}, options
        self._overrides = parse_settings(options.set)

    def _solve(self, side: str, model: str | dict, overrides: dict, threads: int, warm: bool = True) -> Timed:
        run = self._sides[side].solve(model, overrides | self._overrides, threads, warm)
        name = model if isinstance(model, str) else model["title"]
        print(f"  {side:<8}{run} at {run.displacement[-1]:<7.3g} {name}\n", end="", flush=True)
        return run

    def _compile(self) -> None:
        """Ahead of the runs whose times would include it."""
        for python in self._sides.values():
            python.solve("peer-a2", TINY | {"mesh.size": 5}, threads=1)  # large enough for single precision

    def _ratio(self, label: str, aim: float, release: Sequence[Timed], today: Sequence[Timed]) -> Ratio:
        def total(key: str) -> list[float]:
            return [sum(getattr(run, key) for run in runs) for runs in (release, today)]

        remark = "steps {} and {}, iterations {} and {}".format(*total("steps"), *total("iterations"))
        stops = [sum(run.status == "stopped" for run in runs) for runs in (release, today)]
        remark += ", stopped {} and {}".format(*stops) * any(stops)
        return Ratio(label, *total("seconds"), aim, remark, allowed=not stops[1])

    def _tables(self, label: str, aim: float, *names: str) -> Ratio:
        data, members = self._options.data, []
        for name in names:
            if name == CYCLED_COLUMNS.name:
                rows = read_cycled(data / FILES[name], data / HISTORIES, {})
            else:
                rows = read_members(FORMS[name], data / FILES[name], {})
            members += rows if self._options.all else evenly(rows, self._options.sample or SAMPLES[name])
        self._compile()
        with ThreadPoolExecutor(2) as pool:
            jobs = [(side, tables_of(member), {}, 1) for side in self._sides for member in members]
            runs = list(pool.map(lambda job: self._solve(*job), jobs))
        release, today = runs[: len(members)], runs[len(members) :]
        each = sorted(old.seconds / new.seconds for old, new in zip(release, today, strict=True))
        print(f"  single ratios: {each[0]:.2f} to {each[-1]:.2f}, median {each[len(each) // 2]:.2f}")
        return self._ratio(f"{len(members)} {label}", aim, release, today)

    def _command(self, side: str, variables: dict[str, str]) -> Process:
        settings = [f"--set={key}={json.dumps(value)}" for key, value in self._overrides.items()]
        arguments = ["-m", "rcjoint", "run", "peer-a2", "--out", "run", *settings]
        process = self._sides[side].call(arguments, on_threads(2) | variables)
        print(f"  {side:<8}{process.seconds:>7.2f} s", flush=True)
        return process

    def cyclic(self) -> Ratio:
        runs = ([self._solve(side, "peer-a2-cyclic", {}, 2)] for side in self._sides)
        return self._ratio("peer-a2-cyclic", 4, *runs)

    def columns(self) -> Ratio:
        return self._tables("cycled columns", 4, "cycled-columns")

    def failures(self) -> Ratio:
        return self._tables("frame joints and deep beams", 3, "frame-joints", "beams")

    def opensees(self) -> Ratio:
        self._compile()
        rounds = [
            [self._solve(side, opensees.MODEL, opensees.PERFECT_BOND, 2, warm=False) for side in self._sides]
            for _ in range(self._options.rounds)
        ]
        release, today = (median(runs) for runs in zip(*rounds, strict=True))
        opensees.check_stiffness(opensees.PERFECT_BOND | self._overrides)
        peer = opensees.peer_run(opensees.PERFECT_BOND | self._overrides, "krylov")
        print(f"  OpenSees {peer.steps} steps, {peer.iterations} iterations, {peer.seconds:.2f} s")
        remark = f"OpenSees {peer.seconds:.1f} s; the release's ratio is {peer.seconds / release.seconds:.1f}"
        times = release.seconds, today.seconds
        return Ratio(
            "A2 against OpenSees", *times, opensees.AIM, remark, peer.seconds, today.status == "completed"
        )

    def command(self) -> Ratio:
        self._compile()
        rounds = [[self._command(side, {}) for side in self._sides] for _ in range(self._options.rounds)]
        return Ratio("rcjoint run peer-a2", *(median(runs).seconds for runs in zip(*rounds, strict=True)), 2)

    def first(self) -> Ratio:
        """Each side runs a copy of its package as pip leaves it: with byte code, and no other cache."""
        times = []
        for side, python in self._sides.items():
            package = python.call(["-c", "import rcjoint; print(*rcjoint.__path__, end='')"]).output
            with tempfile.TemporaryDirectory() as folder:
                shutil.copytree(
                    package, Path(folder, "rcjoint"), ignore=shutil.ignore_patterns("__pycache__")
                )
                compileall.compile_dir(folder, quiet=1)
                caches = dict.fromkeys(("XDG_CACHE_HOME", "MPLCONFIGDIR"), str(Path(folder, "cache")))
                fresh = caches | {"PYTHONPATH": folder, "NUMBA_CACHE_DIR": ""}
                times.append(self._command(side, fresh).seconds)
        return Ratio("The first run after installing", *times, 2)

    def large(self) -> Ratio:
        release, today = (self._solve(side, "peer-a2", LARGE, 2) for side in self._sides)
        for side, run in zip(self._sides, (release, today), strict=True):
            print(f"  {side:<8}" + ", ".join(f"{name} {time:.0f} s" for name, time in run.phases.items()))
        cost = forecast("peer-a2", LARGE | self._overrides)
        fitting = cost.unknowns / ((1 + cost.unknowns / FINE) * today.seconds / cost.seconds - 1)
        print(f"  `check` estimates {cost.seconds:.0f} s; in running/cost.py, FINE = {fitting:.0f} would fit")
        ratio = self._ratio(f"A2, whole, {today.bricks:,} bricks", 3, [release], [today])
        memory = (
            f"{release.process.megabytes:.0f} and {today.process.megabytes:.0f} MB (aim: {MOST_MEGABYTES})"
        )
        fits = today.process.megabytes <= MOST_MEGABYTES
        return replace(ratio, remark=f"{memory}, {ratio.remark}", allowed=ratio.allowed and fits)


PARTS = ("cyclic", "columns", "failures", "opensees", "command", "first", "large")


def lacks(part: str, options: argparse.Namespace) -> str | None:
    if part in ("columns", "failures") and not options.data:
        return "--data, the folder of the tables of tests"
    return "openseespy" if part == "opensees" and not util.find_spec("openseespy") else None


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="default: all")
    parser.add_argument("--data", type=Path, help="the folder that `rcjoint verify --score` reads")
    parser.add_argument("--environment", type=Path, help="keep the release here, or use the one that is here")
    parser.add_argument("--sample", type=int, metavar="ROWS", help=f"of each table; default: {SAMPLES}")
    parser.add_argument("--all", action="store_true", help="every row of the tables, which takes hours")
    parser.add_argument("--rounds", type=int, default=3, help="of the short runs, of which the median counts")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="change every model")
    options = parser.parse_args()
    if unknown := [part for part in options.parts if part not in PARTS]:
        parser.error(f"no such part: {', '.join(unknown)}. Choose from {', '.join(PARTS)}.")
    if options.rounds < 1 or (options.sample is not None and options.sample < 1):
        parser.error("--rounds and --sample must be at least 1.")
    if options.data and not options.data.is_dir():
        parser.error(f"--data: {options.data} is not a folder.")
    for part in options.parts:
        if needed := lacks(part, options):
            parser.error(f"{part} needs {needed}.")
    with tempfile.TemporaryDirectory() as scratch:
        comparison = Comparison(install_release((options.environment or Path(scratch)).absolute()), options)
        lines = []
        for part in options.parts or PARTS:
            print(part, flush=True)
            needed = lacks(part, options)
            lines.append(f"{part} is left out: it needs {needed}" if needed else getattr(comparison, part)())
            print(lines[-1], end="\n\n", flush=True)
    print(HEADER, *lines, sep="\n")


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        sys.exit(str(error))
