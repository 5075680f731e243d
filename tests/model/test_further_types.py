"""Knees, footings, frame joints, openings and retrofits, against statics and the drawn dimensions."""

import math

import numpy as np
import pytest

from rcjoint.mesh import build_mesh
from rcjoint.mesh.hexahedron import volumes
from rcjoint.model import load
from rcjoint.model.cages.voids import outside
from rcjoint.model.parts import Bar
from rcjoint.model.shapes import Box
from rcjoint.running.run import run
from rcjoint.support.errors import InputError

PILES = {"ground": None, "piles": {"count_x": 2, "count_y": 3, "width": 100, "modulus": 20}}


def groups(structure):
    return {group.name: group for group in structure.bar_groups}


def solid_volumes(structure):
    mesh = build_mesh(structure)
    sums = np.bincount(mesh.solid, volumes(mesh.nodes[mesh.bricks]), len(structure.solids))
    return {s.name: total * (2 if mesh.half else 1) for s, total in zip(structure.solids, sums, strict=True)}


def nudged(name, size, target=0.5, **overrides):
    """One small step on a coarse mesh."""
    keys = {key.replace("__", "."): value for key, value in overrides.items()}
    keys["mechanics.shrinkage"] = False  # its stresses would swamp those of so small a step
    results = run(load(name, {"mesh.size": size, "loading.target": target, "loading.steps": 1, **keys}))
    assert results.outcome.status == "completed"
    return results


def reaction(results, key):
    return results.history(f"reaction:{key}")


def test_lubiewskis_retrofit_has_the_reported_sizes():
    structure = load("lubiewski-1").structure()
    volume, bars = solid_volumes(structure), groups(structure)
    assert np.subtract(structure.layout.joint.upper, structure.layout.joint.lower) == pytest.approx(
        (584, 1054, 895)
    )
    assert structure.layout.drift_length == 2718
    assert volume["jacket"] + math.pi * 292**2 * 152 == pytest.approx(
        volume["beam"] * (1054 * 895 / 737 / 743 - 1)
    )
    assert len(bars["column bars"].bars) == 12
    assert {bar.points[0][2] for bar in bars["column bars"].bars} == {-790}
    assert not any(-152 < z < 51 for bar in bars["cut column bars"].bars for *_, z in bar.points)
    assert len(bars["jacket joint stirrups"].bars) == 2 * 3


@pytest.mark.parametrize(("name", "ratio"), [("lubiewski-1", 0.0227), ("lubiewski-3", 0.0890)])
def test_the_gap_is_confined_as_by_the_equivalent_spiral(name, ratio):
    gap = load(name).structure().confined_zones[-1]
    assert gap.pressure == pytest.approx(ratio * 345 / 2, rel=2e-3)


def test_ties_are_whole_or_in_two_pieces():
    broken, whole = (
        groups(load(name).structure())["added ties"].bars for name in ("lubiewski-1", "lubiewski-2")
    )
    assert len(broken) == 2 * len(whole) == 40
    assert min(abs(y) for bar in broken for _, y, _ in bar.points) == pytest.approx(50)


def test_a_jacket_cast_under_load_starts_free_of_stress_on_a_prestressed_cap():
    tendons = {"count": 4, "size": 20, "prestress": 300}
    results = nudged(
        "lubiewski-3", 300, 1e-4, retrofit__jacket__cast="after-gravity", retrofit__tendons=tendons
    )
    structure, mesh = results.structure, results.mesh
    assert [stage.name for stage in structure.stages] == ["prestress", "gravity", "push"]
    stress = np.abs(results.fields().stress).reshape(len(mesh.bricks), -1).max(axis=1)
    in_jacket = mesh.solid == [solid.name for solid in structure.solids].index("jacket")
    assert stress[in_jacket].max() < 0.02 * stress.max()


def test_an_opening_takes_out_its_concrete_and_stops_the_bars_at_their_cover():
    solid, pierced = (load(name).structure() for name in ("timosidis-a1", "timosidis-a3"))
    assert solid_volumes(solid)["beam"] - solid_volumes(pierced)["beam"] == pytest.approx(200 * 150 * 540)
    tips = sorted(bar.points[0][2] for bar in groups(pierced)["column bars"].bars)
    assert tips == pytest.approx([-360] * 6 + [-180] * 8)


def test_a_box_girder_is_hollow_between_its_diaphragms():
    hollow = {"flange": 60, "web": 70, "cells": 2, "diaphragm": 500}
    solid, box = (load("timosidis-a1", keys).structure() for keys in ({}, {"beam.hollow": hollow}))
    cells = (540 - 3 * 70) * (400 - 2 * 60) * (2400 - 500)
    assert solid_volumes(solid)["beam"] - solid_volumes(box)["beam"] == pytest.approx(cells)


def test_moved_joint_steel_lies_beside_the_column():
    bars = groups(load("timosidis-a1", {"joint.vertical.moved_share": 0.4}).structure())[
        "joint vertical bars"
    ].bars
    x = np.abs([bar.points[0][0] for bar in bars])
    assert (np.sum(x < 175), np.sum((x > 175) & (x < 175 + 200))) == (12, 8)


def test_a_hoop_cut_by_a_box_stays_one_piece():
    hoop = Bar(((0, 0, 0), (4, 0, 0), (4, 4, 0), (0, 4, 0), (0, 0, 0)))
    (piece,) = outside(hoop, Box((3, 1, -1), (5, 2, 1)))
    assert piece.points == ((4, 2, 0), (4, 4, 0), (0, 4, 0), (0, 0, 0), (4, 0, 0), (4, 1, 0))


def test_a_footing_rocks_at_the_load_that_statics_gives():
    results = nudged("timosidis-b1", 75, 40, loading__axial_load=5000, loading__steps=4)
    assert 0.9 < results.load[-1] / (5000 * 400 / 950) <= 1.001


def test_piles_carry_the_overturning_moment_alike_in_a_half_and_a_whole_model():
    half, whole = (nudged("timosidis-b1", 75, mesh__symmetry=flag, **PILES) for flag in (True, False))
    assert half.load[-1] == pytest.approx(whole.load[-1], rel=2e-3)
    forces = np.array([reaction(half, f"pile {n}:z")[-1] for n in range(6)])
    assert forces.sum() == pytest.approx(44.8e3, rel=2e-3)
    assert (forces[3:].sum() - forces[:3].sum()) * 300 == pytest.approx(half.load[-1] * 950, rel=0.03)


def test_a_knee_loaded_out_of_plane_is_a_whole_model_pushed_along_y():
    results = nudged("knee-jacketed", 200, direction="out-of-plane", loading__p_delta=False)
    assert not results.mesh.half
    assert reaction(results, "anchor:y")[-1] == pytest.approx(-results.load[-1], rel=0.05)


@pytest.mark.parametrize(
    ("name", "loaded_at", "support", "lever"),
    [
        ("exterior", "column-top", "right roller:z", 3000 / 2000),
        ("interior", "column-top", "right roller:z", 3000 / 4000),
        ("exterior", "beam-tips", "top:x", 2000 / 3000),
        ("interior", "beam-tips", "top:x", 2000 / 3000),
    ],
)
def test_frame_joints_are_in_balance(name, loaded_at, support, lever):
    results = nudged(name, 200, loaded_at=loaded_at, loading__axial_load=0)
    assert reaction(results, support)[-1] == pytest.approx(lever * results.load[-1], rel=5e-3)


@pytest.mark.parametrize(
    ("name", "overrides", "reason"),
    [
        ("knee-jacketed", {"jacket.diameter": 580}, "jacket.diameter: must be more than 60"),
        ("knee-jacketed", {"jacket.lip": 50}, "jacket.lip: must be more than 92"),
        ("timosidis-b1", {"loading.axial_load": 0}, "hold down a footing"),
        ("timosidis-b1", {"piles": PILES["piles"]}, r"either a \[ground\] or a \[piles\]"),
        ("timosidis-a3", {"openings.0.height": 250}, "beyond the far face"),
        ("lubiewski-1", {"retrofit.ties.prestress": 300}, "cannot go with prestress"),
        ("lubiewski-1", {"retrofit.cut_bars": 20}, "leaves no column bars"),
        ("exterior", {"column.bars.end": "hooked"}, "pass through the joint"),
    ],
)
def test_what_cannot_be_built_is_refused_by_key(name, overrides, reason):
    with pytest.raises(InputError, match=reason):
        load(name, overrides)
