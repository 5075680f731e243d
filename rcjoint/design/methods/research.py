"""The PEER study's own rules for joint steel."""

import math

from rcjoint.design.equations import codes
from rcjoint.design.findings import Findings, Value
from rcjoint.design.methods import common
from rcjoint.design.survey import NotApplicableError
from rcjoint.design.survey.cage import Y, Z
from rcjoint.design.survey.joint import ADDED, Joint


def heads(joint: Joint) -> Findings:
    reach = joint.window(joint.depth)
    headed = [
        group
        for group in joint.structure.bar_groups
        if any(
            kind == "headed"
            and all(low <= at <= high for low, at, high in zip(reach.lower, point, reach.upper, strict=True))
            for bar in group.bars
            for kind, point in ((bar.start, bar.points[0]), (bar.end, bar.points[-1]))
        )
    ]
    if not headed:
        raise NotApplicableError("No bar ends in a head in or beside the joint.")
    return Findings(
        convention="A_b (1 + f_y / (1.7 f'c)): the gross area of the head of one bar. The model does not "
        "hold the size of its heads, so compare these with the maker's.",
        inputs=(Value("fc", "f'c", joint.fc, "stress"),),
        values=tuple(
            Value(
                group.name.replace(" ", "_"),
                f"Head area, {group.name}",
                codes.head_area(group.area / group.bundle, group.steel.fy, joint.fc),
                "area",
            )
            for group in headed
        ),
    )


def bursting(joint: Joint) -> Findings:
    joint.require("tee", "knee")
    column, main, hoops = joint.column, joint.column.main, joint.hoops
    if not column.circular or len(column.bars) < 3:
        raise NotApplicableError("The rules are for a circle of column bars.")
    circle, lateral = column.bar_spread, joint.crossing(Y, ADDED)
    spacing = math.pi * circle / len(column.bars)
    required = codes.bursting_bars(
        fc=joint.fc,
        fy=lateral.fy(column.fy),
        depth=column.embedment,
        bar_diameter=main.diameter,
        circle=circle,
        spacing=spacing,
    )
    checks = [
        common.steel("lateral_steel", "Bars across the beam", required, lateral, note="all layers together")
    ]
    clear = spacing - main.bundle * main.diameter
    if hoops.ratio and clear > 0:
        hoop = codes.bursting_hoops(
            fc=joint.fc,
            fy=hoops.legs.fy(0.0),
            pitch=hoops.pitch,
            bundle_diameter=main.diameter * math.sqrt(main.bundle),
            clear_spacing=clear,
            angle=2 * math.pi / len(column.bars),
        )
        area, note = hoops.legs.main.area, "at the model's pitch"
        checks.append(
            common.counted("hoop_area", "Area of one hoop", hoop, area, "area", hoops.legs, note=note)
        )
    enough = [name for name, check in zip(("bars", "hoops"), checks, strict=False) if check.met]
    return Findings(
        convention="Either rule suffices. The layers of bars serve the column bars' whole embedment, and "
        "count inside the column's depth if they cross the beam's centre plane.",
        inputs=(
            *common.joint_inputs(joint, "bar_diameter", "embedment"),
            Value("circle", "L", circle, "length"),
            Value("spacing", "l_sp", spacing, "length"),
            *((Value("pitch", "s", hoops.pitch, "length"),) if hoops.ratio else ()),
        ),
        checks=tuple(checks),
        conclusion=f"Met by the {' and the '.join(enough)}." if enough else "Neither rule is met.",
    )


def recommendation(joint: Joint) -> Findings:
    joint.require("tee")
    area = joint.column.bars.area
    lateral = joint.crossing(Y, ADDED)
    vertical = joint.crossing(Z, ADDED, joint.window(joint.column.depth / 2))
    return Findings(
        convention="From a finite element study of specimen A2, with no joint hoops. Bars across the beam "
        "count inside the column's depth, and vertical bars within a column depth of its axis; hoops and "
        "the beam's stirrups do not count.",
        inputs=common.column_inputs(joint.column, "column_steel"),
        checks=(
            common.steel(
                "lateral_steel",
                "Bars across the beam",
                codes.PEER_LATERAL * area,
                lateral,
                note="33 % of A_s",
            ),
            common.steel(
                "vertical_steel", "Vertical bars", codes.PEER_VERTICAL * area, vertical, note="25 % of A_s"
            ),
        ),
    )
