from dataclasses import replace

import numpy as np
import pytest

from rcjoint.mesh import build_mesh
from rcjoint.mesh.embedding import embed
from rcjoint.mesh.hexahedron import shape_functions
from rcjoint.model.parts import Solid
from rcjoint.model.shapes import Box
from rcjoint.support.errors import InputError

ANGLES = np.linspace(0, 20 * np.pi, 241)
BARS = {
    "spiral": np.column_stack([320 * np.cos(ANGLES), 320 * np.sin(ANGLES), 20 * ANGLES - 600]),
    "skew": [(-1900, -400, -650), (1900, 400, -20)],
    "on a face": [(-2000, 200, 0), (-600, 200, 0), (-600, -200, 0), (-2000, -200, 0)],
    "on edges": [(-2000, 470, 0), (2000, 470, 0), (2000, -470, 0), (-2000, -470, 0)],
    "on the symmetry plane": [(300, 0, 2800), (300, 0, -600), (0, 0, -600), (0, 0, 2800)],
}


def lengths(segments):
    return np.linalg.norm(segments.ends[:, 1] - segments.ends[:, 0], axis=1)


def drawn(points):
    return np.linalg.norm(np.diff(points, axis=0), axis=1).sum()


def assert_in_hosts(segments, nodes, bricks):
    weights = shape_functions(segments.natural.reshape(-1, 3)).reshape(-1, 2, 8)
    assert np.abs(weights @ nodes[bricks[segments.host]] - segments.ends).max() < 1e-6
    assert np.abs(segments.natural).max() < 1.01


@pytest.mark.parametrize("half", [False, True])
@pytest.mark.parametrize("name", BARS)
def test_embedded_length_equals_drawn_length(kit, name, half):
    mesh = build_mesh(kit.tee(bars=[BARS[name]], half=half))
    segments = mesh.segments
    assert lengths(segments) @ segments.share == pytest.approx(drawn(BARS[name]) / (2 if half else 1))
    assert_in_hosts(segments, mesh.nodes, mesh.bricks)
    if not half:
        assert segments.ends[1:, 0] == pytest.approx(segments.ends[:-1, 1])


def test_bars_are_cut_at_the_warped_faces_of_distorted_bricks(kit):
    random = np.random.default_rng(1)
    bars = random.uniform((0, -200, 0), (600, 200, 300), (60, 3, 3))
    mesh = build_mesh(kit.block())
    inner = (mesh.nodes > mesh.nodes.min(axis=0) + 1) & (mesh.nodes < mesh.nodes.max(axis=0) - 1)
    nodes = mesh.nodes + inner * random.uniform(-22, 22, mesh.nodes.shape)
    segments = embed(kit.block(bars=list(bars)), nodes, mesh.bricks, mesh.solid)
    assert np.bincount(segments.bar, lengths(segments)) == pytest.approx([drawn(bar) for bar in bars])
    assert_in_hosts(segments, nodes, mesh.bricks)


def test_a_bar_that_grazes_an_edge_leaves_no_sliver(kit):
    segments = build_mesh(kit.block(bars=[[(0, 50, 0.01), (299.99, 50, 300)]])).segments
    assert lengths(segments) == pytest.approx(np.full(3, 100 * 2**0.5), rel=1e-3)


def test_a_halved_hoop_is_one_run_held_where_it_crosses_the_plane(kit):
    hoop = [(50, 150, 50), (50, 150, 250), (50, -150, 250), (50, -150, 50), (50, 150, 50)]
    segments = build_mesh(kit.block(bars=[hoop], half=True)).segments
    assert segments.ends[1:, 0] == pytest.approx(segments.ends[:-1, 1])
    assert np.flatnonzero(segments.on_symmetry_plane).tolist() == [0, 2 * len(segments.host) - 1]


def test_a_bar_that_only_ends_on_the_plane_is_not_held_there(kit):
    segments = build_mesh(kit.block(bars=[[(50, 0, 50), (50, 150, 50)]], half=True)).segments
    assert not segments.on_symmetry_plane.any()


def test_a_bar_between_solids_goes_to_the_older_concrete(kit):
    plate = Solid("plate", Box((0, -200, -20), (600, 200, 0)), kit.steel)
    jacket = Solid("jacket", Box((0, -200, 0), (600, 200, 100)), kit.concrete, active_from=1)
    bars = [[(0, 50, 100), (600, 50, 100)], [(0, 50, 0), (600, 50, 0)]]
    mesh = build_mesh(kit.block(plate, jacket, bars=bars))
    assert set(zip(mesh.segments.bar, mesh.solid[mesh.segments.host], strict=True)) == {(0, 0), (1, 2)}


def test_a_bar_outside_the_concrete_is_named_with_its_point_in_the_users_unit(kit):
    structure = kit.block(bars=[[(10, 0, 10), (90, 0, 10)], [(254, 0, 0), (254, 0, 309.6)]])
    with pytest.raises(InputError, match=r'bar 2 of "ties" lies outside the concrete at \(10, 0, 12\) in'):
        build_mesh(replace(structure, meshing=replace(structure.meshing, unit=("in", 25.4))))


def test_a_bar_through_an_opening_is_refused(kit):
    opening = Solid("duct", Box((290, -200, 100), (310, 200, 200)), None)
    with pytest.raises(InputError, match=r"\(300, 30, 150\) mm"):
        build_mesh(kit.block(opening, bars=[[(0, 30, 150), (600, 30, 150)]]))
