import pytest

from rcjoint.model import Model, load
from rcjoint.model.materials import Concrete, Steel


# fib Model Code 2010, clause 5.1: C20, C30 and C60.
@pytest.mark.parametrize(
    ("fcm", "ft", "modulus", "fracture_energy", "peak_strain"),
    [(28, 2.21, 30303, 0.1330, 0.0021), (38, 2.90, 33551, 0.1405, 0.0023), (68, 4.35, 40733, 0.1560, 0.0027)],
)
def test_concrete_defaults_are_the_model_codes(fcm, ft, modulus, fracture_energy, peak_strain):
    concrete = Concrete(fc=fcm).properties("concrete")
    found = (concrete.ft, concrete.modulus, concrete.fracture_energy, concrete.peak_strain)
    assert found == pytest.approx((ft, modulus, fracture_energy, peak_strain), rel=2e-3)
    assert concrete.crushing_energy == pytest.approx(250 * fracture_energy, rel=2e-3)


def test_a_soft_concrete_still_peaks_beyond_its_elastic_strain():
    assert Concrete(fc=60, modulus=15000).properties("").peak_strain > 60 / 15000


def test_steel_without_a_plateau_hardens_from_yield():
    assert Steel(fy=500, hardening_strain=0).properties("").hardening_strain == 500 / 200e3


def test_only_what_was_left_out_is_reported_and_in_the_models_units():
    defaults = {each.key: each for each in load("peer-a2", {"concrete.modulus": None}).defaults()}
    assert "concrete.ft" not in defaults
    assert defaults["concrete.modulus"].value == pytest.approx(
        21500 * (3.8128) ** (1 / 3) / 6.894757, rel=1e-4
    )
    assert str(defaults["concrete.modulus"]).endswith("ksi (fib Model Code 2010)")


@pytest.mark.parametrize(
    "text",
    [
        "0,0\n0.001,25\n0.0025,35\n0.004,20\n",
        "Cylinder 3\n\nStress (kPa);Strain (%)\n0;0\n25000;0,1\n35000;0,25\n20000;0,4\n",
        "time,strain,stress_MPa\n0,0,0\n1,-0.001,-25\n2,-0.0025,-35\n3,-0.004,-20\n",
    ],
)
def test_a_measured_curve_is_read_and_travels_with_the_model(tmp_path, text):
    (tmp_path / "curve.csv").write_text(text)
    stored = load("column", {"concrete.curve": tmp_path / "curve.csv"}).to_json()
    (tmp_path / "curve.csv").unlink()
    concrete = Model.from_json(stored).structure().solids[0].material
    assert sum(concrete.curve, ()) == pytest.approx((0, 0, 0.001, 25, 0.0025, 35, 0.004, 20))
    assert concrete.peak_strain == pytest.approx(0.0025)


@pytest.mark.parametrize(
    ("curve", "cause"),
    [
        ([[0, 0], [0.002, 5000], [0.004, 3000]], "but fc is 35 MPa"),
        ([[0, 0], [0.2, 35], [0.4, 20]], "strain (%)"),
        ([[0, 0], [0.002, 35], [0.001, 20]], "rising strain"),
    ],
)
def test_an_implausible_curve_is_refused(refusal, curve, cause):
    assert cause in refusal("column", {"concrete.curve": curve})
