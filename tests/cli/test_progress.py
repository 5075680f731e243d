from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest
from numba.core import event

import rcjoint
from rcjoint.cli import progress
from rcjoint.cli.progress import RunProgress, TimeLeft
from rcjoint.support.compiler import Compiled


def forecasts(seconds, done=0.0):
    """What is shown after steps that take these times, and what is truly left."""
    left, ends = TimeLeft(), np.cumsum(seconds)
    shares = np.linspace(done, 1, len(ends) + 1)[1:]
    return [left.after(*each) for each in zip(shares, ends, strict=True)], ends[-1] - ends


@pytest.mark.parametrize("done", [0.0, 0.6], ids=["new", "resumed"])
def test_the_time_left_ignores_a_slow_start(done):
    shown, true = forecasts([60.0, 30.0] + [1.0] * 38, done)
    assert shown[:4] == [None] * 4
    assert shown[4:] == pytest.approx(true[4:])


def test_compiling_is_announced_once(prism_model, capsys):
    with RunProgress(prism_model.unit_system):
        for _ in range(2):
            with event.trigger_event("numba:compile", {"dispatcher": Mock(Compiled)}):
                pass
    assert capsys.readouterr().err.count("Compiling the solver") == 1


def test_the_time_left_is_steady_through_cycles():
    shown, true = forecasts(([0.1] * 10 + [2.0] * 10) * 12)
    ratios = np.array(shown[60:220]) / true[60:220]
    assert 0.5 < ratios.min() < ratios.max() < 1.5


def test_a_run_shows_the_time_left_until_it_ends(monkeypatch, capsys):
    clock = iter(range(0, 1000, 30))
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    bar = RunProgress(rcjoint.load("custom").unit_system)
    for step in range(1, 11):
        bar.advance(SimpleNamespace(progress=step / 10, displacement=1.0, load=1.0))
    lines = capsys.readouterr().err.splitlines()
    assert lines[7].endswith(", about 60 s left")
    assert "left" not in lines[0] + lines[-1]
