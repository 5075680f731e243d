"""Which family of points serves a solid's material."""

from collections.abc import Sequence

from rcjoint.constitutive.points import Points
from rcjoint.constitutive.steel.von_mises import VonMises
from rcjoint.model.methods import CRACKS
from rcjoint.model.options import Mechanics
from rcjoint.model.properties import ConcreteProperties, Properties


def family_of(materials: Sequence[Properties], mechanics: Mechanics) -> type[Points]:
    """For materials that are either all concrete or all something else."""
    return CRACKS.load(mechanics.cracks) if isinstance(materials[0], ConcreteProperties) else VonMises
