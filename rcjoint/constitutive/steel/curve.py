"""The monotonic curve of steel, shared by bars and solids."""

from collections.abc import Sequence

import numpy as np

from rcjoint.constitutive.curves import Response
from rcjoint.constitutive.tensors import Record
from rcjoint.model.properties import SteelProperties
from rcjoint.support.arrays import Records
from rcjoint.support.runtime import formula

_FIELDS = ("fy", "fu", "modulus", "hardening_strain", "ultimate_strain", "fracture_strain", "poisson")
STEEL = np.dtype([(name, "f8") for name in _FIELDS])

HARDENING_FLOOR = 0.005
"""Least slope in the iteration matrix, as a share of the modulus."""


def pack(steels: Sequence[SteelProperties]) -> Records:
    return np.array([tuple(getattr(steel, name) for name in _FIELDS) for steel in steels], STEEL)


@formula
def flow_stress(steel: Record, strain: float) -> Response:
    """Stress beyond yield: a plateau, a parabola that peaks at fu, then another to zero at fracture."""
    if strain <= steel.hardening_strain:
        return Response(steel.fy, 0.0)
    if strain <= steel.ultimate_strain:
        span = steel.ultimate_strain - steel.hardening_strain
        left, gain = (steel.ultimate_strain - strain) / span, steel.fu - steel.fy
        return Response(steel.fu - gain * left * left, 2.0 * gain * left / span)
    if strain >= steel.fracture_strain:
        return Response(0.0, 0.0)
    span = steel.fracture_strain - steel.ultimate_strain
    necking = (strain - steel.ultimate_strain) / span
    return Response(steel.fu * (1.0 - necking * necking), -2.0 * steel.fu * necking / span)
