"""Events, the bilinear fit and the mechanism, of imposed curves and fields."""

import numpy as np
import pytest

from rcjoint import InputError
from rcjoint.post.report.tables import headline_figures

PLASTIC = [(5.0, 50e3), (10.0, 100e3), (20.0, 100e3), (40.0, 100e3)]
YIELDING = {"bar_strain:main": [0.00125, 0.0025, 0.01, 0.02]}


def test_first_yield_is_interpolated_and_has_its_drift(tee, imposed):
    strains = {"bar_strain:main": [0.002, 0.003, 0.01, 0.02]}
    events = imposed(tee(), curve=PLASTIC, histories=strains).events()
    event = events.get("first_yield")
    assert (event.step, event.displacement, event.load) == pytest.approx((1, 7.5, 75e3))
    assert event.drift == pytest.approx(100 * 7.5 / 1600)
    assert events.get("yield:main").displacement == 7.5
    assert events.get("spalling") is None


def test_cracks_and_spalling_are_found_where_and_when_they_are_imposed(tee, imposed):
    states = [
        {"crack_width": 0.01},
        {"crack_width": lambda x, y, z: 0.2 * (z > -100) * (abs(x) < 200)},
        {"crack_width": lambda x, y, z: 0.2 * (abs(x) < 200), "strain": (0, 0, -0.003, 0, 0, 0)},
        {"strain": (0, 0, -0.005, 0, 0, 0), "bar_damage": 1.0},
    ]
    events = imposed(tee(), *states, curve=PLASTIC).events()
    found = {event.name: event.displacement for event in events if event.name != "peak"}
    assert found == pytest.approx({"column_crack": 10, "joint_crack": 20, "spalling": 30, "bar_fracture": 40})


@pytest.mark.parametrize("sign", [1, -1])
def test_an_elastic_plastic_curve_is_its_own_bilinear_fit(tee, imposed, sign):
    events = imposed(tee(), curve=sign * np.array(PLASTIC), histories=YIELDING).events()
    fit = events.bilinear
    assert (fit.yield_displacement, fit.yield_load, fit.ductility) == pytest.approx(
        (10 * sign, 100e3 * sign, 4)
    )
    assert "ductility at least 4.0" in events.describe()


def test_the_stiffness_before_cracking_does_not_lift_the_fit_above_the_curve(tee, imposed):
    fit = imposed(tee(), curve=[(2.0, 60e3), *PLASTIC[1:]], histories=YIELDING).events().bilinear
    assert fit.yield_load == pytest.approx(100e3)


def test_ductility_ends_where_a_fifth_of_the_strength_is_lost(tee, imposed):
    curve = [*PLASTIC[:3], (40.0, 60e3)]
    events = imposed(tee(), curve=curve, histories=YIELDING, status="failed").events()
    fit, loss = events.bilinear, events.get("strength_loss")
    assert (loss.displacement, loss.load, fit.ultimate_displacement) == pytest.approx((30, 80e3, 30))
    assert not fit.lower_bound
    assert fit.stiffness == pytest.approx(10e3)
    assert fit.yield_load * (30 - fit.yield_displacement / 2) == pytest.approx(500e3 + 1000e3 + 900e3)


def test_strength_lost_in_repeated_cycles_ends_the_ductility(tee, imposed):
    curve = [*PLASTIC, (-40.0, -90e3), (40.0, 70e3), (0.0, 0.0)]
    events = imposed(
        tee(), curve=curve, histories={"bar_strain:main": [*YIELDING["bar_strain:main"], 0, 0, 0]}
    ).events()
    assert events.get("strength_loss").step == 5
    assert not events.bilinear.lower_bound


def test_a_collapse_without_a_fall_in_load_ends_the_ductility(tee, imposed):
    curve = [*PLASTIC[:3], (40.0, 101e3)]
    going, collapsed = (
        imposed(tee(), curve=curve, histories=YIELDING, status=each) for each in ("completed", "failed")
    )
    assert "at least" in str(going.events()) and "still rising" in str(going.events())
    assert "at least" not in str(collapsed.events()) and collapsed.events().get("peak").label == "Peak load"
    assert headline_figures(collapsed)[-1].remark == "failure at 40 mm"


def test_a_stopped_run_has_no_peak(tee, imposed):
    events = imposed(tee(), {}, curve=PLASTIC, status="stopped").events()
    assert events.get("peak") is None
    assert events.describe().startswith("Mechanism so far")


def bent(x, y, z):
    return 7.8e-6 * np.maximum(z, 0) ** 2 / 2, 0.0, -7.8e-6 * np.maximum(z, 0) * x


@pytest.mark.parametrize(
    ("state", "strain", "mechanism"),
    [
        ({"displacement": bent}, 0.001, "none"),
        ({"displacement": bent}, 0.01, "column_hinge"),
        ({"displacement": lambda x, y, z: (np.maximum(z, 0) / 160, 0.0, 0.0)}, 0.01, "column_shear"),
        ({"displacement": lambda x, y, z: (0.02 * np.clip(z, -400, 0), 0.0, 0.0)}, 0.001, "joint_shear"),
        ({"bar_slip": lambda x, y, z: 1.6 * (x < 0)}, 0.001, "pull_out"),
    ],
)
def test_the_mechanism_is_the_one_imposed(tee, imposed, state, strain, mechanism):
    found = imposed(tee(), state, histories={"bar_strain:main": [strain]}).events().mechanism
    assert found.name == mechanism
    assert f"column bars {strain / 0.0025:g}" in " ".join(found.evidence)


def test_a_step_is_chosen_by_drift_or_displacement_within_the_run(tee, imposed):
    results = imposed(tee(), {}, {}, {}, {}, curve=PLASTIC)
    assert (results.step_at(displacement=18), results.step_at(drift=0.6), results.step_at()) == (2, 1, 3)
    with pytest.raises(InputError, match=r"did not reach a drift of 3 %: it covers 0 to 2\.5 %"):
        results.step_at(drift=3)
    with pytest.raises(InputError, match="only one of"):
        results.step_at(drift=1, displacement=1)
