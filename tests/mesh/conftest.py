import pytest

from rcjoint.model.parts import Bar, BarGroup, Meshing, Refinement, Solid, Structure
from rcjoint.model.properties import ConcreteProperties, SteelProperties
from rcjoint.model.shapes import Box, Cylinder


class Kit:
    """Small structures to mesh."""

    concrete = ConcreteProperties("concrete", 30.0, 3.0, 30e3, 0.2, 0.1, 25.0, 0.002)
    steel = SteelProperties("steel", 400.0, 600.0, 200e3, 0.01, 0.1, 0.2)

    def structure(self, *solids, size=100.0, half=False, bars=(), refine=None, **parts):
        groups = (BarGroup("ties", tuple(Bar(tuple(bar)) for bar in bars), self.steel, 10.0, 78.5),)
        meshing = Meshing(size, half, (Refinement(refine),) if refine else ())
        return Structure(solids, meshing, (), groups if bars else (), **parts)

    def block(self, *extra, **options):
        return self.structure(
            Solid("block", Box((0, -200, 0), (600, 200, 300)), self.concrete), *extra, **options
        )

    def tee(self, *extra, width=940.0, octagonal=False, **options):
        beam = Solid("beam", Box((-2000, -width / 2, -700), (2000, width / 2, 0)), self.concrete)
        column = Solid("column", Cylinder(700, 0, 2800, octagonal=octagonal), self.concrete)
        return self.structure(
            beam, column, *extra, refine=Box((-450, -500, -700), (450, 500, 700)), **options
        )


@pytest.fixture
def kit():
    return Kit()
