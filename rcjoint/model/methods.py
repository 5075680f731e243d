"""The methods that a model can choose by name, and where each is written.

A line in one of these tables is the whole registration: the model file accepts the name, the reference
lists it, and the solver calls it. The code is named and not imported, so reading a model compiles nothing.
"""

import pkgutil
from typing import Any


class Methods(dict[str, str]):
    """By name, the "module:attribute" of a function or class."""

    def load(self, name: str) -> Any:
        return pkgutil.resolve_name(self[name])


BRICKS = Methods(
    {
        "assumed-strain": "rcjoint.elements.brick_types:assumed_strain",
        "standard": "rcjoint.elements.brick_types:standard",
    }
)
"""Functions of (corners, poisson) that give `Operators`."""

CRACKS = Methods(
    {
        "rotating": "rcjoint.constitutive.rotating_crack.points:RotatingCrack",
        "fixed": "rcjoint.constitutive.fixed_crack.points:FixedCrack",
    }
)
"""Families of concrete: classes that are made from (materials, sites, mechanics), and are `Points`."""

TENSION = Methods(
    {
        "hordijk": "rcjoint.constitutive.concrete.tension:hordijk",
        "exponential": "rcjoint.constitutive.concrete.tension:exponential",
        "linear": "rcjoint.constitutive.concrete.tension:linear",
        "linear-to-yield": "rcjoint.constitutive.concrete.tension:linear_to_yield",
        "drop-linear": "rcjoint.constitutive.concrete.tension:drop_linear",
        "brittle": "rcjoint.constitutive.concrete.tension:brittle",
    }
)
"""Functions of (concrete, the bars' yield strain) that give a `Curve`."""

COMPRESSION = Methods(
    {
        "parabolic": "rcjoint.constitutive.concrete.compression:parabolic",
        "thorenfeldt": "rcjoint.constitutive.concrete.compression:thorenfeldt",
        "mander": "rcjoint.constitutive.concrete.compression:mander",
        "elastic": "rcjoint.constitutive.concrete.compression:elastic",
    }
)
"""Functions of a concrete that give its unconfined `Curve`."""

BACKENDS = Methods(
    {
        "built-in": "rcjoint.solver.linear.cholesky:Cholesky",
        "pardiso": "rcjoint.solver.linear.backends:Mkl",
        "cholmod": "rcjoint.solver.linear.backends:Cholmod",
        "scipy": "rcjoint.solver.linear.backends:SuperLU",
    }
)
"""Classes that are made from (upper triangle, the unknowns' positions), and are a `Backend`."""
