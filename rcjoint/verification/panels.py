"""Tested membranes with steel both ways, each as one evenly stressed brick."""

from dataclasses import replace

from rcjoint.model.parts import Structure
from rcjoint.verification import blocks
from rcjoint.verification.bench import Bench
from rcjoint.verification.members import Member, Prediction, Row, TableForm, given, needed, steel_ratio

SIDE = 100.0
"""Of the brick, mm: about the spacing of a panel's cracks."""
ASSUMED_FY = 400.0
"""Where a table gives only the product of ratio and strength."""
STRAIN, STEPS = 0.03, 150
"""The strain is the one that the stresses work through: in pure shear, the shear strain."""


def panel(
    fc: float, x: tuple[float, float], y: tuple[float, float], normal: tuple[float, float] = (0.0, 0.0)
) -> Structure:
    """`x` and `y` are the steel's ratio and strength, and `normal` the two stresses over the shear."""
    box, places = blocks.cube(SIDE), [(a * SIDE, z * SIDE) for a in (0.2, 0.8) for z in (0.2, 0.8)]
    groups = (
        blocks.bar_group("x", [((0.0, a, z), (SIDE, a, z)) for a, z in places], x[0] * SIDE**2 / 4, x[1]),
        blocks.bar_group("y", [((a, 0.0, z), (a, SIDE, z)) for a, z in places], y[0] * SIDE**2 / 4, y[1]),
    )
    actuator = blocks.stressing(box, {(0, 1): 1.0, (0, 0): normal[0], (1, 1): normal[1]})
    # No fall of the load ends the run: light steel lets it drop at cracking, and then carries more.
    stage = blocks.push(actuator, STRAIN * SIDE, STEPS)
    return replace(blocks.block(box, blocks.concrete(fc), stage), bar_groups=groups)


def _steel(row: Row, axis: str) -> tuple[float, float]:
    name, product = f"rho_{axis}", f"rho_{axis}_fy_{axis}_MPa"
    ratio, fy = given(row, name), given(row, f"fy_{axis}_MPa")
    if not (ratio and fy):
        force = needed(row, product, f"without both {name} and fy_{axis}_MPa")
        fy = fy or (force / ratio if ratio else ASSUMED_FY)
        ratio = force / fy
    return steel_ratio(name, ratio), fy


def _model(row: Row) -> Structure:
    normal = row["load_x"] / row["load_shear"], row["load_y"] / row["load_shear"]
    return panel(row["fc_MPa"], _steel(row, "x"), _steel(row, "y"), normal)


def _predict(member: Member, bench: Bench) -> Prediction:
    results = member.solve(bench)
    return member.prediction(results, results.displacement / SIDE, results.load / SIDE**2)


def _groups(row: Row) -> tuple[str, ...]:
    return ("with normal stress" if row["load_x"] or row["load_y"] else "pure shear",)


PANELS = TableForm(
    name="panels",
    quantity="shear strength",
    unit="MPa",
    measured="strength_MPa",
    texts=("name",),
    positive=("fc_MPa", "load_shear", "strength_MPa"),
    signed=("load_x", "load_y"),
    optional=("rho_x", "fy_x_MPa", "rho_x_fy_x_MPa", "rho_y", "fy_y_MPa", "rho_y_fy_y_MPa"),
    model=_model,
    predict=_predict,
    groups=_groups,
)
