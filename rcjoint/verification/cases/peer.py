"""The six tee joints of Naito, Moehle and Mosalam (2001), PEER Report 2001/08. Kips and inches."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from rcjoint.post.results import Results
from rcjoint.verification.bench import Bench
from rcjoint.verification.findings import Check, Series
from rcjoint.verification.registry import Evidence, register

AT_YIELD, AT_PEAK = "load at the test's first yield", "load at the test's peak"
SLIP_SHARE = "slip's share of the yield displacement"


@dataclass(frozen=True)
class Measured:
    """The report's tables 6-1, 6-2, 7-9 and 7-11."""

    yield_load: float
    yield_displacement: float
    peak_load: float
    peak_displacement: float


MEASURED = {
    "peer-a1": Measured(71.5, 1.3, 110.4, 7.82),
    "peer-a2": Measured(77.0, 1.4, 109.2, 7.60),
    "peer-a3": Measured(91.2, 1.6, 116.5, 7.67),
    "peer-a4": Measured(89.0, 1.4, 113.6, 7.76),
    "peer-b1": Measured(86.4, 1.56, 129.1, 4.40),
    "peer-b2": Measured(84.0, 1.46, 127.6, 4.40),
}


def curve_of(results: Results, label: str) -> Series:
    """The load-displacement curve from the origin, in the model's units."""
    curve, unit = results.curve, results.unit_system.label
    axes = (f"Displacement, {unit('length')}", f"Load, {unit('force')}")
    return Series(label, np.append(0.0, curve.displacement), np.append(0.0, curve.load), axes)


def pushed_joint(name: str, bench: Bench) -> Evidence:
    test, results = MEASURED[name], bench.run(name)
    yield curve_of(results, name)
    yield Check.near(AT_YIELD, test.yield_load, results.curve.load_at(test.yield_displacement), 0.12, "kip")
    yield Check.near(AT_PEAK, test.peak_load, results.curve.load_at(test.peak_displacement), 0.08, "kip")
    if name.startswith("peer-a"):
        slip = math.nan
        if "part:slip" in results.measures and results.curve.displacement.max() >= test.yield_displacement:
            slip = results.measures.at("part:slip", test.yield_displacement)
        yield Check.between(SLIP_SHARE, 15, 35, 100 * slip / test.yield_displacement, "%", expected=25)


for _name in MEASURED:
    register(
        _name,
        "joints",
        f"Joint {_name[-2:].upper()} of the PEER study, as bundled.",
        partial(pushed_joint, _name),
    )
