"""Install the lowest versions that pyproject.toml allows, and take a model through the commands with them.

Run it with the lowest Python that rcjoint supports: old libraries have no wheels for later ones.
"""

import argparse
import os
import subprocess
import tempfile
import tomllib
import venv
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]
SHORT = ("--set", "loading.target=20 mm", "--set", "loading.steps=4", "--set", "mesh.size=150")
COMMANDS = (
    ("new", "column", "model.toml"),
    ("check", "model.toml"),
    ("design", "peer-a2"),
    ("run", "model.toml", "--out", "results", *SHORT),
    ("report", "results"),
    ("export", "results", "--to", "vtu"),
)
OUTPUTS = ("results.h5", "curve.csv", "curve.png", "cracks.png", "report.html")


def floors() -> list[str]:
    """Each requirement, pinned to its lowest version."""
    requirements = tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    if open_ended := [each for each in requirements if ">=" not in each.partition(";")[0]]:
        raise SystemExit(f"No lowest version is stated for {', '.join(open_ended)}.")
    return [each.replace(">=", "==", 1) for each in requirements]


def call(*command: str | Path, folder: str) -> None:
    print("$", Path(command[0]).name, *command[1:], flush=True)
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    # A picture that cannot be drawn is only a warning to the commands.
    if done.returncode or "Warning:" in done.stderr:
        raise SystemExit(f"{done.stdout}{done.stderr}That failed or warned: exit code {done.returncode}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="make the environment there, and keep it")
    kept = parser.parse_args().keep
    with tempfile.TemporaryDirectory() as folder:
        environment = kept.resolve() if kept else Path(folder, "environment")
        programs = environment / ("Scripts" if os.name == "nt" else "bin")
        if not programs.exists():
            venv.create(environment, with_pip=True)
        install = ("install", "--quiet", "--no-compile", "--only-binary", ":all:", "--no-binary", "rcjoint")
        call(programs / "pip", *install, PROJECT, *floors(), folder=folder)
        for command in COMMANDS:
            call(programs / "rcjoint", *command, folder=folder)
        if missing := [name for name in OUTPUTS if not Path(folder, "results", name).exists()]:
            raise SystemExit(f"The commands did not write {', '.join(missing)}.")
    print("The lowest versions work.")


if __name__ == "__main__":
    main()
