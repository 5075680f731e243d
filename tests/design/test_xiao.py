"""Y. Xiao (2000), "Seismic design of reinforced concrete bridges", Bridge Engineering Handbook, ch. 38.

The chapter has no worked example, so the values are its equations worked by hand for one column:
D 1200, h 6000, 24 bars of 36 mm, f'c 30, fy 420, P 3000 kN, hoops of 200 mm² at 100.
"""

import math

import numpy as np
import pytest
from pytest import approx

from rcjoint.design.equations import atc32, columns, stresses
from rcjoint.design.laws import Mander, effective_pressure

AREA, STEEL, AXIAL = math.pi * 600**2, 24 * math.pi * 18**2, 3000e3
LEGS = 2 * 200 / 100


def close(value):
    return approx(value, rel=4e-4)


@pytest.mark.parametrize(("fc", "factor"), [(30, 0.8357), (20, 0.85), (80, 0.65)])
def test_stress_block_eq_38_9(fc, factor):
    assert columns.block_depth_factor(fc) == close(factor)


def test_displacements_eqs_38_13_to_38_18():
    penetration = columns.strain_penetration(420, 36)
    assert 6000 + penetration == close(6332.6)
    assert columns.hinge_length(6000, penetration) == close(812.6)
    tip = columns.displacements(
        height=6000,
        penetration=penetration,
        yield_curvature=3e-6,
        ultimate_curvature=5e-5,
        yield_force=780e3,
        ideal_force=1000e3,
        ultimate_force=1100e3,
    )
    assert (tip.first_yield, tip.bilinear_yield) == close((40.10, 51.41))
    assert (tip.ultimate, tip.ductility) == close((264.6, 5.147))


def test_confinement_eq_38_19():
    ratio = columns.required_confinement(
        fce=1.3 * 30, fye=1.1 * 420, axial=AXIAL, area=AREA, steel_ratio=STEEL / AREA
    )
    assert ratio == close(0.009410)


def test_aci_shear_eqs_38_22_and_38_23():
    assert columns.aci_concrete_shear(30, AXIAL, AREA) == close(980.8e3)
    assert columns.aci_hoop_shear(LEGS, 420, 960) == close(1612.8e3)
    assert columns.aci_concrete_shear(100, 0, AREA) == close(0.166 * 8.3 * 0.8 * AREA)


@pytest.mark.parametrize(
    ("ductility", "shear"), [(1, 1437.1), (2, 1437.1), (3, 966.4), (4, 495.6), (8, 495.6)]
)
def test_concrete_shear_eq_38_25(ductility, shear):
    assert columns.concrete_shear(30, AREA, ductility) == close(shear * 1e3)


def test_hoop_and_strut_shear_eqs_38_26_and_38_29():
    assert columns.hoop_shear(LEGS, 420, 1100, 300, circular=True) == close(1828.3e3)
    assert columns.strut_shear(AXIAL, 1200, 300, 6000) == close(225.0e3)


def test_joint_stresses_eqs_38_30_to_38_32():
    width = stresses.spread_width(1200, 1200, 2000, circular=True)
    shear = stresses.shear_from_moment(7000e6, 1500, 1200, width)
    assert (width, shear) == close((1697.1, 2.292))
    assert stresses.principal(shear, 0.6173) == close((2.004, 2.621))
    assert stresses.CRACKING * math.sqrt(30) == close(1.588)


def test_joint_steel_section_38_5_3():
    assert close(3909) == atc32.OUTER_STIRRUPS * STEEL
    assert atc32.hoop_ratio(STEEL, 1300) == close(0.005782)
    assert atc32.least_hoop_ratio(30, 420) == close(0.003782)


def test_footing_stresses_eqs_38_34_to_38_40():
    vertical = 3000e3 / atc32.spread_area(1200, 1200, 1200, circular=True)
    shear = atc32.footing_shear(
        5000e3, 1000e3 + 200e3, stresses.spread_width(1200, 1200, math.inf, circular=True), 1200
    )
    assert (vertical, shear, stresses.principal(shear, vertical).tension) == close((0.6631, 1.866, 1.564))
    assert atc32.footing_width(1200, 1200) == 3600
    assert stresses.spread_width(800, 1200, math.inf, circular=False) == 2000


def test_footing_resistance_eqs_38_42_and_38_43():
    area = atc32.stirrup_plan_area(embedment=1100, radius=550, neutral_axis=250, yield_over_edge=0.21)
    assert area == close(4.9975e6)
    assert atc32.footing_resistance(10 * 200 * 420, area, 0.002 * 420) == close(9715e3)
    ring = atc32.stirrup_plan_area(embedment=1100, radius=550, neutral_axis=0, yield_over_edge=0.21)
    assert ring == approx(math.pi * (1650**2 - 550**2))


def test_confined_concrete_of_mander_priestley_and_park_1988():
    pressure = effective_pressure(0.01, 420, circular=True)
    law = Mander(30, 5000 * math.sqrt(30), pressure=pressure)
    assert (pressure, law.strength, law.strain_at_strength) == close((1.995, 41.98, 0.005992))
    assert law.ultimate_strain(0.01, 420, 0.12) == close(0.02081)
    assert law(np.array([-0.001, 0.01])) == close([0, 40.33])
