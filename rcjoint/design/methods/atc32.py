"""The ATC-32 rules for cap beam joints and footings."""

import math

from rcjoint.design.equations import atc32, stresses
from rcjoint.design.findings import Check, Findings, Value
from rcjoint.design.methods import common
from rcjoint.design.methods.common import joint_inputs
from rcjoint.design.methods.principal import Nominal, nominal_stresses, spare_bars
from rcjoint.design.survey.cage import X, Y, Z, size, spanning
from rcjoint.design.survey.joint import ALONG_BEAM, Joint


def _hoops(joint: Joint, *, cracked: bool) -> Check:
    column, hoops = joint.column, joint.hoops
    least = atc32.least_hoop_ratio(joint.fc, hoops.legs.fy(column.fy))
    required = max(least, atc32.hoop_ratio(column.bars.area, column.embedment) if cracked else 0.0)
    note = "0.4 A_s / l_a²" if required > least else "0.29 √f'c / f_yh"
    return common.hoop_ratio(required, hoops.ratio, hoops.legs, note)


def _stress_checks(joint: Joint, nominal: Nominal) -> tuple[Check, ...]:
    column, (tension, compression) = joint.column, nominal.principal
    cracking = stresses.CRACKING * math.sqrt(joint.fc)
    needed = atc32.embedment(column.main.diameter, column.fy, joint.fc)
    return (
        common.threshold("cracking", "Principal tension: cracking", tension, cracking, "0.29 √f'c"),
        common.stress_limit(
            "compression", "Principal compression", compression, atc32.CRUSHING * joint.fc, "0.25 f'c"
        ),
        common.length(
            "embedment", "Embedment of the column bars", needed, column.embedment, "as straight bars"
        ),
    )


def cap_beam(joint: Joint) -> Findings:
    joint.require("tee")
    column, nominal = joint.column, nominal_stresses(joint)
    cracked = nominal.cracked(joint.fc)
    steel = column.bars.area * cracked
    stirrups = joint.beside(column.depth / 2, width=2 * column.depth)
    extra, spare = atc32.EXTRA_BEAM_BARS * steel, spare_bars(joint, near=True)
    return Findings(
        convention=f"{nominal.convention} Stirrups count within half a column depth of its face and a width "
        "of twice that depth. Extra beam bars are those at the column's side of the beam that flexure "
        "leaves over.",
        inputs=(*joint_inputs(joint, "column_steel", "embedment", "axial_load"), *nominal.inputs),
        values=(common.width(nominal.width), common.shear_stress(nominal.shear)),
        checks=(
            *_stress_checks(joint, nominal),
            common.steel(
                "stirrups", "Stirrups on each side", atc32.OUTER_STIRRUPS * steel, *stirrups, note="0.16 A_s"
            ),
            Check("beam_bars", "Extra beam bars", "provision", extra, spare, "area", note="0.08 A_s"),
            _hoops(joint, cracked=cracked),
        ),
        conclusion="The joint cracks and needs the full steel."
        if cracked
        else "The joint needs only the least hoops.",
    )


def footing(joint: Joint) -> Findings:
    joint.require("footing")
    column, nominal, depth = joint.column, nominal_stresses(joint), joint.effective_depth(near=False)
    cracked = nominal.cracked(joint.fc)
    band = joint.window(depth, column.width + 2 * depth)
    band = spanning(band, X, max(band.lower[X], -joint.reach), min(band.upper[X], joint.reach))
    stirrups = joint.crossing(Z, window=band)
    ratio = stirrups.area / max(size(band, X) * size(band, Y) - column.area, 1.0)

    peak, radius, steel = column.response.peak, column.bar_spread / 2, column.main.steel
    neutral_axis = max(peak.neutral_axis - (column.depth / 2 - radius), 1e-3 * radius)
    plan_area = atc32.stirrup_plan_area(
        embedment=column.embedment,
        radius=radius,
        neutral_axis=neutral_axis,
        yield_over_edge=steel.fy / steel.modulus / (peak.curvature * neutral_axis),
    )
    hoops = joint.hoops.legs
    resistance = atc32.footing_resistance(hoops.area / 2 * hoops.fy(0.0), plan_area, ratio * stirrups.fy(0.0))
    least = atc32.FOOTING_STIRRUP_RATIO
    effective = min(atc32.footing_width(column.width, depth), joint.width)
    return Findings(
        convention=f"{nominal.convention} Stirrups count within d_f of the column, over the plan area "
        "outside it."
        + (
            ""
            if column.circular
            else " A_jeff is for a round bar cage; this one is taken as a circle of its depth."
        ),
        inputs=(*joint_inputs(joint, "column_steel", "embedment", "axial_load"), *nominal.inputs),
        values=(
            common.width(nominal.width),
            common.shear_stress(nominal.shear),
            Value("flexural_width", "Width effective in flexure and shear", effective, "length"),
            Value(
                "flexural_steel", "Mat bars in that width", joint.crossing(X, ALONG_BEAM, band).area, "area"
            ),
            Value("plan_area", "Plan area of effective stirrups", plan_area, "area"),
        ),
        checks=(
            *_stress_checks(joint, nominal),
            common.counted(
                "stirrup_ratio", "Stirrup ratio", least, ratio, "ratio", stirrups, note="No. 5 bars at 305 mm"
            ),
            _hoops(joint, cracked=False),
            Check(
                "resistance",
                "Resistance of the cracked joint",
                "limit",
                peak.tension * cracked,
                resistance,
                "force",
            ),
        ),
        conclusion="The joint cracks, so its ties must hold the column's tension."
        if cracked
        else "The joint stays uncracked, so the least steel will do.",
    )
