"""Tested deep beams. A table gives ratios of steel, so every row gets the same assumed cage."""

import math
from typing import Any

from rcjoint.model.bar_sizes import BarSection
from rcjoint.support.errors import InputError
from rcjoint.verification.bench import Bench
from rcjoint.verification.members import Member, Prediction, Row, TableForm, given, needed, steel_ratio

WEB_BARS = 10
"""Web bars are a tenth of the height apart, both ways."""
TOP_RATIO = 0.002
"""Of the light top bars."""
DEFLECTION = 0.02
"""The loads move down by this share of the shear span, unless the beam fails first."""
STEPS = 50


def _diameter(area: float, count: int) -> float:
    return BarSection.of_area(area / count).diameter


def _layers(row: Row, room: float) -> list[dict[str, Any]]:
    """The top bars, and the main bars: in as many layers as it takes, centred on the effective depth."""
    section, inset = row["width_mm"] * row["effective_depth_mm"], row["height_mm"] - row["effective_depth_mm"]
    count = 2 * max(1, round(row["width_mm"] / row["effective_depth_mm"] * 2))
    largest = min(room / count, 2 * inset)
    layers = math.ceil((_diameter(row["rho"] * section, count) / (0.95 * largest)) ** 2)
    if layers > 20:
        raise InputError("rho: the main bars do not fit. Check it, the width and the two depths.")
    size = _diameter(row["rho"] * section, count * layers)
    gap = min(size, (inset - size / 2) / layers)
    main = {"count": count, "size": size, "face": "bottom", "end": "headed"}
    top = {"count": 2, "size": min(_diameter(TOP_RATIO * section, 2), 0.95 * room / 2), "face": "top"}
    return [*(main | {"inset": inset + gap * (layer - (layers - 1) / 2)} for layer in range(layers)), top]


def _model(row: Row) -> dict[str, Any]:
    height, width = row["height_mm"], row["width_mm"]
    if row["effective_depth_mm"] >= height:
        raise InputError("effective_depth_mm: must be less than height_mm.")
    for name in ("rho", "rho_v", "rho_h"):
        steel_ratio(name, row[name])
    cover = min(0.1 * width, 0.04 * height, (height - row["effective_depth_mm"]) / 2)
    beam: dict[str, Any] = {
        "width": width,
        "depth": height,
        "cover": cover,
        "shear_span": row["shear_span_mm"],
        "load_plate": row["load_plate_mm"],
        "support_plate": row["support_plate_mm"],
    }
    materials, inside, spacing = {}, cover, height / WEB_BARS
    if given(row, "rho_v"):
        materials["stirrups"] = {"fy": needed(row, "fy_v_MPa", "with rho_v")}
        size = _diameter(row["rho_v"] * width * spacing, 2)
        beam["stirrups"] = {"size": size, "spacing": spacing, "steel": "stirrups"}
        inside += size
    if given(row, "rho_h"):
        materials["web"] = {"fy": needed(row, "fy_h_MPa", "with rho_h")}
        count = WEB_BARS - 2
        size = _diameter(row["rho_h"] * width * (height - 2 * inside) / (count + 1), 2)
        beam["skin"] = {"size": size, "per_face": count, "steel": "web"}
    return {
        "type": "beam",
        "concrete": {"fc": row["fc_MPa"]},
        "steel": {"fy": row["fy_MPa"]},
        "materials": materials,
        "beam": beam | {"layers": _layers(row, width - 2 * inside)},
        "loading": {"target": DEFLECTION * row["shear_span_mm"], "steps": STEPS, "fields_every": 0},
    }


def _predict(member: Member, bench: Bench) -> Prediction:
    results = member.solve(bench)
    return member.prediction(results, results.displacement, results.load / 2e3)


BEAMS = TableForm(
    name="beams",
    quantity="peak shear",
    unit="kN",
    measured="peak_shear_kN",
    texts=("name",),
    positive=(
        *(
            "height_mm",
            "effective_depth_mm",
            "width_mm",
            "shear_span_mm",
            "load_plate_mm",
            "support_plate_mm",
        ),
        *("fc_MPa", "rho", "fy_MPa", "peak_shear_kN"),
    ),
    signed=(),
    optional=("rho_v", "fy_v_MPa", "rho_h", "fy_h_MPa"),
    model=_model,
    predict=_predict,
)
