"""The closed-form checks as a picture."""

import textwrap

from rcjoint.design.findings import Check, DesignChecks
from rcjoint.design.text import ratio_of
from rcjoint.model.units import system
from rcjoint.post.drawing.curves import prepare
from rcjoint.post.drawing.style import FAINT, INK, SERIES, WARNING, Picture, new_figure, styled
from rcjoint.post.geometry.numbers import with_unit

_LONGEST_BAR = 3.0
"""A larger ratio would squeeze those near 1, which decide."""


@styled
def checks_picture(checks: DesignChecks) -> Picture | None:
    """The ratios of the leading codes or, without any, the column's curve. None if there is neither."""
    if codes := {title: rows for title, rows in (_worst(checks, c) for c in checks.leading) if rows}:
        return _ratios(checks.title, codes)
    if not checks.curve.force:
        return None
    figure, label = new_figure(6.0, 3.4, checks.title), system(checks.units).label
    axes = figure.subplots()
    names = with_unit("Displacement", label("length")), with_unit("Load", label("force"))
    prepare(axes, *names, "The column by hand, from its plastic hinge")
    axes.plot(checks.curve.displacement, checks.curve.force, linewidth=2.0)
    return Picture(figure)


def _worst(checks: DesignChecks, code: str) -> tuple[str, dict[str, Check]]:
    """The code's title, and its checks by label: in a frame, each at the joint where it is highest."""
    worst: dict[str, tuple[str, Check]] = {}
    title = ""
    for name, joint in (checks.joints or {"": checks}).items():
        title = joint[code].title
        for check in joint[code].checks:
            if check.name not in worst or check.ratio > worst[check.name][1].ratio:
                worst[check.name] = (check.label + f", joint {name}" * bool(name), check)
    return title, dict(worst.values())


def _words(check: Check) -> str:
    """An arrow marks a bar that is cut short."""
    ratio = ratio_of(check) if check.limit > 0 or check.met else "none provided:"
    return "→ " * (check.ratio > _LONGEST_BAR) + f"{ratio} {check.verdict}"


def _ratios(title: str, codes: dict[str, dict[str, Check]]) -> Picture:
    counts = [len(rows) for rows in codes.values()]
    figure = new_figure(9.0, 0.5 + sum(0.55 + 0.25 * count for count in counts), title)
    panels = figure.subplots(len(codes), sharex=True, squeeze=False, height_ratios=counts)[:, 0]
    longest = 1.0
    for axes, (code, rows) in zip(panels, codes.items(), strict=True):
        lengths = [min(check.ratio, _LONGEST_BAR) for check in rows.values()]
        colours = [FAINT if c.kind == "threshold" else SERIES[0] if c.met else WARNING for c in rows.values()]
        bars = axes.barh(range(len(rows)), lengths, 0.6, color=colours)
        words = [_words(check) for check in rows.values()]
        axes.bar_label(bars, words, padding=3, bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.5})
        axes.axvline(1, color=INK, linewidth=1, zorder=0)
        axes.set_yticks(range(len(rows)), [textwrap.shorten(each, 60, placeholder=" ...") for each in rows])
        axes.set(title=code, ylim=(len(rows) - 0.5, -0.5))
        longest = max(longest, *lengths)
    panels[-1].set(xlim=(0, 1.35 * longest), xlabel="Demand over limit, or required over provided")
    return Picture(figure)
