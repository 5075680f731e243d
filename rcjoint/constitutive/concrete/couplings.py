"""How the lateral directions change the strength of concrete. Strengths and pressures are positive."""

import math

from rcjoint.support.runtime import formula

LATERAL_CRACKING = {"off": (1.0, 0.0), "vecchio-1986": (0.8, 0.34), "vecchio-1993": (1 - 0.27 * 0.37, 0.27)}
"""The constants a and b of 1 / (a + b strain_ratio) (Vecchio and Collins 1986, and 1993 model B)."""


@formula
def cracked_strength(a: float, b: float, strain_ratio: float) -> float:
    """Share of fc left at a lateral strain of `strain_ratio` peak strains, from 0.4 to 1."""
    return min(1.0, max(0.4, 1.0 / (a + b * strain_ratio)))


@formula
def hoop_gain(pressure_ratio: float) -> float:
    """fcc / fc under a lateral pressure of `pressure_ratio` fc (Mander, Priestley and Park 1988)."""
    ratio = min(pressure_ratio, 1.0)
    return -1.254 + 2.254 * math.sqrt(1 + 7.94 * ratio) - 2 * ratio
