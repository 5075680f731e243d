"""McLean and Shattarat (2005), "Seismic behavior and retrofit of bridge knee joint systems", WA-RD 601.1.

The report has no worked example, so the values are its equations worked by hand for one knee.
"""

import math

from pytest import approx

from rcjoint.design.equations import knees, stresses
from rcjoint.design.equations.stresses import PSI

JACKET = knees.KneeJacket(
    0.015 * 381 * 483, 276, column_depth=381, embedment=400, beam_depth=450, diameter=696, fy=248
)


def test_thickness_eqs_12_to_26():
    found = {
        12: JACKET.closing(bars_bent_down=False),
        13: JACKET.closing(bars_bent_down=True),
        15: JACKET.opening_beam(),
        18: JACKET.opening_lip(),
        19: JACKET.opening_thrust(),
        22: JACKET.anchorage(cap_at_yield=False),
        23: JACKET.confinement(0.02, 45, 0.15),
        26: JACKET.hooks(5, 16, 276),
    }
    expected = {12: 3.950, 13: 1.975, 15: 1.109, 18: 0.228, 19: 1.024, 22: 0.908, 23: 2.425, 26: 0.127}
    assert found == approx(expected, abs=6e-4)
    assert JACKET.anchorage() == approx(1.098, abs=6e-4)


def test_constants_follow_from_their_derivations():
    overstrength = 1.3 * JACKET.column_steel * 276
    clamping = 0.5 * overstrength * (0.85 - 0.15) * 381 / (0.7 * 400)  # eq. 7
    assert JACKET.closing(bars_bent_down=False) == approx(clamping / (2 * 0.6 * 400 * 248), rel=0.004)
    lip = 0.0625 * overstrength * 381 / (2 * 696)  # eq. 16
    assert JACKET.opening_lip() == approx(lip / (2 * 150 * 248))
    friction = overstrength / (1.4 * 300 * 2 * math.pi * 400)  # eqs. 20 and 21
    assert JACKET.anchorage(cap_at_yield=False) == approx(friction * 0.11 / 0.1137, rel=1e-3)
    restraint = 5 * 1.3 * math.pi * 16**2 * 276 / 120 / (2 * 12 * 16 * 248)  # eqs. 24 and 25
    assert JACKET.hooks(5, 16, 276) == approx(restraint * 705 / 700, rel=1e-3)


def test_jacket_strengths_eqs_27_to_29():
    assert knees.jacket_shear(4.8, 248, 696) == approx(1858.6e3, rel=1e-4)
    assert knees.jacket_torque(4.8, 248, 696) == approx(893.3e6, rel=1e-4)
    assert knees.interaction(0.5, 0.3, 0.4, 2.0) == approx(1.0)


def test_joint_stresses_eqs_1_to_5():
    shear, horizontal = 500e3 / (381 * 483), 100e3 / (450 * 400)
    vertical = knees.vertical_stress(245e3, 483, 381, 450)
    assert (shear, horizontal, vertical) == approx((2.717, 0.556, 0.837), abs=6e-4)
    assert stresses.principal(shear, vertical, horizontal) == approx((2.024, 3.417), abs=6e-4)
    # Eq. 5 as printed, with the sum under the root, is Mohr's circle with both stresses in one direction.
    assert stresses.principal(shear, vertical + horizontal).tension == approx(2.109, abs=6e-4)


def test_fema_273_limit_eq_2():
    assert [knees.fema_shear_limit(36, ratio) for ratio in (0.002, 0.003)] == approx([2, 4], rel=0.004)


def test_cracking_torque_eq_6():
    torque = knees.cracking_torque(19 * 25.4, 15 * 25.4, 4000 * PSI, 0.01)
    assert torque == approx(49.97e6, rel=3e-4)
    assert torque == approx(6 * (15**2 + 10) * 19 * 4000 ** (1 / 3) * 1.04 * 112.985, rel=3e-4)
