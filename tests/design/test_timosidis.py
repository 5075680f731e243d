"""Timosidis, Megalooikonomou and Pantazopoulou (2015), "Monolithic reinforced concrete bridge joints
under cyclic excitation": the Eurocode 8-2 examples of appendices B (specimen A1) and C (B1).

Each value is given as printed, and as recomputed without rounding.
"""

import math
from dataclasses import replace

import pytest
from pytest import approx

from rcjoint.design.equations import eurocode


def specimen(diameter, width, depth, bars, bar, beam_shear):
    side = eurocode.equivalent_side(diameter)
    steel = bars * math.pi * bar**2 / 4
    return eurocode.EurocodeJoint(side, side, width, depth, steel, 500, 500, 25, 1.80, 50e3, beam_shear)


A1, B1 = specimen(350, 540, 400, 14, 12, 60.4e3), specimen(150, 800, 200, 6, 8, 0)
TABLE = {
    "fcd": (16.667, 16.667, 16.667, 16.667),
    "fctd": (1.2, 1.2, 1.2, 1.2),
    "fsy": (434.78, 434.78, 434.78, 434.78),
    "width": (473, 472.5, 200, 202.5),
    "vertical_shear": (474e3, 473.98e3, 100e3, 101.79e3),
    "horizontal_shear": (None, 373.26e3, None, 68.71e3),
    "vertical_force": (17e3, 16.67e3, 17e3, 16.67e3),
    "shear_stress": (2.78, 2.787, 2.78, 2.793),
    "n_z": (0.114, 0.1120, 0.63, 0.6097),
    "cracking_stress": (1.26, 1.255, 1.48, 1.474),
    "crushing_stress": (4.50, 4.500, 4.50, 4.500),
    "least_ratio": (0.00276, 0.00276, 0.00276, 0.00276),
    "most_ratio": (0.01035, 0.01035, 0.01035, 0.01035),
    "horizontal_ratio": (0.00639, 0.006409, 0.00639, 0.006423),
    "horizontal_steel": (1210, 1211.3, 256, 260.1),
    "vertical_ratio": (0.00613, 0.006151, 0.0049, 0.005021),
    "vertical_steel": (914, 915.6, 132, 137.3),
}


@pytest.mark.parametrize("name", TABLE)
def test_worked_examples(name):
    for joint, (printed, exact), rounding in ((A1, TABLE[name][:2], 0.02), (B1, TABLE[name][2:], 0.041)):
        assert getattr(joint, name) == approx(exact, rel=4e-4)
        assert printed is None or getattr(joint, name) == approx(printed, rel=rounding)


def test_lateral_steel_confines_the_strut_eq_a_10():
    confined = replace(A1, lateral_steel=0.005 * 315 * 400)
    assert (confined.confinement_factor, confined.crushing_stress) == approx((1.18, 5.31))
    assert replace(A1, lateral_prestress=1e7).confinement_factor == 1.5


def test_steel_stays_within_its_limits():
    assert replace(A1, column_steel=600).vertical_ratio == A1.least_ratio
    assert replace(A1, column_steel=6000).horizontal_ratio == A1.most_ratio
    assert replace(A1, axial=5e6).cracking_stress == approx(1.5 * 1.2)


def test_tensile_strength_of_the_examples():
    assert eurocode.characteristic_tension(25) == approx(1.80, abs=0.005)


def test_widths_and_steel_ratios_of_tables_1_and_2():
    assert replace(A1, beam_width=350).width == 350
    assert replace(B1, column_width=130, column_depth=130).width == 195
    assert 1006 / (A1.width * A1.column_depth) == approx(0.0068, abs=5e-5)
    assert 1785 / (A1.width * A1.beam_depth) == approx(0.0094, abs=5e-5)
    assert 201 / (B1.width * B1.column_depth) == approx(0.0073, abs=1e-4)
    assert 226 / (B1.width * B1.beam_depth) == approx(0.0056, abs=5e-5)


@pytest.mark.parametrize(
    ("width", "depth", "fc", "force", "coefficient"),
    [
        (473, 400, 27.55, 438, 0.49),
        (473, 400, 29.14, 441, 0.48),
        (473, 200, 29.30, 447, 0.97),
        (350, 400, 29.85, 489, 0.71),
        (473, 200, 26.00, 339, 0.78),
        (473, 400, 26.30, 428, 0.49),
        (203, 200, 22.45, 106, 0.61),
        (203, 160, 22.45, 120, 0.87),
        (195, 200, 22.45, 110, 0.66),
        (195, 160, 22.45, 106, 0.80),
    ],
)
def test_peak_stresses_of_section_4_by_eq_a_1(width, depth, fc, force, coefficient):
    joint = replace(
        A1, beam_width=width, beam_depth=depth, beam_shear=0, column_steel=force * 1e3 / (0.675 * 500)
    )
    assert joint.shear_stress / math.sqrt(fc) == approx(coefficient, abs=0.005)
