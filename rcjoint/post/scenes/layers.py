"""The layers that 3D pictures are made of: the concrete, its cracks and the cage."""

from functools import cached_property

import numpy as np
from matplotlib.colors import to_rgb

from rcjoint.post.drawing.crack_scale import CrackScale
from rcjoint.post.drawing.style import BLOCK, CONCRETE, INK, MUTED, SERIES
from rcjoint.post.geometry.cracks import crack_lines
from rcjoint.post.geometry.numbers import round_numbers
from rcjoint.post.geometry.sheets import Sheet, face_normals, plane_axes
from rcjoint.post.geometry.specimen import Faces, Specimen
from rcjoint.post.geometry.surfaces import skin
from rcjoint.post.geometry.tensors import principal, strain_matrices
from rcjoint.post.scenes.scene import Layer
from rcjoint.store.steps import Fields
from rcjoint.support.arrays import Bools, Floats, Ints

_LARGEST_MOVEMENT = 0.07
"""Of a magnified shape, as a share of the specimen's size."""
_LARGEST_STRAIN = 0.3
"""Beyond it, a magnified brick is out of all shape."""
_POINTS_PER_SIZE = 460
"""Turns a line's weight on paper into a width on the specimen."""
_DISC_SIDES = 14


class Layers:
    """Makes the layers of one specimen, for any step. `magnify` scales displacements; 0 leaves them out."""

    def __init__(self, specimen: Specimen, magnify: float = 0.0) -> None:
        self.specimen, self.magnify = specimen, magnify
        self.size = float(specimen.bounds.extent.max())

    def nodes(self, fields: Fields) -> Floats:
        return self.specimen.nodes + self.magnify * fields.displacement

    @cached_property
    def _outer(self) -> Faces:
        return self.specimen.outer_faces(self.specimen.shown)

    @cached_property
    def _outer_steel(self) -> Ints:
        faces, brick = self.specimen.outer_faces(np.ones(len(self.specimen.bricks), dtype=bool))
        return faces[~self.specimen.shown[brick]]

    @cached_property
    def _skin(self) -> list[Sheet]:
        return skin(self.specimen)

    def solid(
        self,
        fields: Fields,
        node_colours: Floats | None = None,
        everywhere: bool = False,
        opacity: float = 1.0,
    ) -> Layer:
        """The outer surface. Loading blocks stay grey, unless the colours are to go `everywhere`."""
        faces, brick = self._outer
        colours = to_rgb(CONCRETE) if node_colours is None else node_colours[faces]
        coloured = everywhere | self.specimen.contoured[brick, None, None]
        return _faces(self.nodes(fields), faces, np.where(coloured, colours, to_rgb(BLOCK)), opacity)

    def steel(self, fields: Fields) -> Layer:
        """Shells and jackets, translucent so that the cracks under them show."""
        return _faces(self.nodes(fields), self._outer_steel, np.array(to_rgb(SERIES[0])), 0.16)

    def edges(self, fields: Fields, every: bool = False) -> Layer:
        """The specimen's sharp edges, or `every` edge of its surface mesh."""
        faces = self._outer.nodes
        pairs = np.sort(np.stack([faces, np.roll(faces, -1, axis=1)], axis=2).reshape(-1, 2), axis=1)
        pairs, edge = np.unique(pairs, axis=0, return_inverse=True)
        normals = np.zeros((len(pairs), 3))
        np.add.at(normals, edge, np.repeat(face_normals(self.specimen.nodes[faces]), 4, axis=0))
        length = np.linalg.norm(normals, axis=1, keepdims=True)
        chosen = every | (length[:, 0] < 2 * np.cos(np.radians(20)))
        points = self.nodes(fields)[pairs[chosen]] + (4e-4 * self.size * normals)[chosen, None]
        return _lines(points, np.array(to_rgb(MUTED if every else INK)))

    def crack_marks(self, fields: Fields, scale: CrackScale, sheets: list[Sheet] | None = None) -> Layer:
        """Crack lines as ribbons just above the outer surface, or above the given sheets."""
        points: list[Floats] = [np.empty((0, 3))]
        colours, cells, count = points.copy(), [np.empty((0, 3), int)], 0
        for sheet in self._skin if sheets is None else sheets:
            moved = sheet.weights @ self.nodes(fields)
            for line in crack_lines(sheet, fields, scale.least, scale.by):
                kept = np.unique(np.append(np.arange(0, len(line.uv), 2), len(line.uv) - 1))
                centre = sheet.lift(line.uv[kept], line.triangle[kept], moved)
                normal = sheet.normals[sheet.triangles[line.triangle[kept], 0]]
                side = np.cross(np.gradient(centre, axis=0), normal)
                side /= np.maximum(np.linalg.norm(side, axis=1, keepdims=True), 1e-30)
                side *= (scale.weights(line.size) * line.taper)[kept, None] * self.size / _POINTS_PER_SIZE / 2
                centre += 1.2e-3 * self.size * normal
                points.append(np.stack([centre - side, centre + side], axis=1).reshape(-1, 3))
                colours.append(np.repeat(scale.colours(line.size[kept]), 2, axis=0))
                cells.append(count + np.arange(2 * len(kept) - 2)[:, None] + np.arange(3))
                count += 2 * len(kept)
        return Layer(np.concatenate(points), np.concatenate(cells), np.concatenate(colours), shaded=False)

    def crack_discs(self, fields: Fields, scale: CrackScale) -> Layer:
        """A disc in the plane of each brick's widest crack, growing with the crack's size."""
        cracks = principal(strain_matrices(fields.crack_strain))
        sizes = fields.crack_width if scale.by == "width" else cracks.values[:, 2]
        open_ = sizes >= scale.least
        radius = self.specimen.sizes[open_] * (0.14 + 0.36 * scale.level(sizes[open_]))
        angles = np.linspace(0, 2 * np.pi, _DISC_SIDES, endpoint=False)
        rims = np.column_stack([np.cos(angles), np.sin(angles)]) @ plane_axes(cracks.directions[open_, 2])
        centres = self.nodes(fields)[self.specimen.bricks[open_]].mean(axis=1)
        fan = np.array([[0, corner, corner + 1] for corner in range(1, _DISC_SIDES - 1)])
        cells = (_DISC_SIDES * np.arange(len(centres))[:, None, None] + fan).reshape(-1, 3)
        points = (centres[:, None] + radius[:, None, None] * rims).reshape(-1, 3)
        return Layer(points, cells, np.repeat(scale.colours(sizes[open_]), _DISC_SIDES, axis=0))

    def cage(self, fields: Fields, colours: Floats, chosen: Bools | slice = slice(None)) -> Layer:
        """The bars as rods of their own area, in a colour per segment."""
        specimen = self.specimen
        ends = specimen.bar_ends + self.magnify * specimen.bar_displacement(fields.displacement)
        areas = np.array([group.area for group in specimen.results.structure.bar_groups])
        radius = np.sqrt(areas[specimen.bar_group[chosen]] / np.pi)
        return _lines(ends[chosen], np.repeat(colours[chosen], 2, axis=0), np.repeat(radius, 2))


def moving_layers(specimen: Specimen, step: int, magnify: float | None) -> Layers:
    """By default, magnified by a round factor, at least 1, that shows the step's displacements clearly."""
    if magnify is None:
        fields = specimen.fields(step)
        movement = float(np.linalg.norm(fields.displacement, axis=1).max() / specimen.bounds.extent.max())
        strain = float(np.abs(fields.strain).max())
        factor = 1 / max(movement / _LARGEST_MOVEMENT, strain / _LARGEST_STRAIN, 1e-4)
        magnify = round_numbers(1.0, max(factor, 1.0))[-1]
    return Layers(specimen, magnify)


def _faces(nodes: Floats, faces: Ints, colours: Floats, opacity: float) -> Layer:
    """Corners are shared where their colours agree, so that a round column is shaded smoothly."""
    colours = np.broadcast_to(colours, (*faces.shape, 3)).reshape(-1, 3)
    keys = np.column_stack([faces.ravel(), colours])
    _, first, corner = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    cells = corner.reshape(-1, 4)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    return Layer(nodes[faces.ravel()[first]], cells, colours[first], opacity)


def _lines(ends: Floats, colours: Floats, radius: Floats | None = None) -> Layer:
    return Layer(ends.reshape(-1, 3), np.arange(2 * len(ends)).reshape(-1, 2), colours, radius=radius)
