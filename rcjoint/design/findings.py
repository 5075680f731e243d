"""What the closed-form checks return."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

from rcjoint.design.survey.cage import Cut
from rcjoint.model.units import UnitSystem
from rcjoint.support.errors import InputError

FORMAT_VERSION = 1
NOTICE = (
    "These rules are from historical editions and research reports, as the sources named give them. "
    "They are here to compare with the finite element result, and are no certificate of compliance with "
    "any code."
)


@dataclass(frozen=True)
class Value:
    """An input or an intermediate result."""

    name: str
    label: str
    value: float
    quantity: str = "ratio"
    unit: str = ""


@dataclass(frozen=True)
class Check:
    """A demand against its limit, or what a rule requires against what the model provides."""

    name: str
    label: str
    kind: Literal["limit", "threshold", "provision"]
    """To pass a threshold, such as cracking, is a change of state and no fault."""
    demand: float
    """Or what is required."""
    limit: float
    """Or what is provided."""
    quantity: str
    unit: str = ""
    note: str = ""
    counted: tuple[Cut, ...] = ()
    """Where the provided bars were counted, in mm."""

    @property
    def ratio(self) -> float:
        """Demand over limit; infinite where something is required and nothing provided."""
        if self.demand <= 0:
            return 0.0
        return self.demand / self.limit if self.limit > 0 else math.inf

    @property
    def met(self) -> bool:
        return self.ratio <= 1 + 1e-9

    @property
    def verdict(self) -> str:
        words = {"limit": ("ok", "exceeded"), "threshold": ("below", "above"), "provision": ("ok", "short")}
        return words[self.kind][not self.met]

    @property
    def sides(self) -> dict[str, float]:
        """Its two numbers, under the words that suit its kind."""
        words = ("required", "provided") if self.kind == "provision" else ("demand", "limit")
        return dict(zip(words, (self.demand, self.limit), strict=True))


@dataclass(frozen=True)
class Findings:
    """What one method says of one joint."""

    convention: str = ""
    """The width, lever arm and other choices behind its numbers."""
    inputs: tuple[Value, ...] = ()
    values: tuple[Value, ...] = ()
    checks: tuple[Check, ...] = ()
    conclusion: str = ""


@dataclass(frozen=True)
class Method(Findings):
    """The findings of a code or report, with its name."""

    name: str = ""
    title: str = ""
    source: str = ""
    not_applicable: str = ""
    """Why there are no findings."""

    def in_units(self, units: UnitSystem) -> "Method":
        """A copy of a method whose numbers are in N and mm."""

        def convert(item: Any, *numbers: str) -> Any:
            scaled = {key: float(units.from_internal(getattr(item, key), item.quantity)) for key in numbers}
            return replace(item, unit=units.label(item.quantity), **scaled)

        return replace(
            self,
            inputs=tuple(convert(value, "value") for value in self.inputs),
            values=tuple(convert(value, "value") for value in self.values),
            checks=tuple(convert(check, "demand", "limit") for check in self.checks),
        )


@dataclass(frozen=True)
class ColumnCurve:
    """The column's moment-curvature curve, and the load-displacement curve that its hinge gives."""

    curvature: tuple[float, ...] = ()
    moment: tuple[float, ...] = ()
    displacement: tuple[float, ...] = ()
    force: tuple[float, ...] = ()


@dataclass(frozen=True)
class DesignChecks:
    """Every closed-form method, in the model's units. `checks["ec8"]` is one of them."""

    title: str
    units: str
    joint: str
    """"tee", "knee", "footing", "interior", "exterior", or "none"."""
    methods: tuple[Method, ...]
    curve: ColumnCurve = ColumnCurve()
    notice: str = NOTICE

    def __iter__(self) -> Iterator[Method]:
        return iter(self.methods)

    def __getitem__(self, name: str) -> Method:
        for method in self.methods:
            if method.name == name:
                return method
        raise InputError(
            f"There is no method {name!r}. There are: {', '.join(m.name for m in self.methods)}."
        )

    def columns(self) -> dict[str, float]:
        """Every result by a dotted name, such as "column.hinge_length" or "ec8.vertical_steel.required"."""
        found: dict[str, float] = {}
        for method in self.methods:
            found |= {f"{method.name}.{value.name}": value.value for value in method.values}
            for check in method.checks:
                numbers = check.sides | {"ratio": check.ratio}
                found |= {f"{method.name}.{check.name}.{word}": number for word, number in numbers.items()}
        return found

    def to_dict(self) -> dict[str, Any]:
        """What `rcjoint design --json` prints. A number without bound is None."""
        return {
            "format_version": FORMAT_VERSION,
            "title": self.title,
            "units": self.units,
            "joint": self.joint,
            "notice": self.notice,
            "methods": {method.name: _method_dict(method) for method in self.methods},
            "curve": {name: list(values) for name, values in vars(self.curve).items()},
        }


def finite_or_none(number: float | None) -> float | None:
    """For JSON, which has no NaN or infinity."""
    return number if number is not None and math.isfinite(number) else None


def _method_dict(method: Method) -> dict[str, Any]:
    head = {"title": method.title, "source": method.source, "applies": not method.not_applicable}
    if method.not_applicable:
        return head | {"reason": method.not_applicable}

    def listed(values: tuple[Value, ...]) -> dict[str, Any]:
        return {v.name: {"label": v.label, "value": finite_or_none(v.value), "unit": v.unit} for v in values}

    checks = {
        check.name: {
            "label": check.label,
            "kind": check.kind,
            **{
                word: finite_or_none(number)
                for word, number in (check.sides | {"ratio": check.ratio}).items()
            },
            "unit": check.unit,
            "verdict": check.verdict,
            "note": check.note,
        }
        for check in method.checks
    }
    return head | {
        "convention": method.convention,
        "inputs": listed(method.inputs),
        "values": listed(method.values),
        "checks": checks,
        "conclusion": method.conclusion,
    }
