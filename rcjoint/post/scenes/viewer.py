"""An interactive window: a step slider, a choice of field, a slice to move and the cage."""

import os
import subprocess
import sys
from functools import partial
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb

from rcjoint.post.drawing.contours import FIELDS, contour
from rcjoint.post.drawing.crack_scale import CrackScale
from rcjoint.post.drawing.style import CONCRETE, INK, SERIES
from rcjoint.post.geometry.sheets import Sheet, cut
from rcjoint.post.geometry.specimen import Specimen
from rcjoint.post.geometry.states import describe_step
from rcjoint.post.scenes.layers import Layers
from rcjoint.post.scenes.overview import viewpoint
from rcjoint.post.scenes.scene import Layer, add_layer, add_lights
from rcjoint.post.scenes.solids import ColourScale, stress_colours, stress_scale
from rcjoint.support.arrays import Floats
from rcjoint.support.errors import InputError

CHOICES = ("cracks", *FIELDS)
_ROW, _BUTTON = 30, 20
"""Pixels."""
_FIELD_BAR, _CAGE_BAR = 0.9, 0.8
"""Heights of the two legends, as shares of the window's."""
_PROBE = (
    "import pyvista; window = pyvista.Plotter(off_screen=False).render_window; "
    "print(window.GetClassName(), window.SupportsOpenGL())"
)


def has_display() -> bool:
    """Whether a window can be opened. VTK may abort in finding out, so a child process asks."""
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        return False
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-c", _PROBE], capture_output=True, text=True, timeout=60
        )
    except subprocess.TimeoutExpired:
        return False
    return child.stdout.strip().endswith(" 1") and not any(
        kind in child.stdout for kind in ("EGL", "OSOpenGL")
    )


def require_display(specimen: Specimen) -> None:
    if not has_display():
        folder = specimen.results.folder
        command = f'rcjoint report "{folder}"' if folder else 'results.report("report.html")'
        raise InputError(
            "There is no display with OpenGL to open a window on. "
            f"The report has a 3D view and a step slider, and opens in any browser: {command}"
        )


class Viewer:
    """The window and its state. Each control calls one of the `set_` methods."""

    def __init__(self, specimen: Specimen, step: int, field: str = "cracks") -> None:
        import pyvista

        self.specimen, self.results = specimen, specimen.results
        self.step, self.field, self.sliced, self.caged = step, field, False, False
        self.layers = Layers(specimen)
        self.origin, self.normal = (
            (specimen.layout.joint or specimen.bounds).middle,
            np.array([0.0, -1.0, 0.0]),
        )
        self._scale_step = step
        self._drawn: list[Any] = []
        plotter: Any = pyvista.Plotter(
            title=self.results.title or "rcjoint", window_size=[1280, 860], lighting="none"
        )
        self.plotter = plotter
        self.plotter.background_color = "white"
        add_lights(self.plotter)
        self.refresh()
        self.plotter.enable_parallel_projection()
        self.plotter.view_vector(viewpoint(specimen, step), viewup=(0, 0, 1), render=False)
        self._add_controls()

    def show(self) -> None:
        self.plotter.show()

    def set_step(self, position: float) -> None:
        """By position among the steps that have fields."""
        kept = self.results.field_steps
        index = int(np.clip(round(position), 0, len(kept) - 1))
        self.step = kept[index]
        self.slider.GetRepresentation().SetValue(index)
        self.refresh()

    def set_field(self, field: str) -> None:
        self.field = field
        self.refresh()

    def set_plane(self, normal: Floats, origin: Floats) -> None:
        self.normal, self.origin = np.array(normal), np.array(origin)
        self.refresh()

    def set_sliced(self, sliced: bool) -> None:
        self.sliced = bool(sliced)
        self.plane.SetEnabled(self.sliced)
        self.refresh()

    def set_caged(self, caged: bool) -> None:
        self.caged = bool(caged)
        self.refresh()

    def refresh(self) -> None:
        from vtkmodules.vtkCommonDataModel import vtkPlane

        plotter, fields = self.plotter, self.specimen.fields(self.step)
        for actor in self._drawn:
            plotter.remove_actor(actor, render=False)
        self._drawn = []
        section = cut(self.specimen, self.origin, self.normal, self.specimen.shown) if self.sliced else None
        outside, on_section = self._concrete(section)
        knife = vtkPlane()
        knife.SetOrigin(*self.origin)
        knife.SetNormal(*-self.normal)
        for layer in outside:
            if len(layer.cells):
                self._drawn.append(add_layer(plotter, layer))
                if self.sliced:
                    self._drawn[-1].mapper.AddClippingPlane(knife)
        whole = [*on_section, self.layers.edges(fields)]
        if self.caged:
            whole.append(self.layers.cage(fields, stress_colours(self.specimen, fields)))
            self._add_legend(stress_scale(self.specimen), _CAGE_BAR)
        self._drawn += [add_layer(plotter, layer) for layer in whole if len(layer.cells)]
        plotter.add_text(
            describe_step(self.results, self.step),
            position="upper_right",
            font_size=10,
            color=INK,
            name="state",
            render=False,
        )
        plotter.render()

    def _concrete(self, section: Sheet | None) -> tuple[list[Layer], list[Layer]]:
        """The layers of the outer surface, and those of the slice. The cage shows through the surface."""
        specimen, layers, fields = self.specimen, self.layers, self.specimen.fields(self.step)
        scale = CrackScale(self.results.unit_system)
        colours, marks, section_marks = None, [], []
        if self.field == "cracks":
            marks = [layers.crack_marks(fields, scale)]
            section_marks = [layers.crack_marks(fields, scale, [section])] if section else []
            self._add_crack_legend(scale)
        else:
            # The scale is that of the step the window opened at, so it holds still under the slider.
            every = np.arange(len(specimen.bricks))
            top = contour(specimen, self.field, specimen.fields(self._scale_step), every).levels[-1]
            values = contour(specimen, self.field, fields, every, top)
            legend = ColourScale(values.heading, values.field.colours, 0.0, values.levels[-1])
            colours = specimen.to_nodes @ values.clipped
            self._add_legend(legend, _FIELD_BAR)
        opacity = 0.25 if self.caged else 1.0
        outside = [
            layers.solid(fields, None if colours is None else legend.of(colours), opacity=opacity),
            *marks,
        ]
        if section is None:
            return outside, []
        paint = np.array(to_rgb(CONCRETE)) if colours is None else legend.of(section.weights @ colours)
        return outside, [
            Layer(section.points, section.triangles, paint, shaded=colours is None),
            *section_marks,
        ]

    def _add_legend(self, scale: ColourScale, height: float) -> None:
        self._add_bar(
            scale.label, scale.of(np.linspace(scale.low, scale.high, 64)), scale.low, scale.high, height
        )

    def _add_crack_legend(self, scale: CrackScale) -> None:
        sizes = np.geomspace(scale.least, scale.most, 64)
        low, high = self.results.unit_system.from_internal(sizes[[0, -1]], "length")
        self._add_bar(scale.label, scale.colours(sizes), low, high, _FIELD_BAR).SetScaleToLog10()

    def _add_bar(self, title: str, colours: Floats, low: float, high: float, height: float) -> Any:
        """Returns its lookup table."""
        import pyvista
        from vtkmodules.vtkRenderingAnnotation import vtkScalarBarActor

        values = np.column_stack([255 * colours, np.full(len(colours), 255)]).astype(np.uint8)
        table, bar = pyvista.LookupTable(values=values, scalar_range=(low, high)), vtkScalarBarActor()
        bar.SetLookupTable(table)
        bar.SetTitle(title)
        bar.SetOrientationToHorizontal()
        bar.SetPosition(0.03, height)
        bar.SetPosition2(0.27, 0.065)
        bar.SetLabelFormat("%.3g")
        bar.SetNumberOfLabels(3)
        bar.SetVerticalTitleSeparation(8)
        bar.UnconstrainedFontSizeOn()
        for text in (bar.GetTitleTextProperty(), bar.GetLabelTextProperty()):
            text.SetColor(*to_rgb(INK))
            text.SetFontSize(15)
            text.BoldOff()
            text.ItalicOff()
            text.ShadowOff()
        self.plotter.add_actor(bar, reset_camera=False, render=False)
        self._drawn.append(bar)
        return table

    def _add_controls(self) -> None:
        plotter, kept, bounds = self.plotter, self.results.field_steps, self.specimen.bounds
        self.plane = plotter.add_plane_widget(
            self.set_plane,
            normal=self.normal,
            origin=self.origin,
            bounds=np.column_stack([bounds.lower, bounds.upper]).ravel(),
            factor=1.05,
            color=SERIES[0],
            outline_translation=False,
            test_callback=False,
        )
        self.plane.SetEnabled(False)
        self.slider = plotter.add_slider_widget(
            lambda position: self.set_step(position) if hasattr(self, "slider") else None,
            (0, max(len(kept) - 1, 1)),
            value=kept.index(self.step),
            title="Step (or the left and right keys)",
            pointa=(0.25, 0.07),
            pointb=(0.75, 0.07),
            color=INK,
            title_height=0.018,
            slider_width=0.02,
            tube_width=0.003,
        )
        self.slider.GetRepresentation().ShowSliderLabelOff()
        plotter.add_key_event("Left", lambda: self.set_step(kept.index(self.step) - 1))
        plotter.add_key_event("Right", lambda: self.set_step(kept.index(self.step) + 1))
        switches = {
            "slice": self.set_sliced,
            **({"cage": self.set_caged} if len(self.specimen.bar_group) else {}),
        }
        for row, name in enumerate([*switches, *CHOICES[::-1]]):
            y = 14 + _ROW * row + 14 * (name in CHOICES)
            look = {
                "position": (14, y),
                "size": _BUTTON,
                "border_size": 2,
                "color_on": SERIES[0],
                "color_off": "white",
            }
            if name in switches:
                plotter.add_checkbox_button_widget(switches[name], background_color="grey", **look)
            else:
                choose = partial(self.set_field, name)
                plotter.add_radio_button_widget(
                    choose, "field", value=name == self.field, background_color="grey", **look
                )
            plotter.add_text(
                name, position=(22 + _BUTTON, y), font_size=9, color=INK, name=f"label {name}", render=False
            )
