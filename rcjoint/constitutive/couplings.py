"""How the lateral directions change the strength of concrete. Strengths and pressures are positive."""

import math

from rcjoint.runtime import formula

LATERAL_CRACKING = {"off": (1.0, 0.0), "vecchio-1986": (0.8, 0.34), "vecchio-1993": (1 - 0.27 * 0.37, 0.27)}
"""The constants a and b of `cracked_strength` (Vecchio and Collins 1986, and 1993 model B)."""


@formula
def cracked_strength(a: float, b: float, strain_ratio: float) -> float:
    """Share of fc left at a lateral strain of `strain_ratio` peak strains: 1 / (a + b ratio), from 0.4 to 1."""
    return min(1.0, max(0.4, 1.0 / (a + b * strain_ratio)))


def hoop_gain(pressure_ratio: float) -> float:
    """fcc / fc under an effective hoop pressure of `pressure_ratio` fc (Mander, Priestley and Park 1988)."""
    ratio = min(pressure_ratio, 1.0)
    return -1.254 + 2.254 * math.sqrt(1 + 7.94 * ratio) - 2 * ratio


@formula
def triaxial_gain(least: float, middle: float) -> float:
    """Strength over fc under two lateral pressures, given over fc (Selby and Vecchio 1993).

    Solves the Hsieh-Ting-Chen surface 2.0108 J2 + 0.9714 sqrt(J2) + 9.1412 s1 + 0.2312 I1 = 1.
    """
    gain = 1.2 + middle + 7.0 * least
    for _ in range(5):
        j2 = ((least - middle) ** 2 + (gain - least) ** 2 + (gain - middle) ** 2) / 6.0
        root = math.sqrt(j2)
        excess = 2.0108 * j2 + 0.9714 * root - 9.1412 * least - 0.2312 * (least + middle + gain) - 1.0
        gain -= excess / ((2.0108 + 0.4857 / root) * (2.0 * gain - least - middle) / 3.0 - 0.2312)
    return max(gain, 1.0)


@formula
def ductility_gain(gain: float, elastic: float, inelastic: float) -> float:
    """Factor on inelastic strain that moves the peak to Mander's e0 (1 + 5 (gain - 1)).

    `elastic` and `inelastic` are the two parts of the unconfined peak strain e0.
    """
    return 1.0 + (gain - 1.0) * (5.0 + 4.0 * elastic / max(inelastic, 0.1 * elastic))
