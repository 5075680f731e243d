"""Crack growth, frame by frame."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from PIL import Image

from rcjoint.post.drawing.crack_map import draw_cracks
from rcjoint.post.drawing.crack_scale import CrackScale
from rcjoint.post.drawing.curves import prepare
from rcjoint.post.drawing.paper import aspect, draw_surface
from rcjoint.post.drawing.style import FAINT, MUTED, SERIES, Picture, new_figure, styled
from rcjoint.post.geometry.specimen import Specimen
from rcjoint.post.geometry.states import describe_step, is_cyclic
from rcjoint.post.geometry.surfaces import surface
from rcjoint.support.errors import InputError
from rcjoint.support.files import write_atomically

_FRAME_MS, _LAST_FRAME_MS = 160, 1800


@dataclass(frozen=True)
class Animation:
    """A notebook shows it."""

    frames: Sequence[Image.Image]

    def gif(self) -> bytes:
        buffer = io.BytesIO()
        palette = self.frames[-1].quantize(128)
        first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in self.frames)
        durations = [_FRAME_MS] * len(rest) + [_LAST_FRAME_MS]
        first.save(buffer, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)
        return buffer.getvalue()

    def save(self, file: str | Path) -> Path:
        path = Path(file)
        if path.suffix.lower() != ".gif":
            raise InputError(f"{path}: an animation's name must end in .gif.")
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, self.gif())
        return path

    def _repr_mimebundle_(self, **_: object) -> dict[str, bytes]:
        return {"image/gif": self.gif()}


def _frames(picture: Picture, changes: Iterator[list[Artist]]) -> list[Image.Image]:
    """An image per change. The rest of the figure is drawn once, and each change's artists over it."""
    figure = picture.figure
    figure.set_dpi(100)
    canvas: Any = figure.canvas
    canvas.draw()
    figure.set_layout_engine("none")
    background = canvas.copy_from_bbox(figure.bbox)
    images = []
    for artists in changes:
        canvas.restore_region(background)
        for artist in artists:
            figure.draw_artist(artist)
            artist.remove()
        images.append(Image.fromarray(np.array(canvas.buffer_rgba())[:, :, :3]))
    return images


@styled
def crack_growth(
    specimen: Specimen,
    on: Sequence[str],
    steps: Sequence[int],
    scale: CrackScale,
    whole: bool,
    title: str = "",
) -> Animation:
    """A frame per step, of one surface beside the curve, or of up to three in two rows."""
    results = specimen.results
    units, curve = results.unit_system, results.curve
    surfaces = [surface(specimen, name, steps[-1]) for name in on]
    ratio = aspect(surfaces[0], whole)
    if len(surfaces) == 1:
        width = float(np.clip(4.2 * ratio, 2.0, 7.5))
        figure = new_figure(max(width + 4.2, 7.5), 5.4, title, " ")
        panels = list(figure.subplots(1, 2, width_ratios=[width, 3.0]))
    else:
        figure = new_figure(11.0, 2 * float(np.clip(4.7 / ratio, 2.2, 4.2)) + 2.2, title, " ")
        panels = [figure.add_subplot(2, 2, index + 1) for index in range(len(surfaces) + 1)]
    *drawings, chart = panels
    for axes, shown in zip(drawings, surfaces, strict=True):
        draw_surface(axes, shown, whole)
        axes.set_title(shown.title)
    prepare(chart, f"Displacement ({units.label('length')})", f"Load ({units.label('force')})")
    chart.plot([0, *curve.displacement], [0, *curve.load], color=FAINT, linewidth=1)
    chart.set_box_aspect(0.8)
    scale.add_legend(figure, closed=is_cyclic(results))
    caption = (0.14 / figure.get_figwidth(), 1 - (0.41 if title else 0.1) / figure.get_figheight())

    def changes() -> Iterator[list[Artist]]:
        for step in steps:
            x, y = [0, *curve.displacement[: step + 1]], [0, *curve.load[: step + 1]]
            artists: list[Artist] = [
                figure.text(*caption, describe_step(results, step), color=MUTED, va="top")
            ]
            artists += chart.plot(x, y, color=SERIES[0], marker="o", markevery=[-1], linewidth=1.3)
            for axes, shown in zip(drawings, surfaces, strict=True):
                artists += draw_cracks(axes, shown, step, scale)
            yield artists

    return Animation(_frames(Picture(figure), changes()))
