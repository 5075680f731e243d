"""The steel jacket that an outrigger knee joint needs."""

import math
from collections.abc import Callable

import numpy as np

from rcjoint.design.equations import columns, knees
from rcjoint.design.findings import Findings, Value
from rcjoint.design.laws import Mander, effective_pressure
from rcjoint.design.methods import common
from rcjoint.design.methods.knees import beam_area, beam_stirrups, cracking_torque, elbow_jacket, load_arm
from rcjoint.design.survey.cage import Legs, Z
from rcjoint.design.survey.joint import Joint
from rcjoint.model.properties import SteelProperties

PLASTIC_DRIFT = 0.045
"""That the report's design chart is drawn for."""
_A36 = SteelProperties("A36", 248.0, 400.0, 200_000.0, 0.015, 0.15, 0.25)


def _least_thickness(excess: Callable[[float], float], diameter: float) -> float:
    """The thickness at which a falling function of it reaches zero."""
    low, high = 0.0, diameter / 4
    if excess(low) <= 0:
        return 0.0
    for _ in range(50):
        trial = (low + high) / 2
        low, high = (trial, high) if excess(trial) > 0 else (low, trial)
    return high


def _confining_thickness(joint: Joint, rules: knees.KneeJacket, steel: SteelProperties) -> float:
    column, response = joint.column, joint.column.response
    gap = column.shell.bottom - column.hinge if column.shell else 50.0
    hinge = max(gap, 0.0) + 2 * columns.strain_penetration(column.fy, column.main.diameter)
    strain = (response.first_yield.curvature + PLASTIC_DRIFT / hinge) * response.ideal.neutral_axis

    def excess(thickness: float) -> float:
        pressure = effective_pressure(4 * thickness / rules.diameter, steel.fy, circular=True)
        return (
            rules.confinement(strain, Mander.of(column.concrete, pressure).strength, steel.ultimate_strain)
            - thickness
        )

    return _least_thickness(excess, rules.diameter)


def _beam_thickness(joint: Joint, rules: knees.KneeJacket) -> float:
    """For eq. 27, under the worst of closing, opening and sway across the bent."""
    column, fy, diameter = joint.column, rules.fy, rules.diameter
    gravity, across = column.axial * column.depth / 2, column.turned().overstrength_force
    sway = column.overstrength_force * load_arm(joint)
    moments = {near: joint.beam_response(near_in_tension=near).ideal.moment for near in (True, False)}
    forces = {near: (legs := joint.face_bars(near=near)).area * legs.fy(0.0) for near in (True, False)}
    torque = knees.TORSION_RESERVE * cracking_torque(joint)
    shear = columns.aci_concrete_shear(joint.fc, 0.0, beam_area(joint))
    shear += columns.aci_hoop_shear(*beam_stirrups(joint, Z), joint.effective_depth(near=True))
    cases = (
        (True, sway + gravity, 0.0, column.axial),
        (False, abs(sway - gravity), 0.0, column.axial),
        (True, gravity, across * load_arm(joint), math.hypot(across, column.axial)),
    )

    def excess(t: float) -> float:
        return -1 + max(
            knees.interaction(
                m / (moments[near] + fy * t * (diameter - t) ** 2),
                twist / (torque + knees.jacket_torque(t, fy, diameter)),
                v / (shear + knees.jacket_shear(t, fy, diameter)),
                forces[near] / forces[not near],
            )
            for near, m, twist, v in cases
        )

    return _least_thickness(excess, diameter)


def _hooks(joint: Joint) -> tuple[Legs, bool]:
    """The beam's outer bars that end in hooks, and whether their tails run past the joint's mid-depth."""
    outer = joint.face_bars(near=False)
    drawn = outer.drawn
    hooked = np.array(["hooked" in (bar.start, bar.end) for bar in drawn], dtype=bool)
    tails = [float(np.ptp([point[Z] for point in bar.points])) for bar in drawn]
    return outer.where(hooked), bool(tails) and min(tails) > 0.7 * joint.overall_depth


def jacket(joint: Joint) -> Findings:
    joint.require("knee")
    column, fitted, (hooks, bent_down) = joint.column, elbow_jacket(joint), _hooks(joint)
    steel = fitted.steel if fitted else _A36
    across = math.hypot(joint.width, max(joint.overall_depth, column.depth))
    diameter = fitted.diameter if fitted else across + 25.0
    rules = knees.KneeJacket(
        column_steel=column.bars.area,
        column_fy=column.fy,
        column_depth=column.depth,
        embedment=column.embedment,
        beam_depth=joint.depth,
        diameter=diameter,
        fy=steel.fy,
        modulus=steel.modulus,
    )
    hook = (
        rules.hooks(sum(g.bundle for g in hooks.groups), hooks.main.diameter, hooks.fy(0.0)) if hooks else 0.0
    )
    needs = (
        ("closing", f"closing (eq. {13 if bent_down else 12})", rules.closing(bars_bent_down=bent_down)),
        ("opening_beam", "opening, over the beam (eq. 15)", rules.opening_beam()),
        ("opening_lip", "opening, at the lip (eq. 18)", rules.opening_lip()),
        ("opening_thrust", "opening, outward thrust (eq. 19)", rules.opening_thrust()),
        ("anchorage", "anchorage of the column bars (eq. 22)", rules.anchorage()),
        ("confinement", "confinement of the hinge (eq. 23)", _confining_thickness(joint, rules, steel)),
        ("hooks", "restraint of the beam's hooks (eq. 26)", hook),
        ("beam", "the beam's combined actions (eq. 27)", _beam_thickness(joint, rules)),
        ("column_jacket", "matching the column's jacket", column.shell.thickness if column.shell else 0.0),
    )
    _, reason, required = max(needs, key=lambda need: need[2])
    return Findings(
        convention="A round jacket; column bars at 1.3 f_y; the stress of eq. 22 capped at the jacket's "
        "yield. Eq. 23 is for a plastic drift of 4.5 % over the gap and twice the strain penetration. In "
        "eq. 27 the jacket adds its plastic moment f_y t D² to the beam's."
        + (
            ""
            if fitted
            else " The model has no jacket, so this one is of A36 steel and clears the corners by 12.5 mm."
        ),
        inputs=(
            *common.joint_inputs(joint, "column_steel", "fy", "embedment"),
            Value("diameter", "D", diameter, "length"),
            Value("jacket_fy", "f_yh", steel.fy, "stress"),
        ),
        values=tuple(Value(name, f"Thickness for {label}", value, "length") for name, label, value in needs),
        checks=(
            common.length("thickness", "Jacket thickness", required, fitted.thickness if fitted else 0.0),
        ),
        conclusion=f"Governed by {reason}.",
    )
