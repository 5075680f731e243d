"""What a release has written stays: `output_names.txt` may gain names, and never loses one.

These are the columns, keys and attributes of results. `python tests/test_output_names.py` adds the new ones.
"""

import contextlib
import csv
import dataclasses
import io
import json
import tempfile
import warnings
from pathlib import Path

import rcjoint
from rcjoint.cli import main
from rcjoint.post import pictures
from rcjoint.post.geometry import surfaces
from rcjoint.post.measures import mechanism
from rcjoint.post.measures.displacement_parts import PARTS
from rcjoint.post.results import Results
from rcjoint.study.search import Finding
from rcjoint.verification import registry
from rcjoint.verification.score import FORMS

PINNED = Path(__file__).with_name("output_names.txt")
JOINTS = ("peer-a2", "peer-b2", "knee", "timosidis-b1", "interior")


def members(value):
    fields = [each.name for each in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
    return [
        name for name in (*fields, *vars(value if isinstance(value, type) else type(value))) if name[0] != "_"
    ]


def family(name):
    """Without its unit, and without the part that the model names."""
    start, colon, _ = name.partition(" (")[0].partition(":")
    return start + colon


def header(file):
    return [family(name) for name in next(csv.reader(file.read_text("utf-8-sig").splitlines()))]


def printed(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        main([*arguments, "--json"])
    return json.loads(out.getvalue())


def run_names(run: Results, folder):
    yield "curve.csv", header(run.folder / "curve.csv")
    yield "summary.json", json.loads((run.folder / "summary.json").read_text())
    yield "histories", map(family, run.history_names)
    events, loops, bar, beside = run.events(), run.hysteresis(), run.bar(), run.design_checks()
    for name, table in {"measures": run.measures, "events": events, "cycles": loops, "bar": bar}.items():
        yield f"{name}.csv", header(table.write_csv(folder / f"{name}.csv"))
    yield "envelope.csv", header(loops.write_envelope_csv(folder / "envelope.csv"))
    yield "events", [family(event.name) for event in events]
    yield "mechanisms", mechanism.LABELS
    yield "parts", PARTS
    yield "pictures", pictures.KINDS
    yield "picture options", members(pictures.Options)
    yield "surfaces", surfaces.NAMES
    yield "design beside a run", beside.columns().keys() - beside.checks.columns().keys()
    returned = (run.measures, run.measures["load"], events, events.get("peak"), events.bilinear)
    for value in (*returned, events.mechanism, loops, bar, beside, beside.pairs[0], beside.checks):
        yield type(value).__name__, members(value)


def design_names():
    for joint in JOINTS:
        content = printed("design", joint)
        yield "design --json", [*content, *(f"curve.{key}" for key in content["curve"])]
        for name, method in content["methods"].items():
            yield "design method", method
            for table in ("inputs", "values", "checks") if method["applies"] else ():
                yield f"design {name}.{table}", method[table]
                yield f"design {table}", [key for entry in method[table].values() for key in entry]


def verify_names():
    (case,) = printed("verify", "patch")
    yield "verify --json", [*case, *(f"checks.{key}" for key in case["checks"][0])]
    yield "verify --list", printed("verify", "--list")[0]
    yield "verify", [*registry.SETS, *(case.name for case in registry.all_cases())]
    for form in FORMS.values():
        yield f"verify --{form.name}", [*form.texts, *form.positive, *form.signed, *form.optional]


def current(folder):
    model = rcjoint.load("peer-a2", {"mesh.size": 12, "loading.target": 6, "loading.steps": 6})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rcjoint.ModelWarning)
        study = rcjoint.run_study(rcjoint.Study(model, variants={"one": {}}), folder, pictures=False)
    found = [("study.csv", header(folder / "study.csv")), *design_names(), *verify_names()]
    found += [(cls.__name__, members(cls)) for cls in (type(study), type(study.rows[0]), Finding)]
    found += run_names(study.rows[0].results(), folder)
    return {(owner, name) for owner, names in found for name in names}


def pinned():
    lines = (line.split(" = ") for line in PINNED.read_text("utf-8").splitlines())
    return {(owner, name) for owner, names in lines for name in names.split()}


def test_no_name_in_any_output_is_removed_or_renamed(tmp_path):
    assert {
        ("study.csv", "peak_load"),
        ("measures.csv", "part:"),
        ("design ec8.checks", "crushing"),
    } <= pinned()
    assert sorted(pinned() - current(tmp_path)) == []


if __name__ == "__main__":
    by_owner = {}
    with tempfile.TemporaryDirectory() as scratch:
        for owner, name in sorted(pinned() | current(Path(scratch))):
            by_owner.setdefault(owner, []).append(name)
    PINNED.write_text("".join(f"{owner} = {' '.join(names)}\n" for owner, names in by_owner.items()), "utf-8")
