"""A 3D scene as plain arrays, which PyVista and the report's own viewer both draw."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rcjoint.support.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Layer:
    """Triangles or lines."""

    points: Floats
    """(n, 3) in mm."""
    cells: Ints
    """(m, 3) triangles or (m, 2) lines."""
    colours: Floats
    """(n, 3) or (3,), from 0 to 1."""
    opacity: float = 1.0
    shaded: bool = True
    radius: Floats | None = None
    """(n,) makes rods of the lines."""

    def only(self, cells: Bools) -> "Layer":
        used, renumbered = np.unique(self.cells[cells], return_inverse=True)
        return replace(
            self,
            points=self.points[used],
            cells=renumbered.reshape(-1, self.cells.shape[1]),
            colours=self.colours[used] if self.colours.ndim > 1 else self.colours,
            radius=None if self.radius is None else self.radius[used],
        )


@dataclass(frozen=True)
class Scene:
    layers: tuple[Layer, ...]
    towards: tuple[float, float, float] = (-0.5, -1.0, 0.42)
    """Direction to the viewer."""
    pixels: tuple[int, int] = (1700, 1700)


def add_lights(plotter: Any) -> None:
    """White light from over the viewer's shoulder, which keeps colours true to their legend."""
    import pyvista

    plotter.add_light(pyvista.Light(position=(0.1, 0.55, 1.0), light_type="camera light", intensity=1.0))


def add_layer(plotter: Any, layer: Layer, name: str | None = None) -> Any:
    """Draw a layer in a PyVista plotter, in place of the one of that name, and return its actor."""
    import pyvista

    triangles = layer.cells.shape[1] == 3
    cells = np.column_stack([np.full(len(layer.cells), layer.cells.shape[1]), layer.cells]).ravel()
    mesh = pyvista.PolyData(layer.points, cells) if triangles else pyvista.PolyData(layer.points, lines=cells)
    mesh["colours"] = (255 * np.broadcast_to(layer.colours, layer.points.shape)).astype(np.uint8)
    if layer.radius is not None:
        mesh["radius"] = layer.radius
        mesh = mesh.tube(
            radius=float(layer.radius.min()), scalars="radius", absolute=True, n_sides=8, capping=False
        )
    lit = layer.shaded and (triangles or layer.radius is not None)
    actor = plotter.add_mesh(
        mesh,
        name=name,
        scalars="colours",
        preference="point",
        rgb=True,
        opacity=layer.opacity,
        lighting=lit,
        ambient=0.6 if lit else 0.0,
        diffuse=0.47 if lit else 1.0,
        smooth_shading=lit and layer.radius is None,
        split_sharp_edges=True,
        feature_angle=35,
        line_width=2,
        reset_camera=False,
        render=False,
    )
    if layer.radius is not None:
        actor.prop.interpolation = "gouraud"
    return actor
