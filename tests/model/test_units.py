import dataclasses
import math
import pickle
import subprocess
import sys

import numpy as np
import pytest

from rcjoint.model import Model, load, units
from rcjoint.model.bar_sizes import BarSection
from rcjoint.support.errors import InputError


def numbers(value):
    if dataclasses.is_dataclass(value):
        value = [getattr(value, field.name) for field in dataclasses.fields(value) if field.name != "unit"]
    if isinstance(value, list | tuple):
        return [number for item in value for number in numbers(item)]
    return [value] if isinstance(value, float) else []


@pytest.mark.parametrize(
    ("system", "quantity", "size"),
    [
        ("kip-in", "force", 4448.222),
        ("kip-in", "stress", 6.894757),
        ("kip-in", "moment", 112984.8),
        ("kip-in", "fracture_energy", 175.1268),
        ("kN-m", "moment", 1e6),
        ("kN-m", "stress", 1),
        ("kN-m", "unit_weight", 1e-6),
    ],
)
def test_systems_have_the_published_factors(system, quantity, size):
    assert units.system(system).to_internal(1, quantity) == pytest.approx(size, rel=1e-6)
    assert units.system(system).from_internal(np.array([size]), quantity) == pytest.approx(1, rel=1e-6)


@pytest.mark.parametrize(
    ("unit", "quantity", "size"),
    [
        ("PSI", "stress", 0.006894757),
        ("mpa", "stress", 1),
        ("N/mm2", "stress", 1),
        ("kN/m^2", "stress", 1e-3),
        ("kips", "force", 4448.222),
        ("lb", "force", 4.448222),
        ("ft", "length", 304.8),
        ("in.", "length", 25.4),
        ("J/m²", "fracture_energy", 1e-3),
        ("pcf", "unit_weight", 1.570875e-7),
        ("kip-ft", "moment", 1355818),
        ("%", "ratio", 0.01),
    ],
)
def test_units_as_engineers_spell_them(unit, quantity, size):
    assert units.unit_size(unit, quantity) == pytest.approx(size, rel=1e-6)


@pytest.mark.parametrize(
    "unit", ["MPa", "m**9**9**9", "__import__('os')", "furlong/", "degC", "dB", "nan", "e"]
)
def test_wrong_units_and_expressions_are_refused(unit):
    with pytest.raises(InputError, match="is not a unit of length"):
        units.unit_size(unit, "length")


def test_a_value_with_a_unit_is_kept_in_the_models_units():
    model = load("peer-a2", {"column.height": "3 m", "concrete.fc": "5000 psi"})
    assert model.column.height == pytest.approx(3000 / 25.4)
    assert model.concrete.fc == pytest.approx(5)
    assert model.structure().layout.drift_length == pytest.approx(3000)
    assert model.unit_of("column.hoops.hinge.spacing") == "in"


@pytest.mark.parametrize("system", ["N-mm", "kN-m"])
def test_a_model_is_the_same_structure_in_every_system(system):
    model = load("peer-b1")
    converted = Model.from_json(model.in_units(system).to_json())
    assert converted.units == system
    assert np.allclose(numbers(converted.structure()), numbers(model.structure()), rtol=1e-9, atol=1e-9)


def test_a_model_still_knows_its_quantities_after_pickling():
    model = load("peer-a2")
    assert pickle.loads(pickle.dumps(model)).structure() == model.structure()


@pytest.mark.parametrize(
    ("size", "diameter", "area"),
    [
        ("#6", 19.05, 0.44 * 25.4**2),
        ("no. 8", 25.4, 0.79 * 25.4**2),
        (" d 20", 20, 100 * math.pi),
        ("Ø20", 20, 100 * math.pi),
        ("20 mm", 20, 100 * math.pi),
        (0.75, 19.05, math.pi * 19.05**2 / 4),
    ],
)
def test_bar_sizes(size, diameter, area):
    section = (
        load("peer-a2", {"column.bars.size": size, "column.bars.inset": None})
        .in_units("N-mm")
        .column.bars.section
    )
    assert dataclasses.astuple(section) == pytest.approx(dataclasses.astuple(BarSection(diameter, area)))


def test_plain_numbers_need_no_pint():
    script = "import sys, rcjoint.model as m; m.load('peer-a2').structure(); sys.exit('pint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
