"""A search's limits, and its answer on the finer mesh."""

import csv
import math

import pytest

import rcjoint
from rcjoint import InputError, Study
from rcjoint.study import readings
from rcjoint.study.least_steel import LeastSteel, run_searches
from rcjoint.study.plan import Planner
from rcjoint.study.session import Reading

RANGE = {"key": "joint.vertical.share", "between": [0, 0.5], "step": 0.05}
WIDTH = {"measure": "joint_crack_width", "at_most": "0.08 in"}


class Imposed:
    """Stands in for the session that solves: `response(share, refined)` gives the measures, or a status."""

    def __init__(self, response):
        self.response = response

    def prepare(self, planned):
        pass

    solve = prepare

    def reading(self, planned):
        given = self.response(planned.variant.changes[RANGE["key"]], planned.variant.name.endswith("refined"))
        if isinstance(given, str):
            return Reading(given, "", dict.fromkeys((*readings.STANDARD, WIDTH["measure"]), math.nan))
        given = given if isinstance(given, dict) else {"joint_crack_width": given}
        return Reading("completed", "", {readings.DAMAGE: 1} | given)


@pytest.fixture
def search(tmp_path, monkeypatch):
    monkeypatch.setattr("rcjoint.study.plan.finer", lambda model: model)

    # The responses are imposed, so no time need go on fitting each variant's bars or finding its symmetry.
    model = rcjoint.load("peer-a2", {"joint.step_aside": False, "mesh.symmetry": False})

    def find(response, limits=WIDTH):
        study = Study(model, search=RANGE | limits)
        searching = LeastSteel(study, study.tables.search, study.variants()[0], Planner(study, tmp_path, []))
        run_searches([searching], Imposed(response))
        return searching.finding

    return find


def stepped(first, refined):
    return lambda share, fine: 0.04 if share >= (refined if fine else first) else 0.16


def test_an_answer_that_holds_on_the_finer_mesh_is_confirmed(search):
    finding = search(stepped(0.2, 0.2))
    assert (finding.least, finding.least_refined, finding.confirmed, finding.close) == (0.2, 0.2, True, False)


@pytest.mark.parametrize(("first", "refined"), [(0.35, 0.1), (0.1, 0.45), (0, 0.05), (0.5, 0)])
def test_an_answer_that_moves_is_followed_and_given_as_a_range(search, first, refined):
    finding, (low, high) = search(stepped(first, refined)), sorted((first, refined))
    assert (finding.least, finding.least_refined, finding.confirmed) == (first, refined, False)
    assert f"between joint.vertical.share = {low} and {high}. To be safe, take {high}." in finding.text


@pytest.mark.parametrize(("first", "refined"), [(0.3, 9), (9, 0)])
def test_a_limit_that_only_one_mesh_meets_leaves_the_range_open(search, first, refined):
    finding = search(stepped(first, refined))
    assert f"= {min(first, refined)} and more than the range searched" in finding.text


def test_a_level_that_misses_the_limit_on_one_mesh_is_not_called_safe(search):
    finding = search(lambda share, fine: 0.04 if (share == 0.15 if fine else share >= 0.2) else 0.16)
    assert (finding.confirmed, "To be safe" in finding.text, "0.2 (0.16 in) does not" in finding.text) == (
        False,
        False,
        True,
    )


def test_values_on_either_side_of_the_limit_are_not_separated_in_silence(search):
    finding = search(lambda share, _: 0.0804 - 0.026 * (share - 0.3))
    assert (finding.least, finding.confirmed, finding.close) == (0.35, True, True)
    warning = finding.text.partition("close call")[2]
    assert "0.0791 in" in warning and "0.0804 in" in warning
    assert "0.08002 in" in search(lambda share, _: 0.08002 if share < 0.2 else 0.01).text
    assert search(lambda share, _: 0.0804 - 0.026 * (share - 0.3), WIDTH | {"refine": False}).close


def test_a_value_that_refining_moves_most_of_the_way_to_the_limit_is_close(search):
    assert search(lambda share, fine: (0.07 if fine else 0.05) if share >= 0.2 else 0.16).close


def test_a_refined_run_that_stops_or_is_refused_leaves_the_first_answer_unconfirmed(search, monkeypatch):
    finding = search(lambda share, fine: "stopped" if fine else stepped(0.2, 0.2)(share, fine))
    assert (finding.least, finding.least_refined, finding.confirmed) == (0.2, None, None)
    assert "could not confirm" in finding.text
    monkeypatch.undo()
    monkeypatch.setenv("RCJOINT_MAX_BRICKS", "10")
    finding = search(stepped(0.2, 0.2))
    assert (finding.least, finding.confirmed, "RCJOINT_MAX_BRICKS" in finding.text) == (0.2, None, True)


def test_several_limits_must_all_be_met(search):
    limits = WIDTH | {"limits": [{"measure": "peak_load", "at_least": "445 kN"}]}
    finding = search(
        lambda share, _: {"joint_crack_width": 0.1 - share / 6, "peak_load": 72 + 100 * share}, limits
    )
    assert (finding.least, "0.25 (peak_load 97 kip)" in finding.text) == (0.3, True)


def signs(width=0.0, bars=0.0, state=1):
    found = {"crack_width": width, "shear_strain": 0.001, "bar_yield": bars, "bar_ultimate": bars / 50}
    return {f"joint_damage:{sign}": value for sign, value in found.items()} | {readings.DAMAGE: state}


@pytest.mark.parametrize(("damage", "least"), [("Cosmetic", 0.4), ("needs injection", 0.15)])
def test_a_damage_state_stands_for_the_limits_of_those_above_it(search, damage, least):
    def response(share, _):
        return signs(width=0.13 if share < 0.15 else 0.03 if share < 0.25 else 0.01, bars=1.38 - share)

    assert search(response, {"damage": damage}).least == least


def test_a_joint_that_lost_its_strength_meets_no_damage_state(search):
    finding = search(lambda share, _: signs(state=3 if share < 0.2 else 1), {"damage": "needs-injection"})
    assert (finding.least, "lost its strength" in finding.text) == (0.2, True)


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({}, "search: has no limit"),
        ({"at_most": 1}, "search.measure: is missing"),
        ({"damage": "joint failure"}, "search.damage: is the worst state allowed"),
        ({"damage": "slight"}, "search.damage: .*cosmetic"),
        ({"limits": [{"measure": "load"}]}, "search.limits.0: needs either"),
        ({"limits": [{"measure": "lode", "at_most": 1}]}, "search.limits.0.measure: .*load"),
        ({"limits": {"measure": "load", "at_most": "1 mm"}}, "search.limits.0.at_most: "),
        ({"measure": "largest:peak_load", "at_most": 1}, "has one value for a run"),
    ],
)
def test_a_mistaken_limit_is_named(tmp_path, limits, message):
    with pytest.raises(InputError, match=message):
        rcjoint.run_study(Study("peer-a2", search=RANGE | limits), tmp_path)


@pytest.mark.filterwarnings("ignore::rcjoint.ModelWarning")
def test_a_search_under_cycles_holds_every_cycle_to_the_limit_and_keeps_its_refined_runs(
    prism_model, tmp_path
):
    model = prism_model.with_overrides({"loading.cycles": {"displacements": [0.1], "repeats": 2}})
    search = {"key": "concrete.fc", "between": [4, 5], "step": 1, "measure": "bar_strain:main", "at_most": 1}
    results = rcjoint.run_study(Study(model, search=search), tmp_path, workers=1, pictures=False)
    (finding,), (refined,) = results.findings, results.refined_rows
    assert (finding.least, finding.confirmed, "in all cycles" in finding.text) == (4, True, True)
    run = results.rows[0].results()
    assert results["largest:bar_strain:main"][0] == run.measures["bar_strain:main"].extreme
    assert refined.results().summary.elements > run.summary.elements
    (row,) = csv.DictReader((tmp_path / "refined.csv").read_text().splitlines())
    assert row["variant"] == "concrete.fc=4, refined"
    assert rcjoint.run_study(Study(model, search=search), tmp_path, pictures=False).solved == 0
