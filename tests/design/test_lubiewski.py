"""Lubiewski, Silva and Chen (2006), "Seismic retrofit of CISS pile bent cap connections", CIES 06-64."""

import math

import pytest
from pytest import approx

from rcjoint.design.equations import columns, stresses
from rcjoint.design.equations import external_strut as rules

ROOT, FORCE = math.sqrt(34.5), 9832.8 * 519
WIDTH = stresses.spread_width(584, 584, 1055, circular=True)
AXIAL_STRESS = rules.axial_stress(710e3, 584, 1055)


def test_sizing_eqs_3_2_to_3_4():
    assert rules.cap_moment(990) == approx(1100)
    assert rules.WIDTH * 584 == 876
    assert rules.WIDTH * 610 == 915
    assert rules.embedment(32, 414, 34.5) == approx(676.6, abs=0.06)
    assert rules.embedment(32, 519, 34.5) == approx(848, abs=0.5)


def test_shell_as_a_spiral_section_3_1_1():
    assert [columns.shell_hoop_ratio(13, 584, gap) for gap in (51, 13)] == approx([0.0227, 0.0890], abs=5e-5)


@pytest.mark.parametrize(
    ("moment", "printed", "exact"),
    [
        (1414e6, (1974, 4.09, 4.5, 3.7, 0.13, 0.63), (1974.9, 4.094, 4.522, 3.707, 0.131, 0.631)),
        (1588e6, (2218, 4.60, 5.02, 4.21, 0.15, 0.72), (2217.9, 4.598, 5.024, 4.209, 0.146, 0.717)),
    ],
)
def test_joint_stresses_sections_3_3_1_and_5_3(moment, printed, exact):
    assert approx((826, 0.815), rel=5e-4) == (WIDTH, AXIAL_STRESS)
    shear = stresses.shear_from_moment(moment, rules.LEVER * 895, 584, WIDTH)
    tension, compression = stresses.principal(shear, AXIAL_STRESS)
    found = (shear * WIDTH * 584 / 1e3, shear, compression, tension, compression / 34.5, tension / ROOT)
    assert found == approx(exact, rel=3e-4, abs=6e-4)
    assert found == approx(printed, rel=6e-3, abs=5e-3)


@pytest.mark.parametrize(
    ("load", "shear", "printed", "by_eq_3_10"),
    [
        (421, 2.65, 0.39, 0.50),
        (442, 2.78, 0.41, 0.53),
        (440, 2.77, 0.41, 0.52),
        (460, 2.90, 0.43, 0.55),
        (555, 3.50, 0.53, 0.68),
        (570, 3.59, 0.55, 0.70),
    ],
)
def test_table_11_1_takes_the_full_depth_as_lever(load, shear, printed, by_eq_3_10):
    found = stresses.shear_from_moment(load * 1e3 * 2720, 895, 584, WIDTH)
    assert found == approx(shear, abs=0.006)
    assert stresses.principal(found, 0.82).tension / ROOT == approx(printed, abs=0.006)
    assert stresses.principal(found / rules.LEVER, 0.82).tension / ROOT == approx(by_eq_3_10, abs=0.006)


@pytest.mark.parametrize(
    ("share", "stress", "printed", "exact", "bar", "count"),
    [
        (rules.FAR_BARS, 493, 1759, 1759.7, 284, 7),
        (rules.NEAR_BARS, 493, 1552, 1552.7, 284, 6),
        (rules.INNER_STIRRUPS, 506, 958, 958.1, 129, 8),
        (rules.OUTER_STIRRUPS, 506, 1261, 1260.7, 129, 10),
        (rules.CLAMPING, rules.TIE_STRAIN * 188_900, 4142, 4142.4, 199, 21),
    ],
)
def test_joint_steel_eqs_3_13_to_3_18(share, stress, printed, exact, bar, count):
    area = rules.steel(share, FORCE, stress)
    assert area == approx(exact, abs=0.06)
    assert area == approx(printed, abs=1)
    assert math.ceil(area / bar) == count


def test_clamping_pressure_eq_3_17():
    assert rules.clamping_pressure(FORCE, 584, 895) == approx(3.21, abs=0.005)
    assert rules.steel(rules.CLAMPING, 9832.8 * 671, rules.TIE_STRAIN * 188_900) == approx(5356, abs=1)


def test_steel_grows_between_the_thresholds_eqs_3_6_and_3_7():
    assert [rules.steel_share(ratio) for ratio in (0.2, 0.29, 0.355, 0.42, 0.6)] == approx([0, 0, 0.5, 1, 1])


def test_backbone_eq_11_1():
    unconfined = [
        rules.backbone(turn, confined=False) for turn in (0.00015, 0.000151, 0.0007, 0.000701, 0.01, 0.02)
    ]
    assert unconfined == approx([0.292, 0.292, 0.417, 0.417, 0, 0], abs=5e-4)
    assert [rules.backbone(turn, confined=True) for turn in (0.00162, 0.01)] == approx(
        [0.626, 0.625], abs=5e-4
    )


def test_joint_moment_eqs_11_2_and_11_3():
    cap = {"fc": 34.5, "axial": 710e3, "cap_width": 1054, "cap_depth": 895}
    assert [rules.joint_moment(ratio, **cap) / 1e6 for ratio in (0.29, 0.42, 0.625)] == approx(
        [1105, 1523, 2177], abs=0.6
    )
    assert rules.cyclic_factor(0.0001, 3, "two pieces") == 1
    assert rules.cyclic_factor(0.002, 2, "two pieces") == approx(0.97**2)
    assert rules.cyclic_factor(0.002, 2, "one piece") == approx(0.99**2)


def test_hinge_length_and_yield_displacement_eq_7_4():
    assert columns.hinge_length(2720, columns.strain_penetration(519, 32)) == approx(583, abs=0.5)
    assert columns.bilinear_yield((28.86 + 24.66) / 2, 290, 413) == approx(38.11, abs=0.005)


def test_acceptance_eq_12_2():
    cap = {"fc": 34.5, "axial_stress": 0.82, "cap_width": 1054}
    assert rules.cap_depth(1414e6, rules.ALLOWED_TENSION["one piece"], **cap) == approx(953, abs=0.6)
    assert rules.cap_depth(1588e6, rules.ALLOWED_TENSION["post-tensioned"], **cap) == approx(904, abs=0.6)


@pytest.mark.parametrize(
    ("detail", "ductilities"),
    [("two pieces", [4, 6, 4, 2]), ("one piece", [8, 6, 6, 2]), ("post-tensioned", [8, 6, 4, 2])],
)
def test_ductility_tables_12_1_and_12_2(detail, ductilities):
    assert [rules.allowed_ductility(detail, cycles) for cycles in (None, 2, 3, 5)] == ductilities
