"""Which set of points serves a solid's material. To add a family, register it in `CONCRETE`."""

from collections.abc import Callable, Sequence

from rcjoint.constitutive.points import Points, Sites
from rcjoint.constitutive.rotating_crack.points import RotatingCrack
from rcjoint.constitutive.steel.von_mises import VonMises
from rcjoint.model.options import Mechanics
from rcjoint.model.properties import ConcreteProperties, Properties


def _fixed_crack(materials: Sequence[ConcreteProperties], sites: Sites, mechanics: Mechanics) -> Points:
    from rcjoint.constitutive.fixed_crack.points import FixedCrack

    return FixedCrack(materials, sites, mechanics)


CONCRETE: dict[str, Callable[[Sequence[ConcreteProperties], Sites, Mechanics], Points]] = {
    "rotating": RotatingCrack,
    "fixed": _fixed_crack,
}


def make_points(materials: Sequence[Properties], sites: Sites, mechanics: Mechanics) -> Points:
    """Points for materials that are either all concrete or all something else."""
    concretes = [material for material in materials if isinstance(material, ConcreteProperties)]
    if concretes:
        return CONCRETE[mechanics.cracks](concretes, sites, mechanics)
    return VonMises(
        [material for material in materials if not isinstance(material, ConcreteProperties)], sites
    )
