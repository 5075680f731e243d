"""Keeps runs under a key of the structure, its mesh and the solver's source, so that none is solved twice."""

import ast
import functools
import hashlib
import importlib.util
from pathlib import Path

from rcjoint.files import claiming
from rcjoint.mesh import build_mesh
from rcjoint.model import Model
from rcjoint.model.parts import Structure
from rcjoint.solver.archive import structure_json
from rcjoint.solver.results import Results
from rcjoint.solver.run import continue_run
from rcjoint.solver.start import unsolved
from rcjoint.solver.store import FolderStore, read_results
from rcjoint.study.cache import stored

_SOLVING = ("rcjoint.solver.", "rcjoint.elements.", "rcjoint.constitutive.", "rcjoint.mesh.selection")
_FOR_EVER = -1.0


def _imports(tree: ast.Module) -> set[str]:
    """The modules of the solver that a module imports at its top."""
    names = set()
    for node in tree.body:
        if isinstance(node, ast.ImportFrom) and node.module:
            is_package = f"{node.module}." in _SOLVING
            names |= {f"{node.module}.{each.name}" for each in node.names} if is_package else {node.module}
    return {name for name in names if name.startswith(_SOLVING)}


def _code(module: str) -> ast.Module:
    """Its syntax without docstrings, so that comments and layout leave the key alone."""
    spec = importlib.util.find_spec(module)
    assert spec and spec.origin
    tree = ast.parse(Path(spec.origin).read_text(encoding="utf-8"))
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [
                each
                for each in node.body
                if not (isinstance(each, ast.Expr) and isinstance(each.value, ast.Constant))
            ]
    return tree


@functools.cache
def solver_source(cracks: str) -> str:
    """A digest of all the code that an analysis with this crack model runs."""
    waiting = {"rcjoint.solver.analysis", "rcjoint.mesh.selection", f"rcjoint.constitutive.{cracks}_crack"}
    trees: dict[str, ast.Module] = {}
    while waiting:
        module = waiting.pop()
        trees[module] = _code(module)
        waiting |= _imports(trees[module]) - trees.keys()
    return hashlib.sha256("".join(ast.dump(trees[name]) for name in sorted(trees)).encode()).hexdigest()


def run_key(structure: Structure) -> str:
    """Changes whenever the result could, and seldom otherwise: the whole validation takes a while."""
    mesh = build_mesh(structure)
    digest = hashlib.sha256((solver_source(structure.mechanics.cracks) + structure_json(structure)).encode())
    for array in (mesh.nodes, mesh.bricks, mesh.solid, mesh.segments.ends, mesh.segments.host):
        digest.update((array.round(6) + 0.0).tobytes())
    return digest.hexdigest()[:20]


def cached(cache: Path, structure: Structure, model: Model | None = None) -> Results:
    """The structure's results: read, resumed or solved."""
    folder = cache / f"{model.units if model else 'N-mm'}-{run_key(structure)}"
    # Two cases may want the same run at once: the second waits and reads it.
    with claiming(folder, _FOR_EVER):
        start = stored(folder)
        if start is None:
            start = unsolved(structure, model)
            FolderStore.create(folder, start)
        if start.outcome.resumable:
            continue_run(folder, start)
    return read_results(folder)
