"""The page's plots: rcjoint in colour, the tests in black."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes

from rcjoint.post.drawing.style import INK, Picture, new_figure, styled
from rcjoint.verification.cases.peer import MEASURED, Measured
from rcjoint.verification.findings import Finding, Series
from rcjoint.verification.members import Prediction, TableForm


def _panels(count: int, height: float = 2.9) -> tuple[Picture, list[Axes]]:
    across = 2 if count == 4 else min(count, 3)
    down = math.ceil(count / across)
    figure = new_figure(10.0 if across > 1 else 5.0, down * height * (1.2 if across == 2 else 1.0))
    panels = [figure.add_subplot(down, across, index + 1) for index in range(count)]
    for axes in panels:
        axes.grid(True)
    return Picture(figure), panels


def _mark_test(axes: Axes, test: Measured, both_ways: bool) -> None:
    points = [(test.yield_displacement, test.yield_load), (test.peak_displacement, test.peak_load)]
    if both_ways and test.strength_loss:
        points.append((test.strength_loss, 0.8 * test.peak_load))
    points += [(-x, -y) for x, y in points] * both_ways
    axes.plot(*zip(*points, strict=True), "o", color=INK, markersize=4.5, label="test", zorder=5)


@styled
def case_plots(findings: Sequence[Finding], measured: dict[str, list[Series]], specimen: str = "") -> Picture:
    """A panel for each case. `specimen` names the PEER joint that they all model, if they do."""
    picture, panels = _panels(len(findings))
    for axes, finding in zip(panels, findings, strict=True):
        cyclic = finding.case.endswith("-cyclic")
        for curve in finding.curves:
            label = "rcjoint" if len(finding.curves) == 1 else curve.label
            axes.plot(curve.x, curve.y, linewidth=0.8 if cyclic else 1.5, label=label)
        for index, curve in enumerate(measured.get(finding.case, ())):
            axes.plot(curve.x, curve.y, "--", color=INK, linewidth=1.0, label="" if index else curve.label)
        if test := MEASURED.get(specimen or finding.case.removesuffix("-cyclic")):
            _mark_test(axes, test, cyclic)
        elif len(finding.curves) == 1 and finding.case not in measured:
            first = finding.checks[0]
            if first.expected and finding.curves[0].axes[1].endswith(f", {first.unit}"):
                axes.axhline(first.expected, linestyle="--", color=INK, linewidth=1.0, label="test's peak")
        axes.set(title=finding.case, xlabel=finding.curves[0].axes[0], ylabel=finding.curves[0].axes[1])
        axes.locator_params(axis="x", nbins=6)
        axes.legend(fontsize=8, loc="upper left" if cyclic else "best")
    return picture


@styled
def member_plots(form: TableForm, predictions: Sequence[Prediction]) -> Picture:
    """A panel for each row: the model's curve, and what the table gives of the test."""
    picture, panels = _panels(len(predictions), 2.1)
    for axes, each in zip(panels, predictions, strict=True):
        axes.plot(each.curve.x, each.curve.y, label="rcjoint")
        axes.axhline(each.measured, linestyle="--", color=INK, linewidth=1.0, label="test's peak")
        if math.isfinite(each.measured_displacement):
            axes.plot(
                each.measured_displacement,
                0.75 * each.measured,
                "o",
                color=INK,
                markersize=4.5,
                label="test at 75 %",
            )
        axes.set_title(each.name + " (stopped)" * (each.status == "stopped"), fontsize=9)
        axes.set(xlim=(0, None), ylim=(0, 1.1 * max(each.measured, each.curve.y.max())))
    panels[0].legend(fontsize=8, loc="lower right")
    picture.figure.supxlabel("Displacement, mm", fontsize=9.5)
    picture.figure.supylabel(f"{form.quantity.removeprefix('peak ').capitalize()}, {form.unit}", fontsize=9.5)
    return picture
