import numpy as np
import pytest

from rcjoint.mesh import build_mesh
from rcjoint.mesh.hexahedron import volumes
from rcjoint.model.parts import Solid
from rcjoint.model.shapes import Box, Sleeve
from rcjoint.support.errors import InputError

ELBOW = ((0, 0, 140), (0, 0, -225), (1200, 0, -225))
STRAIGHT = ((0, 0, 160), (0, 0, 1500))


def jacketed_knee(kit, path, diameter=630, **options):
    return kit.structure(
        Solid("beam", Box((-165, -190, -450), (1300, 190, 0)), kit.concrete),
        Solid("column", Box((-165, -190, 0), (165, 190, 1500)), kit.concrete),
        Solid("grout", Sleeve(path, diameter), kit.concrete),
        Solid("jacket", Sleeve(path, diameter + 10), kit.steel),
        **options,
    )


@pytest.mark.parametrize("half", [False, True])
@pytest.mark.parametrize(
    ("path", "length", "core"),
    [(ELBOW, 1565, 380 * (1365 * 450 + 140 * 330)), (STRAIGHT, 1340, 380 * 330 * 1340)],
)
def test_a_sleeve_has_the_volume_of_its_section_along_its_axis(kit, path, length, core, half):
    mesh = build_mesh(jacketed_knee(kit, path, size=50, half=half))
    by_solid = np.bincount(mesh.solid, volumes(mesh.nodes[mesh.bricks])) * (2 if half else 1)
    assert by_solid[2] + core == pytest.approx(np.pi * 315**2 * length, rel=0.015)
    assert by_solid[3] == pytest.approx(np.pi * (320**2 - 315**2) * length, rel=0.015)


def test_a_sleeve_narrower_than_its_member_is_refused(kit):
    with pytest.raises(InputError, match='"grout": its sleeve is too narrow'):
        build_mesh(jacketed_knee(kit, ELBOW, diameter=560))
