"""From the runs with mean and with reduced strengths to the design resistance, factor by factor."""

import math
from dataclasses import asdict, dataclass
from typing import Any, get_args

import numpy as np

from rcjoint.post.geometry.numbers import number
from rcjoint.post.geometry.states import first_step
from rcjoint.post.results import Results
from rcjoint.study.safety.model_factor import RELIABILITY, SENSITIVITY, axial_ratio, model_factor
from rcjoint.study.safety.strengths import LEVELS, Safety, Strength
from rcjoint.support.display import Displayed
from rcjoint.support.errors import InputError

GLOBAL_FACTOR = 1.2
FRACTILE = 1.65
"""Standard deviations from the mean to the characteristic value."""
TITLES = {"ecov": "the ECOV method", "global": "the global resistance factor", "partial": "partial factors"}
UNCHECKED = (
    "The format follows fib Model Code 2010, 7.11.3, and the model factor EN 1992-1-1:2023, annex F. "
    "Neither was checked against the code's own text."
)


@dataclass(frozen=True)
class Capacity:
    """The largest load of a push, in the model's units."""

    load: float
    """Its size; NaN if the run gives none."""
    mechanism: str
    remark: str = ""
    """Why there is none, or that it is only a lower bound."""

    @classmethod
    def of(cls, run: Results) -> "Capacity":
        if run.outcome.status == "stopped":
            return cls(math.nan, "none", f"the solver stopped, which is no resistance: {run.outcome.reason}")
        loads = np.abs(run.curve.load[first_step(run) :])
        mechanism, rising = run.events().mechanism.name, loads.argmax() == len(loads) - 1
        if rising and run.outcome.status == "completed":
            if mechanism == "none":
                return cls(math.nan, mechanism, "nothing yielded or failed; raise loading.target")
            remark = "the load was still rising at loading.target, and is taken there"
            return cls(float(loads[-1]), mechanism, remark)
        return cls(float(loads.max()), mechanism)


@dataclass(frozen=True)
class Figure:
    """A line of the calculation."""

    name: str
    label: str
    value: float
    unit: str = ""
    basis: str = ""


@dataclass(frozen=True, repr=False)
class Resistance(Displayed):
    """A design resistance and all that it was made from, in the model's units."""

    safety: Safety
    design: float
    """The load of the curve; NaN if a run gave no resistance, and then `remarks` say why."""
    force_unit: str
    stress_unit: str
    figures: tuple[Figure, ...]
    strengths: tuple[Strength, ...]
    remarks: tuple[str, ...]

    def __getitem__(self, name: str) -> float:
        """A figure: "mean_resistance", "reduced_resistance", "variation", "resistance_factor" or
        "model_factor". NaN if this format has none of that name."""
        return next((each.value for each in self.figures if each.name == name), math.nan)

    def __repr__(self) -> str:
        return f"<Resistance: {self.headline}>"

    @property
    def headline(self) -> str:
        if math.isnan(self.design):
            return f"No design resistance by {TITLES[self.safety]}"
        return f"Design resistance by {TITLES[self.safety]}: {number(self.design, 4)} {self.force_unit}"

    def tables(self) -> list[list[list[str]]]:
        """The strengths and the calculation, each with its header first."""
        figures = [[e.label, f"{number(e.value, 4)} {e.unit}".strip(), e.basis] for e in self.figures]
        calculation = [[["Figure", "Value", "From"], *figures]] if figures else []
        return [strength_table(self.strengths, self.stress_unit), *calculation]

    def to_dict(self) -> dict[str, Any]:
        """What resistance.json holds."""
        design = None if math.isnan(self.design) else self.design
        return asdict(self) | {"design": design, "headline": self.headline, "tables": self.tables()}


def strength_table(strengths: tuple[Strength, ...], unit: str) -> list[list[str]]:
    header = ["Material", *(f"{name} ({unit})" for name in ("Mean", "Characteristic", "Reduced run")), "Rule"]
    rows = [
        [
            each.material,
            *(number(value, 4) for value in (each.mean, each.characteristic, each.reduced)),
            each.rule,
        ]
        for each in strengths
    ]
    return [header, *rows]


def safety_format(name: str, *others: str) -> Safety:
    """`others` are further choices that the caller has dealt with."""
    for each in get_args(Safety):
        if each == str(name).strip().lower():
            return each  # type: ignore[no-any-return]
    choices = ", ".join((*get_args(Safety), *others))
    raise InputError(f"--safety: {name!r} is not a safety format. Choose one of {choices}.")


def resistance(
    safety: Safety, run: Results, mean: Capacity, reduced: Capacity, strengths: tuple[Strength, ...]
) -> Resistance:
    """`run` is the one with mean strengths. The model factor is that of the less certain mechanism."""
    level, force, stress = LEVELS[safety].name, *(run.unit_system.label(each) for each in ("force", "stress"))
    runs = {"mean strengths": mean, level: reduced}
    remarks = [f"With {name}, {each.remark.rstrip('.')}." for name, each in runs.items() if each.remark]
    if any(group.prestress for group in run.structure.bar_groups):
        remarks.append("Tendons keep their strength and their prestress in both runs.")
    if math.isnan(mean.load + reduced.load):
        return Resistance(safety, math.nan, force, stress, (), strengths, tuple(remarks))
    figures = [
        Figure("mean_resistance", "Resistance Rm", mean.load, force, "the run with mean strengths"),
        Figure("reduced_resistance", "Resistance R", reduced.load, force, f"the run with {level}"),
    ]
    load, symbol, factor = reduced.load, "R", GLOBAL_FACTOR if safety == "global" else 1.0
    basis = "the Model Code's" if safety == "global" else "the partial factors are in the strengths"
    if safety == "ecov":
        variation = max(math.log(mean.load / reduced.load), 0.0) / FRACTILE
        figures.append(Figure("variation", "Variation V", variation, "", f"ln(Rm / R) / {FRACTILE}"))
        load, symbol, factor = mean.load, "Rm", math.exp(SENSITIVITY * RELIABILITY * variation)
        basis = f"exp({SENSITIVITY} x {RELIABILITY} x V)"
    if reduced.load > mean.load:
        load, symbol = mean.load, "Rm"
        remarks.append("The weaker materials gave the larger load, so the smaller is used. Refine the run.")
    uncertainty = model_factor((mean.mechanism, reduced.mechanism), axial_ratio(run.structure))
    design = load / (factor * uncertainty.value)
    figures += [
        Figure("resistance_factor", "Resistance factor", factor, "", basis),
        Figure("model_factor", "Model factor", uncertainty.value, "", uncertainty.basis),
        Figure("design_resistance", "Design resistance", design, force, f"{symbol} over both factors"),
    ]
    return Resistance(safety, design, force, stress, tuple(figures), strengths, tuple(remarks))
