"""Compiled code is reused exactly when nothing that went into it has changed."""

import importlib
import pkgutil
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numba.core.dispatcher import Dispatcher

import rcjoint
from rcjoint.support.fingerprint import fingerprint
from rcjoint.support.runtime import kernel

LAWS = '''
from typing import NamedTuple
import numpy as np
from numba.extending import intrinsic
from rcjoint.support.runtime import formula

SLOPE, UNUSED, TABLE = 2.0, 5.0, np.array([1.0, 2.0])

class Pair(NamedTuple):
    first: float
    second: float

def _emit(context, builder, signature, values):
    return builder.fadd(values[0], values[0])

twice = intrinsic(lambda _, x: (x(x), _emit))

@formula
def inner(x, offset=3.0):
    """A line."""
    return Pair(SLOPE * x + offset, twice(x) + TABLE[1])

@formula
def other(x):
    return x - 7.0
'''
KERNELS = """
import toy_laws
from rcjoint.support.runtime import routine

@routine
def outer(x):
    return toy_laws.inner(x).first

@routine
def pick(pair):
    return pair.first
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Writes the two modules with an edit, and imports them as a new process would."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def forget():
        for name in ("toy_laws", "toy_kernels"):
            sys.modules.pop(name, None)

    def write(old="", new=""):
        assert old in LAWS + KERNELS
        for name, text in (("toy_laws", LAWS), ("toy_kernels", KERNELS)):
            (tmp_path / f"{name}.py").write_text(text.replace(old, new))
        forget()
        importlib.invalidate_caches()
        return importlib.import_module("toy_kernels")

    yield write
    forget()


def entries(function):
    return sorted(path.name.partition("-")[0] for path in Path(function.stats.cache_path).iterdir())


@pytest.mark.parametrize(
    ("old", "new", "changes"),
    [
        ("SLOPE * x", "SLOPE / x", True),
        ("2.0, 5.0", "2.5, 5.0", True),
        ("[1.0, 2.0]", "[1.0, 2.5]", True),
        ("offset=3.0", "offset=4.0", True),
        ("first: float\n    second", "second: float\n    first", True),
        ("fadd", "fmul", True),
        ("import formula", "import subroutine as formula", True),
        ("2.0, 5.0", "2.0, 6.0", False),
        ("x - 7.0", "x - 8.0", False),
        ("A line.", "A straight line.", False),
        ("@formula\ndef inner", "# A remark.\n\n@formula\ndef inner", False),
    ],
)
def test_the_key_follows_what_is_compiled_in_and_nothing_else(install, old, new, changes):
    before = fingerprint(install().outer, {})
    assert (fingerprint(install(old, new).outer, {}) != before) == changes


def test_entries_are_reused_replaced_and_dropped(install):
    first = install().outer
    folder = Path(first.stats.cache_path)
    (folder / "toy_kernels.outer-5.py311.nbi").touch()
    (folder / "toy_kernels.removed-cpython-311-0-0.kernel").touch()
    assert first(1.0) == 5.0
    again = install("x - 7.0", "x - 8.0").outer
    assert again(1.0) == 5.0 and again.stats.cache_hits and not again.stats.cache_misses
    assert install("2.0, 5.0", "4.0, 5.0").outer(1.0) == 7.0
    assert entries(first) == ["toy_kernels.outer"]

    for entry in folder.iterdir():
        entry.write_bytes(entry.read_bytes()[:100])
    assert install("2.0, 5.0", "4.0, 5.0").outer(1.0) == 7.0


def test_the_fields_of_an_argument_count(install):
    kernels = install()
    assert kernels.pick(kernels.toy_laws.Pair(first=1.0, second=2)) == 1.0
    kernels = install("first: float\n    second", "second: float\n    first")
    assert kernels.pick(kernels.toy_laws.Pair(first=4, second=3.0)) == 4


def test_a_constant_replaced_in_one_process_does_not_reach_the_next(install):
    kernels = install()
    assert kernels.outer(1.0) == 5.0
    kernels.toy_laws.SLOPE = 10.0
    assert kernels.outer(np.float32(1)) == 13.0
    assert install().outer(np.float32(1)) == 5.0


def test_the_key_follows_a_name_that_comes_after_hundreds_of_others():
    space = {f"x{number}": 1.0 for number in range(300)}
    exec(f"def total(): return {' + '.join(space)}", space)
    before = fingerprint(space["total"], {})
    space["x299"] = 2.0
    assert fingerprint(space["total"], {}) != before


def test_a_kernel_that_needs_more_of_numba_than_its_runtime_is_loaded_too(tmp_path):
    (tmp_path / "hashing.py").write_text(
        "from rcjoint.support.runtime import routine\n"
        "digest = routine(lambda number: hash((number, 'a')))\n"
        "print(digest(1) == hash((1, 'a')), len(digest.stats.cache_hits))\n"
    )
    printed = [subprocess.check_output([sys.executable, "hashing.py"], cwd=tmp_path) for _ in range(2)]
    assert [each.split() for each in printed] == [[b"True", b"0"], [b"True", b"1"]]


def digests():
    found, known, of_kernels = {}, {}, kernel(digests).__code__
    for package in ("constitutive", "elements", "solver"):
        path = [str(Path(rcjoint.__file__).parent / package)]
        for module in pkgutil.walk_packages(path, f"rcjoint.{package}."):
            for name, value in vars(importlib.import_module(module.name)).items():
                if isinstance(value, Dispatcher):
                    found[f"{module.name}.{name}"] = fingerprint(value, known)
                elif getattr(value, "__code__", None) is of_kernels:
                    found[f"{module.name}.{name}"] = fingerprint(value.__wrapped__, known)
    return found


def test_the_keys_of_the_solver_are_the_same_in_another_process():
    script = f"import runpy; print(runpy.run_path({__file__!r})['digests']())"
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert len(digests()) > 50 and printed.stdout.strip() == str(digests())


def test_an_upgrade_of_an_inlined_formula_changes_the_result(tmp_path):
    copy = tmp_path / "rcjoint"
    shutil.copytree(Path(rcjoint.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "pull.py").write_text(
        "import numpy as np\n"
        "from rcjoint.constitutive.bond import LAW, bond_envelope\n"
        "from rcjoint.study.cache import solver_version\n"
        "from rcjoint.support.runtime import routine\n"
        "stress = routine(lambda laws, slip: bond_envelope(laws[0], slip)[0])\n"
        "print(stress(np.ones(1, LAW), 0.001), solver_version())\n"
    )

    def pull():
        command = [sys.executable, "pull.py"]
        stress, version = subprocess.check_output(command, cwd=tmp_path, text=True).split()
        return float(stress), version

    before, law = pull(), copy / "constitutive" / "bond.py"
    law.write_text(law.read_text().replace("(law.stiffness * slip,", "(0.5 * law.stiffness * slip,"))
    after = pull()
    assert (before[0], after[0]) == (0.001, 0.0005) and before[1] != after[1]


def test_the_digest_of_studies_covers_all_that_a_run_imports():
    from rcjoint.study.cache import _SOLVING_CODE

    script = "import sys, rcjoint.running.run; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {name.split(".")[1] for name in modules if name.startswith("rcjoint.")} == set(_SOLVING_CODE)
