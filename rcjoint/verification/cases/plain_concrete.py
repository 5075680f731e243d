"""Tests of plain concrete, and a panel. A strength must be within 10 % of the test or the tests' range.

Properties that the experimenters did not give have their defaults.
"""

import numpy as np

from rcjoint.model.parts import Gauge, Meshing, Refinement, Solid, Structure, Support
from rcjoint.model.shapes import Box
from rcjoint.verification import blocks
from rcjoint.verification.bench import Bench, capacity
from rcjoint.verification.blocks import along, face
from rcjoint.verification.findings import Check, Series
from rcjoint.verification.panels import SIDE, panel
from rcjoint.verification.registry import Evidence, case

TOLERANCE = 0.10


def _in_range(label: str, lowest: float, highest: float, computed: float, unit: str) -> Check:
    lower, upper = (1 - TOLERANCE) * lowest, (1 + TOLERANCE) * highest
    return Check.between(
        label, float(f"{lower:.3g}"), float(f"{upper:.3g}"), computed, unit, (lowest + highest) / 2
    )


def _slice(x: tuple[float, float], z: tuple[float, float], size: float) -> Box:
    """Plane stress: a slice two bricks thick, of which one is solved."""
    return Box((x[0], -size, z[0]), (x[1], size, z[1]))


@case("notched-beam", "concrete")
def notched_beam(bench: Bench) -> Evidence:
    """A beam of 175 x 50 x 50 mm, notched to half its depth (Grégoire, Rojas-Solano and Pijaudier-Cabot
    2013), in plane stress with 2.5 mm bricks. The tests peaked at 933 to 1,114 N."""
    size, thickness = 2.5, 50.0
    material = blocks.concrete(42.3, modulus=37e3, ft=3.9, fracture_energy=0.1432)
    notch, plate = (-size / 2, size / 2), _slice((-1.5 * size, 1.5 * size), (50.0, 50.0), size)
    mouth = Gauge("mouth", (-size, 0.0, 0.0), (size, 0.0, 0.0))
    structure = Structure(
        solids=(
            Solid("beam", _slice((-87.5, 87.5), (0.0, 50.0), size), material),
            Solid("notch", _slice(notch, (0.0, 25.0), size), None),
        ),
        meshing=Meshing(size, True, (Refinement(_slice((-10.0, 10.0), (20.0, 50.0), size)),)),
        stages=(blocks.push(blocks.pulling(plate, along(2, -1.0)), 0.15, 50),),
        supports=(
            Support("pin", _slice((-66.0, -59.0), (0.0, 0.0), size), ("x", "z"), "pinned"),
            Support("roller", _slice((59.0, 66.0), (0.0, 0.0), size), ("z",), "pinned"),
        ),
        gauges=(mouth,),
    )
    results, scale = bench.solve(structure), thickness / (2 * size)
    yield _in_range("peak load", 933, 1114, scale * capacity(results), "N")
    opening = np.append(0.0, 2 * size * results.history("gauge:mouth"))
    yield Series("rcjoint", opening, np.append(0.0, scale * results.load), ("Mouth opening, mm", "Load, N"))


def _l_panel(bench: Bench, fracture_energy: float) -> tuple[float, Series]:
    """The peak load in kN, and the curve."""
    size, thickness = 12.5, 100.0
    material = blocks.concrete(31.0, modulus=25850, poisson=0.18, ft=2.7, fracture_energy=fracture_energy)
    leg, arm = _slice((0.0, 250.0), (0.0, 250.0), size), _slice((0.0, 500.0), (250.0, 500.0), size)
    plate = _slice((457.5, 482.5), (250.0, 250.0), size)
    structure = Structure(
        solids=(Solid("leg", leg, material), Solid("arm", arm, material)),
        meshing=Meshing(size, True, (Refinement(_slice((0.0, 275.0), (225.0, 325.0), size)),)),
        stages=(blocks.push(blocks.pulling(plate, along(2)), 0.8, 64),),
        supports=(Support("base", face(leg, 2, -1), ("x", "z")),),
    )
    results, scale = bench.solve(structure), thickness / (2 * size) / 1e3
    curve = np.append(0.0, results.displacement), np.append(0.0, scale * results.load)
    label = f"Gf = {fracture_energy:g} N/mm"
    return scale * capacity(results), Series(label, *curve, ("Displacement, mm", "Load, kN"))


@case("l-panel", "concrete")
def l_panel(bench: Bench) -> Evidence:
    """An L of 500 mm, 100 mm thick, that cracks from its inner corner (Winkler 2001), in plane stress with
    12.5 mm bricks. The tests peaked at 6.7 to 7.6 kN. The case is judged with the experimenter's fracture
    energy, 0.065 N/mm. The area under his own curve gives 0.117 N/mm, and later authors use 0.09 to 0.14. An
    input from the test's own curve makes no prediction, so that run is only reported."""
    (stated, stated_curve), (fitted, fitted_curve) = _l_panel(bench, 0.065), _l_panel(bench, 0.117)
    yield _in_range("peak load, Gf as stated", 6.7, 7.6, stated, "kN")
    yield _in_range("peak load, Gf from the test's curve", 6.7, 7.6, fitted, "kN").unjudged()
    yield from (stated_curve, fitted_curve)


@case("pv20", "concrete")
def pv20(bench: Bench) -> Evidence:
    """Vecchio and Collins's panel PV20 in pure shear, with 1.79 % and 0.89 % of steel, as one evenly stressed
    brick of 100 mm."""
    results = bench.solve(panel(19.6, (0.0179, 460.0), (0.0089, 297.0)))
    yield Check.near("shear strength", 4.26, capacity(results) / SIDE**2, TOLERANCE, "MPa")
    curve = np.append(0.0, results.displacement / SIDE), np.append(0.0, results.load / SIDE**2)
    yield Series("rcjoint", *curve, ("Shear strain", "Shear stress, MPa"))
