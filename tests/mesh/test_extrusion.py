from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import KDTree

from rcjoint.mesh import build_mesh, select
from rcjoint.mesh.hexahedron import CORNERS, exposed_faces, jacobians, volumes
from rcjoint.model.parts import Solid, Support
from rcjoint.model.shapes import Box, Cylinder
from rcjoint.support.errors import InputError

CIRCLE = np.pi * 350**2


def volume(mesh, solid):
    return volumes(mesh.nodes[mesh.bricks[mesh.solid == solid]]).sum()


def surface(mesh):
    """Area of the faces that belong to one brick only, which a gap between bricks would add to."""
    a, b, c, d = mesh.nodes[exposed_faces(mesh.bricks)].transpose(1, 0, 2)
    return np.linalg.norm(np.cross(c - a, d - b), axis=1).sum() / 2


def same_points(first, second):
    return len(first) == len(second) and KDTree(first).query(second)[0].max() < 1e-5


def test_a_box_without_refinement_is_meshed_evenly(kit):
    mesh = build_mesh(kit.block())
    assert volumes(mesh.nodes[mesh.bricks]) == pytest.approx(np.full(6 * 4 * 3, 100.0**3))
    assert len(mesh.nodes) == len(mesh.groups["block"]) == 7 * 5 * 4


@pytest.mark.parametrize("size", [70.0, 100.0, 400.0])
@pytest.mark.parametrize(("octagonal", "area"), [(False, CIRCLE), (True, 2 * (2**0.5 - 1) * 700**2)])
@pytest.mark.parametrize("width", [300.0, 700.0, 940.0, 2000.0])
def test_column_and_beam_keep_their_volumes(kit, size, octagonal, area, width):
    mesh = build_mesh(kit.tee(size=size, octagonal=octagonal, width=width))
    assert volume(mesh, 0) == pytest.approx(4000 * width * 700)
    assert volume(mesh, 1) == pytest.approx(area * 2800)


def test_a_round_column_conforms_to_its_beam_in_well_shaped_bricks(kit):
    mesh = build_mesh(kit.tee())
    expected = 2 * (4000 * 940 + 4000 * 700 + 940 * 700) + np.pi * 700 * 2800
    assert surface(mesh) == pytest.approx(expected, rel=2e-3)
    determinants = jacobians(mesh.nodes[mesh.bricks], CORNERS)
    assert (determinants.min(axis=1) / determinants.max(axis=1)).min() > 0.35


def test_the_half_is_half_of_a_whole_that_is_symmetric_both_ways(kit):
    whole, half = build_mesh(kit.tee()), build_mesh(kit.tee(half=True))
    assert same_points(whole.nodes, whole.nodes * [-1, 1, 1])
    assert same_points(whole.nodes, whole.nodes * [1, -1, 1])
    assert same_points(whole.nodes[whole.nodes[:, 1] > -1e-6], half.nodes)
    assert len(whole.bricks) == 2 * len(half.bricks)


def test_bricks_grow_smoothly_away_from_the_refinement(kit):
    levels = np.unique(build_mesh(kit.tee()).nodes[:, 2])
    heights = np.diff(levels)
    assert heights[levels[1:] <= 700] == pytest.approx(100, rel=0.06)
    assert heights[-1] == pytest.approx(300, rel=0.06)
    assert (heights[1:] / heights[:-1]).max() < 1.7


def test_a_thin_shell_is_one_ring_of_bricks(kit):
    shell = Solid("shell", Cylinder(706, 50, 2800, inner_diameter=700), kit.steel)
    mesh = build_mesh(kit.tee(shell, size=300))
    assert volume(mesh, 2) == pytest.approx(np.pi * (353**2 - 350**2) * 2750)
    assert volume(mesh, 1) == pytest.approx(CIRCLE * 2800)


@pytest.mark.parametrize(("x", "y"), [(100, 470), (245, 470), (2000, 150), (600, 470), (150, 150)])
def test_an_opening_under_a_round_column_has_its_drawn_size(kit, x, y):
    mesh = build_mesh(kit.tee(Solid("opening", Box((-x, -y, -600), (x, y, -300)), None)))
    assert volume(mesh, 0) == pytest.approx(4000 * 940 * 700 - 4 * x * y * 300)


def test_two_columns_stand_on_one_beam(kit):
    mesh = build_mesh(kit.tee(Solid("second", Cylinder(500, 0, 1000, (1300, 0)), kit.concrete)))
    assert volume(mesh, 2) == pytest.approx(np.pi * 250**2 * 1000)
    assert volume(mesh, 0) == pytest.approx(4000 * 940 * 700)


def test_supports_get_grid_lines_but_no_slivers(kit):
    pad, near_end = Box((130, -999, 0), (275, 999, 0)), Box((598, -999, 0), (598, 999, 0))
    cap = Solid("cap", Box((0.5, -200, 300), (600, 200, 400)), kit.concrete)
    mesh = build_mesh(
        kit.block(cap, supports=(Support("pad", pad, ("z",)), Support("end", near_end, ("z",))))
    )
    assert select(mesh, pad, "pad").area == pytest.approx(145 * 400)
    assert mesh.nodes[select(mesh, near_end, "end").nodes, 0] == pytest.approx(600)
    assert np.diff(np.unique(mesh.nodes[:, 0].round(6))).min() > 60


def test_what_cannot_be_meshed_is_refused_with_its_reason(kit):
    with pytest.raises(InputError, match=r'"beam" has a face 300 mm along y from the centre of "column"'):
        build_mesh(kit.tee(width=600))
    with pytest.raises(InputError, match="too close"):
        build_mesh(kit.tee(Solid("second", Cylinder(500, 0, 1000, (500, 0)), kit.concrete)))
    with pytest.raises(InputError, match="not symmetric"):
        build_mesh(kit.block(Solid("notch", Box((0, 100, 0), (100, 200, 300)), None), half=True))
    with pytest.raises(InputError, match="nothing to mesh"):
        build_mesh(kit.block(replace(kit.block().solids[0], material=None)))
    with pytest.raises(InputError, match=r"in a row.*Check its unit.*RCJOINT_MAX_BRICKS"):
        build_mesh(kit.tee(size=0.1))
