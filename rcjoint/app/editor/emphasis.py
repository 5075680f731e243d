"""What a schema cannot say: which keys matter most, in what order, and what engineers call them."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

OFFERED = ("joint.vertical", "joint.lateral", "column.hoops", "beam.stirrups", "concrete", "steel")
"""Tables that the form offers at once where a model lacks them."""

_ORDER = (
    *(
        "joint",
        "layout",
        "column",
        "beam",
        "footing",
        "girders",
        "*",
        "solids",
        "bars",
        "supports",
        "loads",
        "grips",
    ),
    *("concrete", "steel", "materials", "loading", "mesh", "design", "general"),
    *("confinement", "beddings", "stages", "gauges", "mechanics", "solver"),
)
_ALWAYS = (
    *("title", "type", "mesh.size", "design.code", "column.bars.embedment", "column.bars.end"),
    *("joint.hoops.present", "joint.hoops.spacing", "joint.[vl]*.count", "joint.[vl]*.size", "joint.*.share"),
    *("loading.axial_load", "loading.target", "loading.steps", "loading.cycles"),
)
_IF_GIVEN = (
    *("spans", "overhangs", "bases", "heights", "direction", "loaded_at", "mesh.file", "loading.history"),
    *("*.fc", "*.fck", "*.fc_specified", "*.fy", "*.fyk", "*.fy_specified", "*.grade", "*.curve"),
    *(
        "*.diameter",
        "*.depth",
        "*.width",
        "*.size",
        "*.count",
        "*.spacing",
        "*.legs",
        "*.share",
        "*.positions",
    ),
    *("*.box", "*.group", "*.points", "*.lines", "*.material", "loading.cycles.*"),
)
_LABELS = {
    "joint": "Joint steel",
    "design": "Design code",
    "general": "Title, type and units",
    "materials": "Other materials",
    "vertical": "Vertical bars",
    "lateral": "Lateral bars",
    "longitudinal": "Longitudinal bars",
    "p_delta": "P-delta",
}
_SYMBOLS = ("fc", "fck", "ft", "fy", "fyk", "fu")


def is_main(path: Sequence[str | int], given: bool) -> bool:
    key = ".".join(map(str, path))
    return any(fnmatchcase(key, pattern) for pattern in _ALWAYS + _IF_GIVEN * given)


def place_of(section: str) -> int:
    return _ORDER.index(section if section in _ORDER else "*")


def label_of(key: str) -> str:
    words = key.replace("_", " ")
    return _LABELS.get(key) or (words if key.partition("_")[0] in _SYMBOLS else words.capitalize())
