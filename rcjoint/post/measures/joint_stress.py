"""Nominal joint stresses, from the load and the specimen's statics. N, mm, MPa."""

from dataclasses import dataclass

import numpy as np

from rcjoint.design.equations.stresses import spread_width
from rcjoint.model.shapes import Box
from rcjoint.post.measures.frame import Frame
from rcjoint.support.arrays import Floats


@dataclass(frozen=True)
class NominalStresses:
    """By Priestley, Seible and Calvi (1996), as in ATC-32. Each stress is (steps,)."""

    width: float
    """b_j: the lesser of the beam's width and 1.41 D for a round column, h_c + b_c for a rectangular one."""
    shear: Floats
    """v = M / (h_b h_c b_j), with M the sum of the column moments at the joint's faces."""
    principal_tension: Floats
    """Of v together with the axial stress P / (b_j (h_c + h_b)), or P / (b_j h_c) between two columns."""
    principal_compression: Floats
    """Positive, like the tension."""


def column_lever(frame: Frame) -> float | None:
    """The columns' moment at the joint's faces per unit load; None without a column or known reactions."""
    columns = [arm for arm in frame.arms if arm.kind == "column"]
    if not columns or frame.reactions is None:
        return None
    return float(np.linalg.norm(sum(frame.resultant(arm).moment[:2] for arm in columns)))


def nominal_stresses(frame: Frame, joint: Box, lever: float) -> NominalStresses:
    columns = [arm.member for arm in frame.arms if arm.kind == "column"]
    depth, breadth, height = joint.extent
    circular = columns[0].section != "rectangular"
    width = float(spread_width(columns[0].bounds.extent[1], depth, breadth, circular=circular))
    shear = frame.specimen.results.load * lever / (height * depth * width)
    axial = frame.specimen.layout.axial_load / (width * (depth + height * (len(columns) == 1)))
    radius = np.hypot(axial / 2, shear)
    return NominalStresses(width, shear, radius - axial / 2, radius + axial / 2)


def vertical_shear_stress(frame: Frame, joint: Box, tension: Floats) -> Floats:
    """(T - V_b) / (b h_b) of Naito et al. (2001). T is the column bars' tension at the joint's face."""
    load = frame.specimen.results.load
    shears = [abs(frame.resultant(arm).force[2]) for arm in frame.arms if arm.kind == "beam"]
    _, breadth, height = joint.extent
    return np.sign(load) * (tension - np.abs(load) * max(shears, default=0.0)) / (breadth * height)
