import numpy as np
import pytest

from rcjoint.mesh import build_mesh, locate, select
from rcjoint.mesh.hexahedron import shape_functions
from rcjoint.mesh.search import locate_drawn
from rcjoint.model import load
from rcjoint.model.shapes import Box, Cylinder, Group
from rcjoint.support.errors import InputError


@pytest.mark.parametrize(
    "region", [Box((-350, -350, 2800), (350, 350, 2800)), Cylinder(700, 2800, 2800), Cylinder(700, 700, 700)]
)
def test_an_even_pressure_on_a_half_column_acts_at_its_centroid(kit, region):
    mesh = build_mesh(kit.tee(half=True))
    if region.kind == "cylinder":
        level = mesh.nodes[np.argmin(np.abs(mesh.nodes[:, 2] - region.top)), 2]
        region = Cylinder(700, level, level)
    selection = select(mesh, region, "top")
    assert selection.area == pytest.approx(np.pi * 350**2 / 2)
    assert selection.weights @ mesh.nodes[selection.nodes, :2] == pytest.approx(
        (0, 1400 / 3 / np.pi), abs=0.5
    )


def test_a_line_is_weighted_by_length_and_a_point_is_one_node(kit):
    mesh = build_mesh(kit.block())
    line = select(mesh, Box((0, -200, 0), (0, 200, 0)), "line")
    assert sorted(line.weights) == pytest.approx([1 / 8, 1 / 8, 1 / 4, 1 / 4, 1 / 4])
    assert line.area == 0.0
    assert select(mesh, Box((0, 0, 0), (0, 0, 0)), "point").weights.tolist() == [1.0]


def test_empty_and_unknown_regions_are_refused_by_name(kit):
    mesh = build_mesh(kit.block())
    with pytest.raises(InputError, match="left pin: its region holds no node"):
        select(mesh, Box((-99, 0, 0), (-50, 9, 9)), "left pin")
    with pytest.raises(InputError, match='"blok"; there are: block'):
        select(mesh, Group("blok"), "left pin")


def test_located_points_are_interpolated_back(kit):
    mesh = build_mesh(kit.tee())
    points = np.vstack(
        [np.random.default_rng(0).uniform((-240, -240, -700), (240, 240, 2800), (200, 3)), mesh.nodes]
    )
    found = locate(mesh, points)
    back = np.einsum("pn,pni->pi", shape_functions(found.natural), mesh.nodes[mesh.bricks[found.host]])
    assert np.abs(back - points).max() < 1e-6
    assert locate(mesh, np.array([[300.0, 300.0, 100.0], [0.0, 0.0, 9e9]])).host.tolist() == [-1, -1]


def test_mirror_images_in_a_half_model_share_the_meshed_one(kit):
    mesh = build_mesh(kit.block(half=True))
    near, far = (select(mesh, Box((0, y, 0), (200, y + 100, 0)), "pile") for y in (100, -200))
    assert near.nodes.tolist() == far.nodes.tolist()
    assert near.area + far.area == pytest.approx(200 * 100)
    assert near.facing((1, 1, 0)) == pytest.approx(far.facing((1, -1, 0)))


def test_a_point_just_outside_follows_a_face_that_was_moved():
    mesh = build_mesh(load("beam", {"mesh.size": 200}).structure())
    top = np.array([[0.0, 0.0, 0.05 * mesh.snap], [0.0, 0.0, 3 * mesh.snap]])
    assert list(locate(mesh, top).host) == [-1, -1]
    assert list(locate_drawn(mesh, top).host >= 0) == [True, False]
