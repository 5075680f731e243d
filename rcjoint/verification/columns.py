"""Tested columns, each modelled as a cantilever on a footing in which its bars are anchored."""

import math
from typing import Any

import numpy as np

from rcjoint.store.run_data import first_reaching
from rcjoint.support.errors import InputError
from rcjoint.verification.bench import Bench
from rcjoint.verification.findings import Series
from rcjoint.verification.members import Member, Prediction, Row, TableForm, given, needed

LEAST_DRIFT = 0.02
"""The model's peak is its largest moment up to this drift or the test's peak, whichever comes later."""
STIFFNESS_LEVEL = 0.75
"""Displacements are compared at this share of the measured peak moment."""
FAILURE_RATIO = 0.5
"""P-delta lowers the lateral load while the moment still rises, so a run must not end at 80 % of it."""

_ROUND = ("circular", "round", "circle")
_RECTANGULAR = ("rectangular", "square", "rectangle")


def _section(row: Row) -> dict[str, Any]:
    shape = row["shape"].casefold()
    if shape not in (*_ROUND, *_RECTANGULAR):
        raise InputError(f'shape: must be "circular" or "rectangular", not "{row["shape"]}".')
    bars = {"count": row["bars"], "size": row["bar_diameter_mm"]}
    hoops = {"size": row["hoop_diameter_mm"], "spacing": row["hoop_spacing_mm"], "steel": "hoops"}
    if shape in _ROUND:
        return {"diameter": row["depth_mm"], "bars": bars, "hoops": [hoops]}
    return {
        "depth": row["depth_mm"],
        "width": needed(row, "width_mm", "for a rectangular column"),
        "bars": bars | {"per_face": given(row, "bars_per_bending_face")},
        "hoops": [hoops | {"legs_x": needed(row, "hoop_legs", "for a rectangular column")}],
    }


def _model(row: Row) -> dict[str, Any]:
    cover = row["cover_to_hoop_centre_mm"] - row["hoop_diameter_mm"] / 2
    if cover < 0:
        raise InputError("cover_to_hoop_centre_mm: is less than half the hoops' diameter.")
    return {
        "type": "column",
        "concrete": {"fc": row["fc_MPa"]},
        "steel": {"fy": row["fy_MPa"], "fu": given(row, "fu_MPa")},
        "materials": {"hoops": {"fy": row["fy_hoop_MPa"]}},
        "column": {"height": row["shear_span_mm"], "cover": cover, **_section(row)},
        "loading": {
            "axial_load": 1e3 * row["axial_kN"],
            "p_delta": True,
            "target": max(LEAST_DRIFT * row["shear_span_mm"], given(row, "displacement_at_peak_mm") or 0.0),
            "failure_ratio": FAILURE_RATIO,
            "fields_every": 0,
        },
    }


def _predict(member: Member, bench: Bench) -> Prediction:
    results, row = bench.run(member.model), member.row
    structure, sway = results.structure, np.abs(results.displacement)
    leaning = structure.p_delta.force if structure.p_delta else 0.0
    shear = results.load * np.sign(results.displacement)
    moment = (shear * (structure.layout.drift_length or 0.0) + leaning * sway) / 1e6
    measured, stopped = row["peak_moment_kNm"], results.outcome.status == "stopped"
    at_test_peak = given(row, "displacement_at_peak_mm") or math.nan
    so_far = moment[sway <= at_test_peak * (1 + 1e-9)]
    return Prediction(
        name=row["name"],
        status=results.outcome.status,
        reason=results.outcome.reason,
        measured=measured,
        predicted=math.nan if stopped else float(moment.max()),
        curve=Series(row["name"], np.append(0.0, sway), np.append(0.0, moment)),
        measured_displacement=given(row, "displacement_at_75pct_mm") or math.nan,
        displacement=first_reaching(STIFFNESS_LEVEL * measured, moment, sway),
        kept=float(so_far[-1] / so_far.max()) if so_far.any() and not stopped else math.nan,
    )


COLUMNS = TableForm(
    name="columns",
    quantity="peak base moment",
    unit="kN·m",
    texts=("name", "shape"),
    positive=(
        *("depth_mm", "shear_span_mm", "fc_MPa", "bars", "bar_diameter_mm", "fy_MPa"),
        *("cover_to_hoop_centre_mm", "hoop_diameter_mm", "hoop_spacing_mm", "fy_hoop_MPa", "peak_moment_kNm"),
    ),
    signed=("axial_kN",),
    optional=(
        *("width_mm", "bars_per_bending_face", "hoop_legs", "fu_MPa"),
        *("displacement_at_peak_mm", "displacement_at_75pct_mm"),
    ),
    model=_model,
    predict=_predict,
)
