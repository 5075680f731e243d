"""Materials as the user gives them, and the defaults that complete them."""

import dataclasses
import itertools
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Discriminator, Field, Tag, field_validator

from rcjoint.model.fields import FractureEnergy, Of, Problems, Ratio, Stress, Table, UnitWeight, plain
from rcjoint.model.input.series import read_compression_curve
from rcjoint.model.properties import ConcreteProperties, ElasticProperties, SteelProperties
from rcjoint.model.units import UnitSystem, unit_size

# fib Model Code 2010, table 5.1-8: strain at peak stress, per mille, by fck in MPa.
_GRADES = (12, 16, 20, 25, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90, 100)
_PEAK_STRAINS = (1.9, 2.0, 2.1, 2.2, 2.3, 2.3, 2.4, 2.5, 2.6, 2.6, 2.7, 2.7, 2.8, 2.9, 3.0)

_MODEL_CODE = "fib Model Code 2010"

Poisson = Annotated[Ratio, Field(lt=0.5)]
Strain = Annotated[float, Of("ratio")]


@dataclass(frozen=True)
class Default:
    """A property that the model left out, with the value that it was given, in the model's units."""

    key: str
    value: float
    unit: str
    source: str

    def __str__(self) -> str:
        return f"{self.key} = {f'{self.value:.4g} {self.unit}'.strip()} ({self.source})"


class Concrete(Table):
    """Concrete. Only `fc` is needed."""

    fc: Stress
    """Mean cylinder strength, as measured; the Model Code's fcm."""
    ft: Stress | None = None
    """Direct tensile strength. Default: 0.3 (fc - 8)^(2/3) in MPa, and 2.12 ln(1 + 0.1 fc) above C50."""
    modulus: Stress | None = None
    """Young's modulus. Default: 21500 (fc / 10)^(1/3) in MPa."""
    poisson: Poisson | None = None
    """Poisson's ratio. Default: 0.2."""
    fracture_energy: FractureEnergy | None = None
    """Energy to open a crack. Default: 0.073 fc^0.18 in N/mm."""
    crushing_energy: FractureEnergy | None = None
    """Energy of softening in compression. Default: 250 times the fracture energy."""
    peak_strain: Strain | None = None
    """Strain at fc. Default: that of `curve`, or of the Model Code's table."""
    curve: tuple[tuple[Ratio, Annotated[float, Of("stress", "not-negative")]], ...] = ()
    """A measured compression curve, in place of the law: a CSV file, or [strain, stress] pairs."""
    unit_weight: UnitWeight | None = None
    """For self-weight. Default: 24 kN/m³."""
    shrinkage: Ratio | None = None
    """Shortening before the loading, which the bars restrain, less its relief by creep. Default: 0.0002."""

    @field_validator("curve", mode="before", json_schema_input_type=str | list[list[float | str]])
    @classmethod
    def _read_curve(cls, value: Any) -> Any:
        return read_compression_curve(value) if isinstance(value, str | Path) else value

    def properties(self, name: str) -> ConcreteProperties:
        """Every property, from a table in N and mm."""
        fc = float(self.fc)
        # Weak concretes lie outside the Model Code, whose 8 MPa margin would leave them no strength.
        fck = max(fc - 8, fc / 3)
        modulus = _given(self.modulus, 21500 * (fc / 10) ** (1 / 3))
        fracture_energy = _given(self.fracture_energy, 0.073 * fc**0.18)
        peak_strain = max(float(np.interp(fck, _GRADES, _PEAK_STRAINS)) / 1000, 1.1 * fc / modulus)
        if self.curve:
            peak_strain = max(self.curve, key=lambda point: point[1])[0]
        return ConcreteProperties(
            name=name,
            fc=fc,
            ft=_given(self.ft, 0.3 * fck ** (2 / 3) if fck <= 50 else 2.12 * math.log(1 + 0.1 * fc)),
            modulus=modulus,
            poisson=_given(self.poisson, 0.2),
            fracture_energy=fracture_energy,
            crushing_energy=_given(self.crushing_energy, 250 * fracture_energy),
            peak_strain=_given(self.peak_strain, peak_strain),
            curve=tuple((strain, float(stress)) for strain, stress in self.curve),
            unit_weight=_given(self.unit_weight, 24e-6),
            shrinkage=_given(self.shrinkage, 2e-4),
        )

    def implausible(self, units: UnitSystem) -> Problems:
        """Values that no concrete has, from a table in N and mm."""
        full = self.properties("")
        strength = list(_outside(self, units, fc=(3, 250)))
        yield from strength
        yield from _outside(
            self,
            units,
            ft=(0.01, 20 if strength else self.fc / 3),
            modulus=(3e3, 1e5),
            fracture_energy=(0.005, 5),
            crushing_energy=(0.5, 2000),
            peak_strain=(5e-4, 0.05),
            shrinkage=(0, 0.002),
            unit_weight=(0, 1e-4),
        )
        if strength:
            return
        if self.peak_strain and full.modulus >= 3e3 and self.peak_strain < full.fc / full.modulus:
            yield "peak_strain", f"must be above fc / modulus, which is {full.fc / full.modulus:.3g}."
        if self.curve:
            strains, stresses = zip(*self.curve, strict=True)
            if len(strains) < 3 or any(b <= a for a, b in itertools.pairwise(strains)):
                yield "curve", "needs three or more points in order of rising strain. Keep only the envelope."
            elif not 0.9 <= max(stresses) / full.fc <= 1.1:
                peak, fc = units.show(max(stresses), "stress"), units.show(full.fc, "stress")
                yield (
                    "curve",
                    f'peaks at {peak}, but fc is {fc}. Give its unit in the header: "stress (psi)".',
                )
            elif not 5e-4 <= strains[stresses.index(max(stresses))] <= 0.05:
                yield (
                    "curve",
                    'does not peak near a strain of 0.002. Give its unit in the header: "strain (%)".',
                )


class Steel(Table):
    """Steel, for bars and for solids. Only `fy` is needed."""

    fy: Stress
    """Yield strength."""
    fu: Stress | None = None
    """Tensile strength. Default: 1.15 fy, the least of the Model Code's ductility class C."""
    modulus: Stress | None = None
    """Young's modulus. Default: 200 GPa."""
    hardening_strain: Ratio | None = None
    """End of the yield plateau; 0 for none. Default: 0.01."""
    ultimate_strain: Strain | None = None
    """Strain at fu. Default: 0.1."""
    fracture_strain: Strain | None = None
    """Strain at which the steel breaks. Default: 1.5 times the strain at fu."""
    poisson: Poisson | None = None
    """Poisson's ratio, for solids. Default: 0.3."""
    unit_weight: UnitWeight | None = None
    """For the self-weight of solids. Default: 77 kN/m³."""

    def properties(self, name: str) -> SteelProperties:
        """Every property, from a table in N and mm."""
        modulus = _given(self.modulus, 200e3)
        ultimate = _given(self.ultimate_strain, min(0.1, _given(self.fracture_strain, 1) / 1.5))
        return SteelProperties(
            name=name,
            fy=float(self.fy),
            fu=_given(self.fu, 1.15 * self.fy),
            modulus=modulus,
            hardening_strain=max(_given(self.hardening_strain, min(0.01, ultimate / 2)), self.fy / modulus),
            ultimate_strain=ultimate,
            fracture_strain=_given(self.fracture_strain, 1.5 * ultimate),
            poisson=_given(self.poisson, 0.3),
            unit_weight=_given(self.unit_weight, 77e-6),
        )

    def implausible(self, units: UnitSystem) -> Problems:
        """Values that no steel has, from a table in N and mm."""
        found = dict(
            _outside(
                self,
                units,
                fy=(100, 2500),
                fu=(100, 3000),
                modulus=(3e4, 4e5),
                hardening_strain=(0, 0.2),
                ultimate_strain=(0.002, 1),
                fracture_strain=(0.002, 1.5),
                unit_weight=(0, 2e-4),
            )
        )
        yield from found.items()
        full = self.properties("")
        if full.fu < full.fy and not found.keys() & {"fy", "fu"}:
            fu, fy = units.show(full.fu, "stress"), units.show(full.fy, "stress")
            yield "fu", f"is {fu}, below fy, {fy}. Raise it to fy or more, or leave it out."
        if not found and full.ultimate_strain <= full.hardening_strain:
            yield "ultimate_strain", f"must be beyond the end of yielding, {full.hardening_strain:.3g}."
        if not found and full.fracture_strain < full.ultimate_strain:
            yield "fracture_strain", f"must be at least the strain at fu, {full.ultimate_strain:.3g}."


class Elastic(Table):
    """A material that never fails, for loading blocks and plates."""

    modulus: Stress
    """Young's modulus."""
    poisson: Poisson = 0.2
    """Poisson's ratio."""
    unit_weight: UnitWeight = 0.0
    """For self-weight."""

    def properties(self, name: str) -> ElasticProperties:
        """Every property, from a table in N and mm."""
        return ElasticProperties(name, float(self.modulus), self.poisson, float(self.unit_weight))

    def implausible(self, units: UnitSystem) -> Problems:
        """Any stiffness may be meant."""
        return iter(())


def _kind(value: Any) -> str:
    if not isinstance(value, dict):
        return f"<{type(value).__name__.lower()}>" if isinstance(value, Concrete | Steel) else "<elastic>"
    keys = {plain(str(key)) for key in value}
    if keys & {"fc", "ft", "fractureenergy", "peakstrain", "curve", "f'c", "fcm"}:
        return "<concrete>"
    return "<steel>" if keys & {"fy", "fu", "ultimatestrain"} else "<elastic>"


Material = Annotated[
    Annotated[Concrete, Tag("<concrete>")]
    | Annotated[Steel, Tag("<steel>")]
    | Annotated[Elastic, Tag("<elastic>")],
    Discriminator(_kind),
]

_QUANTITY = {
    **dict.fromkeys(("fc", "ft", "fy", "fu", "modulus"), "stress"),
    **dict.fromkeys(("fracture_energy", "crushing_energy"), "fracture_energy"),
    "unit_weight": "unit_weight",
}
_SOURCE = {
    "shrinkage": "typical after a few months",
    "crushing_energy": "250 times the fracture energy",
    "fu": f"1.15 fy, {_MODEL_CODE} class C",
    **dict.fromkeys(("hardening_strain", "ultimate_strain", "fracture_strain", "unit_weight"), "typical"),
}
_USUAL_SLIPS = {
    "stress": ("MPa", "ksi", "psi", "GPa", "kPa", "Pa"),
    "fracture_energy": ("lbf/in", "N/m", "N/mm", "kip/in"),
    "ratio": ("%", "‰", "microstrain"),
    "unit_weight": ("kN/m³", "pcf"),
}


def defaults(key: str, material: Concrete | Steel | Elastic, units: UnitSystem) -> list[Default]:
    """What `properties` filled in, from a table in N and mm."""
    found = []
    for name, value in dataclasses.asdict(material.properties(key)).items():
        if getattr(material, name, 0) is None:
            quantity = _QUANTITY.get(name, "ratio")
            measured = name == "peak_strain" and isinstance(material, Concrete) and material.curve
            source = "the measured curve" if measured else _SOURCE.get(name, _MODEL_CODE)
            shown = units.from_internal(value, quantity)
            found.append(Default(f"{key}.{name}", shown, units.label(quantity), source))
    return found


def _given(value: float | None, default: float) -> float:
    return float(default if value is None else value)


def _outside(material: Table, units: UnitSystem, **ranges: tuple[float, float]) -> Problems:
    for key, (least, most) in ranges.items():
        value, quantity = getattr(material, key), _QUANTITY.get(key, "ratio")
        if value is not None and not least <= value <= most:
            written = units.from_internal(value, quantity)
            # pint is needed only here, once a value is known to be wrong.
            slips = _USUAL_SLIPS[quantity][
                :: -1 if quantity == "fracture_energy" and units.name != "kip-in" else 1
            ]
            fits = (u for u in slips if least <= written * unit_size(u, quantity) <= most)
            unit = next(fits, None)
            remedy = f'If it is in {unit}, write "{written:g} {unit}".' if unit else "Check its unit."
            span = f"{units.from_internal(least, quantity):.3g} to {units.show(most, quantity)}"
            yield key, f"{units.show(value, quantity)} is outside the plausible {span}. {remedy}"
