"""Every picture by name, and the two that each run leaves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rcjoint.model.input.mistakes import unknown
from rcjoint.post.drawing import charts
from rcjoint.post.drawing.animation import Animation, crack_growth
from rcjoint.post.drawing.contours import FIELDS, contour_picture
from rcjoint.post.drawing.crack_map import crack_map, side_by_side
from rcjoint.post.drawing.crack_scale import CrackScale
from rcjoint.post.drawing.curves import curve_picture
from rcjoint.post.drawing.damage import damage_picture
from rcjoint.post.drawing.style import Picture, write_picture
from rcjoint.post.geometry.states import choose_step, spread_steps
from rcjoint.post.measures.run import EvaluatedRun
from rcjoint.post.scenes import solids
from rcjoint.post.scenes.layers import Layers, moving_layers
from rcjoint.post.scenes.offscreen import Renderer, render
from rcjoint.post.scenes.overview import rendered_overview
from rcjoint.post.scenes.solids import Unrendered
from rcjoint.support.errors import InputError

_MOST_FRAMES = 48


@dataclass(frozen=True)
class Options:
    """What a picture shows. Each kind reads those that concern it. Lengths are in the model's units."""

    on: str | None = None
    """A surface, or "3d". Cracks default to "face", contours to "centre"."""
    step: int | None = None
    drift: float | str | None = None
    """Per cent."""
    displacement: float | str | None = None
    whole: bool = False
    """Show the whole specimen, not only the joint and the hinges beside it."""
    by: str = "width"
    """Scale cracks by "width" or "strain"."""
    least: float | None = None
    """The finest crack to draw."""
    limit: float | None = None
    """The top of a contour's scale."""
    magnify: float | None = None
    """Factor on the displacements of a 3D picture."""
    group: str | None = None
    bar: int | None = None
    measures: Sequence[str] = ()
    measured: str | Path | None = None
    """A CSV file of displacement and load."""
    others: Sequence[EvaluatedRun] = ()
    """Runs to compare with."""
    labels: Sequence[str] = ()
    """One for each run."""

    def __post_init__(self) -> None:
        if self.limit is not None and not 0 < self.limit < np.inf:
            raise InputError(f"The limit of the scale must be above zero, not {self.limit:g}.")
        if self.magnify is not None and not 0 <= self.magnify < np.inf:
            raise InputError(f"The magnification must be zero or more, not {self.magnify:g}.")
        if self.labels and len(self.labels) != 1 + len(self.others):
            raise InputError(f"Give a label for each of the {1 + len(self.others)} runs, or none.")


@dataclass(frozen=True)
class _Request:
    run: EvaluatedRun
    kind: str
    options: Options

    @property
    def step(self) -> int:
        return choose_step(self.run, self.options.step, self.options.drift, self.options.displacement)

    @property
    def scale(self) -> CrackScale:
        return CrackScale.chosen(self.run.unit_system, self.options.by, self.options.least)

    @property
    def runs(self) -> list[EvaluatedRun]:
        return [self.run, *self.options.others]

    @property
    def labels(self) -> Sequence[str]:
        """The runs' titles or, where those do not tell them apart, their folders."""
        titles = [run.title for run in self.runs]
        if len(set(filter(None, titles))) < len(titles):
            titles = [str(run.folder or f"Run {index}") for index, run in enumerate(self.runs, 1)]
        return self.options.labels or titles

    def layers(self, moving: bool) -> Layers:
        magnify = self.options.magnify
        return moving_layers(self.run.specimen, self.step, 0.0 if magnify is None and not moving else magnify)


def _cracks(request: _Request) -> Picture | Unrendered:
    options = request.options
    on = options.on or "face"
    if options.others:
        return side_by_side(
            request.runs,
            request.labels,
            on=on,
            step=options.step,
            drift=options.drift,
            displacement=options.displacement,
            scale=request.scale,
            whole=options.whole,
        )
    if on.lower() == "3d":
        return solids.surface_cracks(request.layers(moving=True), request.step, request.scale)
    return crack_map(request.run.specimen, on, request.step, request.scale, options.whole)


def _contour(request: _Request) -> Picture | Unrendered:
    options = request.options
    on = options.on or "centre"
    if on.lower() == "3d":
        return solids.surface_contour(request.layers(moving=False), request.step, request.kind, options.limit)
    return contour_picture(request.run.specimen, request.kind, on, request.step, options.limit, options.whole)


def _overview(request: _Request) -> Picture:
    return rendered_overview(request.run.specimen, request.step, request.scale, request.options.magnify)


def _cage(request: _Request) -> Unrendered:
    layers, options = request.layers(moving=False), request.options
    return solids.cage(layers, request.step, request.kind == "yield", options.group, options.whole)


def _growth(request: _Request) -> Animation:
    run, options = request.run, request.options
    steps = spread_steps(run, _MOST_FRAMES, request.step)
    return crack_growth(run.specimen, [options.on or "face"], steps, request.scale, options.whole, run.title)


def _curve(request: _Request) -> Picture:
    labels = request.labels if request.options.others else request.options.labels
    return curve_picture(request.runs, labels, request.options.measured)


KINDS: dict[str, Callable[[_Request], Picture | Animation | Unrendered]] = {
    "overview": _overview,
    "cracks": _cracks,
    "discs": lambda r: solids.crack_discs(r.layers(moving=False), r.step, r.scale, r.options.whole),
    "growth": _growth,
    **dict.fromkeys(FIELDS, _contour),
    "deformed": lambda r: solids.deformed_shape(r.layers(moving=True), r.step),
    "cage": _cage,
    "yield": _cage,
    "curve": _curve,
    "joint": lambda r: charts.joint_picture(r.run),
    "damage": lambda r: damage_picture(r.run),
    "parts": lambda r: charts.parts_picture(r.run),
    "bar": lambda r: charts.bar_picture(r.run, r.options.group, r.options.bar, r.step),
    "cycles": lambda r: charts.cycles_picture(r.run, r.options.measured),
    "measures": lambda r: charts.measure_picture(r.runs, r.labels, r.options.measures),
    "convergence": lambda r: charts.convergence_picture(r.run),
}
COMPARING = ("curve", "cracks", "measures")
"""The kinds that can show several runs."""


def prepare(run: EvaluatedRun, kind: str, options: Options) -> Picture | Animation | Unrendered:
    """A picture, short of rendering it if it is in 3D."""
    if kind not in KINDS:
        raise InputError(f"--kind: {unknown(kind, KINDS, 'picture')}")
    if options.others and kind not in COMPARING:
        raise InputError(f"{kind!r} shows one run. Those that compare runs are: {', '.join(COMPARING)}.")
    return KINDS[kind](_Request(run, kind, options))


def finish(prepared: Sequence[Picture | Animation | Unrendered]) -> list[Picture | Animation]:
    """Render all that wait for it in one child process."""
    scenes = [item.scene for item in prepared if isinstance(item, Unrendered)]
    images = iter(render(scenes) if scenes else ())
    return [item.finish(next(images)) if isinstance(item, Unrendered) else item for item in prepared]


def standard_cracks(
    run: EvaluatedRun, problems: list[str] | None = None, renderer: Renderer = render
) -> Picture:
    """The picture of cracks.png."""
    return rendered_overview(
        run.specimen, choose_step(run), CrackScale(run.unit_system), None, problems, renderer
    )


def write_standard(
    folder: str | Path, run: EvaluatedRun | None = None, painted: Callable[[], bytes | None] = lambda: None
) -> list[str]:
    """Draw curve.png and cracks.png in a run's folder. Returns what went wrong, and never raises.

    `run` saves reading and measuring it again. `painted` gives cracks.png if another process has drawn it.
    """
    from rcjoint.store.folder import read_results

    problems: list[str] = []
    for name in ("curve.png", "cracks.png"):
        try:
            run = run or EvaluatedRun.of(read_results(folder))
            if name == "curve.png":
                curve_picture([run]).save(Path(folder, name))
            elif png := painted():
                write_picture(Path(folder, name), png)
            else:
                standard_cracks(run, problems).save(Path(folder, name))
        except Exception as error:  # a solved run must not end in a traceback for want of a picture
            problems.append(f"{name} was not drawn: {str(error) or type(error).__name__}")
    return problems
