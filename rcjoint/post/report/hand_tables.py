"""The report's section on the closed-form checks, as text."""

from dataclasses import dataclass, replace

from rcjoint.design.findings import CODE_NOTICE, Method
from rcjoint.design.text import inputs_of, ratio_of, reasons_of
from rcjoint.post.geometry.numbers import number, with_unit
from rcjoint.post.measures.hand_checks import WIDTH_LABEL, Comparison, Pair, beside
from rcjoint.post.measures.run import EvaluatedRun
from rcjoint.post.report.tables import Table


@dataclass(frozen=True)
class MethodTable:
    method: Method
    inputs: str
    table: Table


@dataclass(frozen=True)
class HandTables:
    notice: str
    pairs: Table
    methods: list[MethodTable]
    not_applicable: list[str]
    verdicts: list[str]
    codes: list[MethodTable]
    code_notice: str = CODE_NOTICE


def _merged(pairs: tuple[Pair, ...]) -> list[Pair]:
    """With one row for all the methods that take the same width."""
    rows: dict[str, Pair] = {}
    for pair in pairs:
        key = number(pair.hand) if pair.label.startswith(WIDTH_LABEL) else pair.name
        label = f"{rows[key].label}; {pair.label.removeprefix(WIDTH_LABEL)}" if key in rows else pair.label
        rows[key] = replace(pair, label=label)
    return list(rows.values())


def _table(method: Method, comparison: Comparison, stress_unit: str) -> Table:
    """Its checks, each with the stress of its bars in the run; or its values, if it has no checks."""
    if not method.checks:
        return Table(
            ["Result", "Value"], [[with_unit(v.label, v.unit), number(v.value, 4)] for v in method.values]
        )
    stresses = {row.check.name: row for row in comparison.steel if row.method is method}
    rows = []
    for check in method.checks:
        label = with_unit(f"{check.label}, {check.note}" if check.note else check.label, check.unit)
        row = stresses.get(check.name)
        reached = f"{number(row.mean)} / {number(row.largest)} / {number(row.fy)}" if row else ""
        cells = [number(check.demand), number(check.limit), f"{ratio_of(check)} {check.verdict}", reached]
        used = number(check.limit * row.mean / row.fy) if row else ""
        rows.append([label, check.cited, *cells, used] if check.clause else [label, *cells])
    bars = f"Bar stress in the run: mean / largest / yield ({stress_unit})" if stresses else ""
    header = ["Demand or required", "Limit or provided", "Ratio", bars]
    if method.checks[0].clause:
        header = ["Clause", *header, "Used in the run" if stresses else ""]
    return Table(["Check", *header], rows)


def hand_tables(run: EvaluatedRun) -> HandTables | None:
    """None if no method applies to the model."""
    return tables_of(beside(run), run.unit_system.label("stress"))


def tables_of(comparison: Comparison, unit: str) -> HandTables | None:
    """`unit` is that of stresses."""
    applied = [method for method in comparison.checks if not method.not_applicable]
    if not applied:
        return None
    checks = comparison.checks
    codes = [code for code in checks.codes if code.name in checks.leading and not code.not_applicable]
    rows = [
        [with_unit(p.label, p.unit), number(p.hand), number(p.computed), f"{p.ratio:.2f}" if p.hand else "-"]
        for p in _merged(comparison.pairs)
    ]
    return HandTables(
        checks.notice,
        Table(["Quantity", "By hand", "This run", "Run / hand"], rows),
        [MethodTable(method, inputs_of(method), _table(method, comparison, unit)) for method in applied],
        reasons_of(checks),
        [verdict.text for verdict in checks.verdicts],
        [MethodTable(code, inputs_of(code), _table(code, comparison, unit)) for code in codes],
    )
