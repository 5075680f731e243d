"""How a crack's size becomes a line's colour and weight.

The scale is fixed and logarithmic, so maps of different steps and runs compare directly, and the wide crack
at the foot of a column does not hide the hairlines of the joint.
"""

from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from rcjoint.model.units import UnitSystem
from rcjoint.post.drawing.style import FAINT
from rcjoint.post.geometry.cracks import VISIBLE_WIDTH, Measure
from rcjoint.post.geometry.numbers import number, round_numbers
from rcjoint.support.arrays import Floats
from rcjoint.support.errors import InputError

_RANGE = 100.0
"""The top of the scale over its bottom."""
_VISIBLE_STRAIN = 5e-4


@dataclass(frozen=True)
class CrackScale:
    units: UnitSystem
    by: Measure = "width"
    least: float = VISIBLE_WIDTH
    """The finest crack that is drawn: a width in mm, or a strain."""

    @classmethod
    def chosen(cls, units: UnitSystem, by: str = "width", least: float | None = None) -> "CrackScale":
        """From a user's choices, with `least` in the model's units."""
        if by not in ("width", "strain"):
            raise InputError(f"Cracks are scaled by 'width' or 'strain', not {by!r}.")
        if least is not None and not 0 < least < np.inf:
            raise InputError(f"The least crack {by} to draw must be above zero, not {least:g}.")
        if by == "strain":
            return cls(units, "strain", least or _VISIBLE_STRAIN)
        return cls(units, "width", VISIBLE_WIDTH if least is None else units.to_internal(least, "length"))

    @property
    def most(self) -> float:
        return self.least * _RANGE

    @property
    def _shown_per_stored(self) -> float:
        return float(self.units.from_internal(1.0, "length")) if self.by == "width" else 1.0

    @property
    def label(self) -> str:
        return f"Crack width ({self.units.label('length')})" if self.by == "width" else "Crack strain"

    @property
    def nothing_drawn(self) -> str:
        unit = f" {self.units.label('length')}" if self.by == "width" else ""
        return f"No crack {self.by} above {number(self.least * self._shown_per_stored, 2)}{unit}"

    def level(self, size: Floats) -> Floats:
        """From 0 to 1."""
        return np.log(np.clip(size / self.least, 1.0, _RANGE)) / np.log(_RANGE)

    def colours(self, size: Floats) -> Floats:
        """(n, 3). The dark part of a perceptually uniform map, which stands out on pale concrete."""
        return colormaps["inferno"](0.08 + 0.56 * self.level(size))[:, :3]

    def weights(self, size: Floats) -> Floats:
        """Line widths in points."""
        return 0.55 + 3.6 * self.level(size) ** 1.4

    def samples(self) -> dict[str, float]:
        """The legend's labels, and the size that each stands for."""
        low = self.least * self._shown_per_stored
        values = round_numbers(low, low * _RANGE)
        return {("≥ " if v == values[-1] else "") + number(v): v / self._shown_per_stored for v in values}

    def add_legend(self, figure: Figure, closed: bool = False) -> None:
        samples = self.samples()
        sizes = np.array(list(samples.values()))
        handles = [
            Line2D([], [], color=colour, linewidth=weight, solid_capstyle="round")
            for colour, weight in zip(self.colours(sizes), self.weights(sizes), strict=True)
        ]
        labels = list(samples)
        if closed:
            handles.append(Line2D([], [], color=FAINT, linewidth=0.9))
            labels.append("at earlier peaks")
        figure.legend(
            handles,
            labels,
            title=self.label,
            loc="outside lower center",
            ncols=len(labels),
            handlelength=1.7,
            columnspacing=1.2,
        )
