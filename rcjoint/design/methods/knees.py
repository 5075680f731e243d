"""Assessment and retrofit of outrigger knee joints."""

import math
from collections.abc import Callable

import numpy as np

from rcjoint.design.equations import columns, knees, stresses
from rcjoint.design.findings import Check, Findings, Value
from rcjoint.design.laws import Mander, effective_pressure
from rcjoint.design.methods import common
from rcjoint.design.survey.cage import Legs, X, Y, Z, middle, size
from rcjoint.design.survey.jackets import Jacket, jackets
from rcjoint.design.survey.joint import Joint
from rcjoint.model.properties import SteelProperties

PLASTIC_DRIFT = 0.045
"""That the report's design chart is drawn for."""
_A36 = SteelProperties("A36", 248.0, 400.0, 200_000.0, 0.015, 0.15, 0.25)


def _arm(joint: Joint) -> float:
    """From the load to the beam's axis."""
    return joint.column.height + joint.overall_depth / 2


def _beam_area(joint: Joint) -> float:
    return size(joint.beam_bounds, Y) * size(joint.beam_bounds, Z)


def _elbow(joint: Joint) -> Jacket | None:
    return next((jacket for jacket in jackets(joint.structure) if jacket.on_beam), None)


def governing_force(joint: Joint, *, closing: bool) -> tuple[float, str]:
    """The lateral force at which the column or the beam reaches its strength, and which of them does."""
    column, sign = joint.column, 1 if closing else -1
    force = column.overstrength_force
    if _elbow(joint):
        return force, "column"
    # The force is also the beam's axial load, which changes the beam's strength.
    beam = 0.0
    for _ in range(3):
        moment = joint.beam_response(near_in_tension=not closing, axial=sign * min(beam, force)).peak.moment
        beam = max(moment + sign * column.axial * column.depth / 2, 0.0) / _arm(joint)
    return min((force, "column"), (beam, "beam"))


def _developed(joint: Joint) -> Legs:
    """The beam's side bars that reach the middle of the joint."""
    return joint.crossing(X, ("skin",))


def thresholds(joint: Joint) -> Findings:
    joint.require("knee")
    column, root, area = joint.column, math.sqrt(joint.fc), _beam_area(joint)
    width = min(column.width, size(joint.beam_bounds, Y) + column.depth)
    vertical = knees.vertical_stress(column.axial, width, column.depth, joint.depth)
    fema = knees.fema_shear_limit(joint.fc, joint.hoops.ratio)
    bases = {"priestley": (stresses.CRACKING, stresses.FULL_STEEL), "mclean": (knees.CRACKING, knees.FAILURE)}
    values, checks, governing = [common.width(width)], [], []
    for way, closing in (("closing", True), ("opening", False)):
        force, member = governing_force(joint, closing=closing)
        shear = stresses.shear_from_moment(force * column.height, joint.depth, column.depth, width)
        tension = stresses.principal(shear, vertical, (force if closing else -force) / area).tension
        governing.append(f"the {member} governs {way}")
        values += [
            Value(f"{way}_force", f"Force, {way}", force, "force"),
            Value(f"{way}_shear_stress", f"Joint shear stress, {way}", shear, "stress"),
            Value(f"{way}_tension_ratio", f"Principal tension over √f'c in MPa, {way}", tension / root),
        ]
        for basis, (cracking, failure) in bases.items():
            label = f"Principal tension, {way}"
            checks += [
                common.threshold(
                    f"{way}_cracking_{basis}",
                    f"{label}: cracking",
                    tension,
                    cracking * root,
                    f"{cracking:.2f} √f'c",
                ),
                common.stress_limit(
                    f"{way}_failure_{basis}",
                    f"{label}: failure",
                    tension,
                    failure * root,
                    f"{failure:.2f} √f'c",
                ),
            ]
        checks.append(common.stress_limit(f"{way}_fema", f"Shear stress, {way}", shear, fema, "FEMA 273"))
    side_bars = _developed(joint).area / area
    conclusion = f"{' and '.join(governing).capitalize()}. "
    if side_bars:
        conclusion += (
            f"Side bars of {100 * side_bars:.2f} % enter the joint; near 0.45 %, 0.38 and 0.50 apply."
        )
    else:
        conclusion += "No side bars enter the joint, so Priestley's 0.29 and 0.42 apply."
    if _elbow(joint):
        conclusion += " The limits are for a bare joint; this one's jacket is checked on its own."
    return Findings(
        convention="v = M / (h_b h_c b_j) at the strength of the weaker member, with b_j the column's "
        "width, at most the beam's plus h_c. f_v = P / (b_j (h_c + h_b / 2)), and the lateral force loads "
        "the beam's section.",
        inputs=(
            *common.joint_inputs(joint, "axial_load"),
            Value("hoop_ratio", "joint hoop ratio", joint.hoops.ratio),
        ),
        values=tuple(values),
        checks=tuple(checks),
        conclusion=conclusion,
    )


def _stirrups(joint: Joint, axis: int) -> tuple[float, float]:
    """Area per length and yield stress of the legs along an axis that cross the beam's middle."""
    legs = joint.cage.cut(axis, float(middle(joint.beam_bounds)[axis]), joint.beam_bounds, ("beam-stirrups",))
    return legs.per_length(X, size(joint.beam_bounds, X)), legs.fy(0.0)


def _steel_ratio(joint: Joint) -> float:
    """rho_L + rho_h of the beam."""
    box = joint.beam_bounds
    hoops = _stirrups(joint, Z)[0] / size(box, Y) + _stirrups(joint, Y)[0] / size(box, Z)
    return joint.beam_bars().area / _beam_area(joint) + hoops


def _cracking_torque(joint: Joint) -> float:
    return knees.cracking_torque(
        size(joint.beam_bounds, Y), size(joint.beam_bounds, Z), joint.fc, _steel_ratio(joint)
    )


def torsion(joint: Joint) -> Findings:
    joint.require("knee")
    force = joint.column.turned().overstrength_force
    torque, cracking = force * _arm(joint), _cracking_torque(joint)
    short, long = sorted((size(joint.beam_bounds, Y), size(joint.beam_bounds, Z)))
    shear = max(force, joint.column.axial) / _beam_area(joint)
    tension = torque * (3 + 1.8 * short / long) / (short**2 * long) + 1.5 * shear
    return Findings(
        convention="The column reaches its overstrength across the bent, and twists the beam about its axis. "
        "Stresses are the elastic peaks of a solid rectangle: T (3 + 1.8 x / y) / (x² y) + 1.5 V / (x y). "
        "No jacket is counted.",
        inputs=(
            Value("short_side", "x", short, "length"),
            Value("long_side", "y", long, "length"),
            Value("fc", "f'c", joint.fc, "stress"),
            Value("steel_ratio", "steel ratio", _steel_ratio(joint)),
        ),
        values=(
            Value("column_force", "Force at the column's overstrength", force, "force"),
            Value(
                "beam_force",
                "Force at the beam's strength",
                knees.TORSION_RESERVE * cracking / _arm(joint),
                "force",
            ),
        ),
        checks=(
            common.threshold(
                "tension",
                "Principal tension: cracking",
                tension,
                knees.TORSION_CRACKING * math.sqrt(joint.fc),
                "0.50 √f'c",
            ),
            Check("cracking", "Torque: cracking", "threshold", torque, cracking, "moment"),
            Check(
                "strength",
                "Torque: strength",
                "limit",
                torque,
                knees.TORSION_RESERVE * cracking,
                "moment",
                note="1.5 T_cr",
            ),
        ),
    )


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
    sway = column.overstrength_force * _arm(joint)
    moments = {near: joint.beam_response(near_in_tension=near).ideal.moment for near in (True, False)}
    forces = {near: (legs := joint.face_bars(near=near)).area * legs.fy(0.0) for near in (True, False)}
    torque = knees.TORSION_RESERVE * _cracking_torque(joint)
    shear = columns.aci_concrete_shear(joint.fc, 0.0, _beam_area(joint))
    shear += columns.aci_hoop_shear(*_stirrups(joint, Z), joint.effective_depth(near=True))
    cases = (
        (True, sway + gravity, 0.0, column.axial),
        (False, abs(sway - gravity), 0.0, column.axial),
        (True, gravity, across * _arm(joint), math.hypot(across, column.axial)),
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
    column, fitted, (hooks, bent_down) = joint.column, _elbow(joint), _hooks(joint)
    steel = fitted.steel if fitted else _A36
    across = math.hypot(joint.width, max(joint.overall_depth, column.depth))
    diameter = fitted.diameter if fitted else across + 25.0
    rules = knees.KneeJacket(
        column.bars.area,
        column.fy,
        column.depth,
        column.embedment,
        joint.depth,
        diameter,
        steel.fy,
        steel.modulus,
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
