"""The search for the least steel, on responses whose answer is known."""

import math

import pytest

from rcjoint.study.search import Search, Trial, conclude, next_levels

SEARCH = Search(key="share", between=(0, 1), measure="crack_width", at_most=1)


def search(margin):
    levels, steps = SEARCH.levels, next_levels(len(SEARCH.levels))
    wanted = next(steps)
    try:
        while True:
            found = [margin(levels[index]) for index in wanted]
            wanted = steps.send([each if isinstance(each, Trial) else Trial(each) for each in found])
    except StopIteration as end:
        return conclude("", "share", levels, end.value, "the limit", dict.fromkeys(end.value, "a value"))


RESPONSES = {
    "straight": lambda x: x,
    "levelling off": lambda x: 1 - math.exp(-6 * x),
    "steepening": lambda x: x**5,
}


@pytest.mark.parametrize("response", RESPONSES.values(), ids=RESPONSES)
def test_it_finds_the_least_level_in_few_runs(response):
    findings = [search(lambda x, at=at: response(x) - response(at - 0.01)) for at in SEARCH.levels[1:]]
    assert [finding.least for finding in findings] == SEARCH.levels[1:]
    assert all(finding.monotonic and finding.runs <= SEARCH.most_runs == 8 for finding in findings)


def test_a_straight_response_takes_fewer_runs_than_bisection():
    assert search(lambda x: x - 0.42).runs == 4


def test_a_joint_that_fails_early_does_not_meet_the_limit():
    finding = search(lambda x: math.nan if x < 0.33 else 1.0)
    assert (finding.least, "not certain" in finding.text) == (0.35, False)


def test_it_says_when_no_steel_is_needed_and_when_none_will_do():
    assert "already gives" in search(lambda x: 1 + x).text
    finding = search(lambda x: x - 2)
    assert (finding.least, finding.runs) == (None, 3)
    assert "cannot be met" in finding.text and "nearest was share = 1" in finding.text


def test_it_says_when_more_steel_does_worse():
    finding = search(lambda x: 0.05 - (x - 0.5) ** 2)
    assert (finding.least, finding.monotonic) == (0.3, False)
    assert "not monotonic" in finding.text


def test_a_stopped_run_is_never_taken_for_an_answer():
    finding = search(lambda x: Trial(math.nan, conclusive=False) if x == 0.45 else x - 0.42)
    assert finding.least == 0.5
    assert "Nothing is known at 0.45" in finding.text


def test_whole_steps_give_whole_levels_and_reach_the_end():
    levels = Search(key="count", between=(0, 10), step=4, measure="load", at_least=1).levels
    assert levels == [0, 4, 8, 10]
    assert all(isinstance(level, int) for level in levels)
