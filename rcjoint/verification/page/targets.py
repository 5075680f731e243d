"""The project's targets of accuracy, each judged on the runs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rcjoint.verification.cases.peer import AT_PEAK, AT_YIELD, SLIP_SHARE
from rcjoint.verification.findings import Finding, Scatter
from rcjoint.verification.page.evidence import FORMS, Gathered
from rcjoint.verification.tabulation import TextTable, figure, scatter_of


@dataclass(frozen=True)
class Target:
    subject: str
    aim: str
    found: str
    met: bool


def _cases(subject: str, aim: str, findings: Sequence[Finding]) -> Iterator[Target]:
    if findings:
        missed = [each.case for each in findings if not each.passed]
        found = f"{len(findings) - len(missed)} of {len(findings)} cases"
        found += f"; not {', '.join(missed)}" * bool(missed)
        for each in findings:
            aside = [check.label for check in each.checks if not (check.passed or check.decisive)]
            found += "".join(f'; {each.case} misses "{label}", which is not counted' for label in aside)
        yield Target(subject, aim, found, not missed)


def _joints(label: str, findings: Sequence[Finding]) -> Iterator[Target]:
    checks = {each.case: check for each in findings for check in each.checks if check.label == label}
    if not checks:
        return
    first = next(iter(checks.values()))
    values = [each.computed if first.unit == "%" else 100 * each.error for each in checks.values()]
    known, style = (
        [value for value in values if not math.isnan(value)],
        ".1f" if first.unit == "%" else "+z.1f",
    )
    found = f"{min(known):{style}} to {max(known):{style}} %" if known else "not reached"
    missed = [name[-2:].upper() for name, each in checks.items() if not each.passed]
    aim = first.tolerance + " %" * (first.unit == "%")
    yield Target(
        f"PEER joints: {label}", aim, found + f"; outside: {', '.join(missed)}" * bool(missed), not missed
    )


def _scatter(
    subject: str, scatter: Scatter, lower: float, upper: float, variation: float | None = None
) -> Target:
    aim = f"mean {lower:g} to {upper:g}" + (f", variation ≤ {variation:.2f}" if variation else "")
    found = f"mean {figure(scatter.mean, '.3f')}, variation {figure(scatter.variation, '.3f')}"
    found += f"; {scatter.left_out} not reached" * bool(scatter.left_out)
    met = (
        lower <= scatter.mean <= upper
        and scatter.variation <= (variation or math.inf)
        and not scatter.left_out
    )
    return Target(f"{subject}, measured over predicted", aim, found, met)


def targets(evidence: Gathered) -> Iterator[Target]:
    yield from _cases("Known answers", "each within its tolerance", evidence.of_set("known-answers"))
    yield from _cases("Plain concrete and a panel", "strength ±10 %", evidence.of_set("concrete"))
    if columns := evidence.members["columns"]:
        moment, displacement = scatter_of(FORMS["columns"], columns).values()
        yield _scatter("Columns: peak moment", moment, 0.95, 1.08, 0.10)
        yield _scatter("Columns: displacement at 75 %", displacement, 0.85, 1.2)
    if beams := evidence.members["beams"]:
        (shear,) = scatter_of(FORMS["beams"], beams).values()
        yield _scatter("Deep beams: peak shear", shear, 0.95, 1.15, 0.15)
    for label in (AT_PEAK, AT_YIELD, SLIP_SHARE):
        yield from _joints(label, evidence.of_set("joints"))
    yield from _cases(
        "PEER joints: cycles", "loops and loss of strength as tested", evidence.of_set("cyclic")
    )
    yield from _cases("Other joints", "Lubiewski ±12 %; the tests' trends", evidence.of_set("other-joints"))
    yield from _cases("The PEER study's methods", "runs; its orderings", evidence.of_set("comparisons"))
    stopped = [each.case for each in evidence.findings.values() if each.stops]
    stopped += [each.name for rows in evidence.members.values() for each in rows if each.status == "stopped"]
    yield Target("Runs that stop", "none", "; ".join(stopped) or "none", not stopped)


def target_table(evidence: Gathered) -> TextTable:
    rows = [(each.subject, each.aim, each.found, "ok" if each.met else "MISS") for each in targets(evidence)]
    return TextTable(("Subject", "Target", "Found", "Result"), tuple(rows))
