"""Findings and predictions as rows of text, for the terminal and the validation page, and as JSON."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from rcjoint.design.findings import finite_or_none
from rcjoint.verification.findings import Check, Finding, Scatter
from rcjoint.verification.members import Prediction, TableForm
from rcjoint.verification.score import FORMS, Group, Score


@dataclass(frozen=True)
class TextTable:
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


def figure(value: float | None, style: str = ".4g") -> str:
    """A number, or a dash for none."""
    if value is None or math.isnan(value):
        return "-"
    return f"{value:.0f}" if style == ".4g" and 1e4 <= abs(value) < 1e7 else format(value, style)


def _verdict(check: Check) -> str:
    return "MISS" if check.missed else "ok" if check.tolerance else "reported"


def check_table(findings: Sequence[Finding]) -> TextTable:
    rows: list[tuple[str, ...]] = []
    for finding in findings:
        for check in finding.checks:
            label = f"{check.label}, {check.unit}" if check.unit else check.label
            error = "-" if math.isnan(check.error) else f"{100 * check.error:+z.1f} %"
            numbers = (
                figure(check.expected),
                figure(check.computed, ".1e" if check.expected == 0 else ".4g"),
            )
            rows.append((finding.case, label, *numbers, error, check.tolerance, _verdict(check)))
        rows += [
            (finding.case, reason.split(":")[0], "-", "-", "-", "", "STOPPED") for reason in finding.stops
        ]
    return TextTable(("Case", "Figure", "Expected", "Computed", "Error", "Tolerance", "Result"), tuple(rows))


def scatter_by_label(findings: Sequence[Finding]) -> dict[str, Scatter]:
    """Measured over predicted, for each figure, other than a share, that three or more specimens have."""
    pairs = defaultdict(list)
    for check in (
        check for finding in findings for check in finding.checks if check.expected and check.unit != "%"
    ):
        pairs[check.label].append((check.expected or math.nan, check.computed))
    return {label: Scatter.of(found) for label, found in pairs.items() if len(found) >= 3}


def scatter_of(form: TableForm, predictions: Sequence[Prediction]) -> dict[str, Scatter]:
    found = {form.quantity: Scatter.of((each.measured, each.predicted) for each in predictions)}
    if form.name == "columns":
        found["displacement at 75 %"] = Scatter.of(
            (each.measured_displacement, each.displacement) for each in predictions
        )
    return found


SCATTER_HEADER = ("Specimens", "Mean", "Variation", "Least", "Greatest")


def scatter_cells(scatter: Scatter) -> tuple[str, ...]:
    return (
        f"{scatter.count} of {scatter.count + scatter.left_out}",
        *(figure(each, ".3f") for each in (scatter.mean, scatter.variation)),
        *(figure(each, ".2f") for each in (scatter.least, scatter.greatest)),
    )


def scatter_table(scatters: dict[str, Scatter]) -> TextTable:
    rows = tuple((label, *scatter_cells(each)) for label, each in scatters.items())
    return TextTable(("Measured over predicted", *SCATTER_HEADER), rows)


def _compared(measured: float, predicted: float) -> tuple[str, ...]:
    return figure(measured), figure(predicted), figure(Scatter.of([(measured, predicted)]).mean, ".2f")


def member_table(form: TableForm, predictions: Sequence[Prediction]) -> TextTable:
    header: tuple[str, ...] = ("Specimen", "Status", f"Measured, {form.unit}", "Predicted", "Ratio")
    rows = [(each.name, each.status, *_compared(each.measured, each.predicted)) for each in predictions]
    if form.name == "columns":
        header += ("Measured at 75 %, mm", "Predicted", "Ratio", "Test's reach, mm", "Strength lost at", "")
        rows = [
            (
                *row,
                *_compared(each.measured_displacement, each.displacement),
                *(figure(each.measured_reach), figure(each.strength_loss), "early" if each.early else ""),
            )
            for row, each in zip(rows, predictions, strict=True)
        ]
    return TextTable(header, tuple(rows))


def member_json(form: TableForm, prediction: Prediction) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "name": prediction.name,
        "status": prediction.status,
        "measured": prediction.measured,
        "predicted": finite_or_none(prediction.predicted),
    }
    if form.name == "columns":
        entry["displacement_at_75pct"] = finite_or_none(prediction.displacement)
        entry["displacement_at_strength_loss"] = finite_or_none(prediction.strength_loss)
        entry["early"] = prediction.early
    return entry


def finding_json(finding: Finding) -> dict[str, Any]:
    checks = [
        {
            "label": check.label,
            "unit": check.unit,
            **{
                key: finite_or_none(getattr(check, key))
                for key in ("expected", "computed", "error", "lower", "upper")
            },
            "passed": not check.missed,
            "decisive": bool(check.tolerance),
        }
        for check in finding.checks
    ]
    return {"name": finding.case, "status": finding.status, "checks": checks}


def group_table(groups: Iterable[Group]) -> TextTable:
    rows = tuple(
        (
            f"  {each.name}" if each.name else each.part,
            *scatter_cells(each.scatter),
            *(str(each.stopped), "-" if each.early is None else str(each.early), f"{each.seconds:.0f}"),
        )
        for each in groups
    )
    return TextTable(("Measured over predicted", *SCATTER_HEADER, "Stopped", "Early loss", "Seconds"), rows)


def score_json(score: Score) -> dict[str, Any]:
    groups = [
        {
            "part": each.part,
            "group": each.name or "all",
            "count": each.scatter.count,
            **{
                key: finite_or_none(getattr(each.scatter, key))
                for key in ("mean", "variation", "least", "greatest")
            },
            "stopped": each.stopped,
            "early": each.early,
            "seconds": each.seconds,
        }
        for each in score.groups()
    ]
    tables = {
        part: [
            member_json(FORMS[part], each) | {"groups": each.groups, "reason": each.reason} for each in rows
        ]
        for part, rows in score.predictions.items()
    }
    cases = [finding_json(each) for findings in score.findings.values() for each in findings]
    return {"groups": groups, "tables": tables, "cases": cases}
