"""The picture that every run leaves: the cracked specimen in 3D, beside drawings of its joint."""

import numpy as np
from matplotlib.axes import Axes

from rcjoint.post.drawing.crack_map import draw_cracks, earlier_peaks
from rcjoint.post.drawing.crack_scale import CrackScale
from rcjoint.post.drawing.paper import aspect, draw_surface
from rcjoint.post.drawing.style import Picture, new_figure, styled
from rcjoint.post.geometry.numbers import number
from rcjoint.post.geometry.specimen import Specimen
from rcjoint.post.geometry.states import describe_step
from rcjoint.post.geometry.surfaces import surface
from rcjoint.post.scenes.layers import Layers, moving_layers
from rcjoint.post.scenes.offscreen import Renderer, RenderError, render
from rcjoint.post.scenes.scene import Scene
from rcjoint.support.arrays import Ints

_HEIGHT = 7.0


def viewpoint(specimen: Specimen, step: int) -> tuple[float, float, float]:
    """From the front, above, and on the side where a pushed column is in tension."""
    return (-0.5 if specimen.results.displacement[step] >= 0 else 0.5, -1.0, 0.42)


def cracked_scene(layers: Layers, step: int, scale: CrackScale) -> Scene:
    fields = layers.specimen.fields(step)
    parts = (
        layers.solid(fields),
        layers.edges(fields),
        layers.crack_marks(fields, scale),
        layers.steel(fields),
    )
    return Scene(parts, viewpoint(layers.specimen, step))


def shape_note(magnify: float) -> str:
    if magnify == 0:
        return "undeformed"
    return "deformed to scale" if magnify == 1 else f"displacements \N{MULTIPLICATION SIGN} {number(magnify)}"


def cracks_caption(specimen: Specimen, magnify: float) -> str:
    place = "Surface cracks" if specimen.shown.all() else "Cracks under the steel (blue)"
    return f"{place}, {shape_note(magnify)}"


def show_image(axes: Axes, image: Ints, title: str) -> None:
    opaque = np.full((*image.shape[:2], 1), 255, image.dtype)  # or matplotlib adds it, in double precision
    axes.imshow(np.concatenate([image, opaque], axis=2), interpolation="antialiased")
    axes.set_title(title)
    axes.set_axis_off()


def rendered_overview(
    specimen: Specimen,
    step: int,
    scale: CrackScale,
    magnify: float | None,
    problems: list[str] | None = None,
    renderer: Renderer = render,
) -> Picture:
    """With a list for `problems`, a failure to render is noted there, and the picture does without 3D."""
    layers, image = moving_layers(specimen, step, magnify), None
    try:
        (image,) = renderer([cracked_scene(layers, step, scale)])
    except RenderError as error:
        if problems is None:
            raise
        problems.append(f"The crack map is drawn without its 3D view. {error}")
    return _overview(specimen, step, scale, image, layers.magnify)


@styled
def _overview(
    specimen: Specimen, step: int, scale: CrackScale, image: Ints | None, magnify: float
) -> Picture:
    """Without a rendered `image` of the cracked scene, a drawing of the whole side face takes its place."""
    results = specimen.results
    face, centre = surface(specimen, "face", step), surface(specimen, "centre", step)
    ratio = aspect(face, whole=True) if image is None else image.shape[1] / image.shape[0]
    near = aspect(face, whole=False)
    if ratio > 1.8:
        width = 11.0
        heights = (
            [width / ratio, *[(width - 0.8) / near + 0.4] * 2]
            if near > 2.2
            else [width / ratio, width / 2 / near + 0.3]
        )
        mosaic, widths, height = "A;B;C" if near > 2.2 else "AA;BC", None, sum(heights) + 1.4
    elif near < 0.7:
        widths = [(_HEIGHT - 1) * ratio, *[(_HEIGHT - 1.4) * near + 0.2] * 2]
        mosaic, heights, width, height = "ABC", None, max(sum(widths) + 1.6, 7.2), _HEIGHT
    else:
        widths = [(_HEIGHT - 0.9) * ratio, (_HEIGHT / 2 - 0.9) * near]
        mosaic, heights, width, height = "AB;AC", None, max(sum(widths) + 1.2, 7.2), _HEIGHT + 0.3
    stopped = ". The run stopped early: this is its last converged state" * (
        results.outcome.status == "stopped"
    )
    figure = new_figure(width, height, results.title or "Cracks", describe_step(results, step) + stopped)
    panels = figure.subplot_mosaic(mosaic, width_ratios=widths, height_ratios=heights)
    drawings = [(panels["B"], face, False), (panels["C"], centre, False)]
    if image is None:
        drawings.append((panels["A"], face, True))
    else:
        show_image(panels["A"], image, cracks_caption(specimen, magnify))
    for axes, shown, whole in drawings:
        draw_surface(axes, shown, whole)
        draw_cracks(axes, shown, step, scale)
        axes.set_title(shown.title)
    scale.add_legend(figure, closed=bool(earlier_peaks(results, step)))
    return Picture(figure)
