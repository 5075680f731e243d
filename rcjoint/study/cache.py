"""The runs of a study: a folder each, named by what the results depend on."""

import dataclasses
import functools
import hashlib
from pathlib import Path

from rcjoint.errors import InputError
from rcjoint.model.parts import Structure
from rcjoint.solver.archive import structure_json
from rcjoint.solver.results import Results
from rcjoint.solver.store import read_results
from rcjoint.version import __version__

_SOLVING_CODE = ("constitutive", "elements", "mesh", "solver")


@functools.cache
def solver_version() -> str:
    """The release and a digest of the code that solves, so that builds between releases differ too."""
    digest, package = hashlib.sha256(), Path(__file__).parents[1]
    for name in _SOLVING_CODE:
        for path in sorted((package / name).rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()[:10]}"


def run_key(structure: Structure, units: str) -> str:
    """Equal for models that expand into the same parts, however they were written and wherever they lie."""
    if file := structure.meshing.file:
        with open(file, "rb") as source:
            contents = hashlib.file_digest(source, "sha256").hexdigest()
        structure = dataclasses.replace(
            structure, meshing=dataclasses.replace(structure.meshing, file=contents)
        )
    return hashlib.sha256(f"{solver_version()} {units} {structure_json(structure)}".encode()).hexdigest()[:16]


def stored(folder: Path) -> Results | None:
    """The run in a folder, or None if it is missing or damaged, and so has to be solved anew."""
    try:
        return read_results(folder)
    except InputError:
        return None
