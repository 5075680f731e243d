"""The O-grid that carries concentric round or octagonal sections inside a rectangular grid.

A core block is wrapped in rings: out to each section's outline in turn, and then to a rectangular frame
whose nodes are those of the grid around it. Grid lines that must stay straight, such as the sides of an
opening, run from the frame through the rings and the core.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rcjoint.mesh import grading, messages
from rcjoint.mesh.patches import Patch
from rcjoint.model.parts import Meshing
from rcjoint.model.shapes import Box, Cylinder
from rcjoint.support.arrays import Floats
from rcjoint.support.errors import InputError
from rcjoint.support.roundoff import at_most, settled

# In radii of the innermost outline:
STRAIGHT = 0.72
"""Straight lines can pass within this distance of the centre."""
CORE_CORNER = 0.92
# In radii of the outermost outline:
FLUSH = 0.97
"""A face at least this far from the centre lies on the frame or outside it."""
CLEAR = 0.04
"""Least room between the outline and the frame; the outline is flattened to leave it."""
FRAME, FARTHEST_FRAME = 1.25, 1.6


@dataclass(frozen=True)
class OGrid:
    centre: Floats
    outlines: tuple[Cylinder, ...]
    """From the inside out; only their plan matters."""
    frame: Floats
    """(2, 2): for x and y, the lower and upper side."""
    straight: tuple[Floats, Floats]
    """For x and y, the straight lines; the centre is among them."""
    size: float

    def divide(self, axis: int, start: float, end: float) -> Floats:
        """Lines along the frame from `start` to `end`, as many as that part of the outline needs."""
        knots = np.concatenate([self.frame[axis, :1], self.straight[axis], self.frame[axis, 1:]])
        radius = self.outlines[-1].diameter / 2
        core = self.core()
        corner = np.arctan2(core[axis], core[1 - axis])
        angles = np.arcsin((self.straight[axis] - self.centre[axis]) / radius)
        turn = np.diff(np.interp([start, end], knots, [-corner, *angles, corner]))[0]
        # At least 16 sides, and two to each flat of an octagon.
        least = int(np.ceil(settled(turn / (np.pi / 8))))
        return np.linspace(start, end, grading.count(turn * radius / self.size, max(least, 1)) + 1)

    def core(self) -> Floats:
        """Half sides of the rectangle that the core is made from."""
        radius = self.outlines[0].diameter / 2
        reach = np.array([np.abs(self.straight[axis] - self.centre[axis]).max() for axis in (0, 1)]) / radius
        choices = np.linspace(np.maximum(reach + 0.25, 0.55), np.maximum(reach + 0.1, 0.35), 11)
        fits = np.hypot(*choices.T) <= CORE_CORNER
        return radius * choices[np.argmax(fits) if fits.any() else -1]

    def patches(self, index: int, xs: Floats, ys: Floats) -> list[Patch]:
        """The patches inside the frame, whose sides have nodes at `xs` and `ys`."""
        lines = (xs - self.centre[0], ys - self.centre[1])
        frame = _perimeter(*lines)
        outlines = [self._outline(outline, lines) for outline in self.outlines]
        loops = [self._core_loop(lines, outlines[0]), *outlines, frame]
        radii = [0.0, *(outline.diameter / 2 for outline in self.outlines), np.inf]
        corners = np.cumsum([0, len(xs) - 1, len(ys) - 1, len(xs) - 1, len(ys) - 1])
        closed = [np.vstack([loop, loop[:1]]) + self.centre for loop in loops]
        closed[-1] = np.vstack([_perimeter(xs, ys), [xs[0], ys[0]]])
        south, east, north, west = (closed[0][a : b + 1] for a, b in pairwise(corners))
        patches = [Patch((south, east, north, west), index, radii[1] / 2)]
        for ring, (inner, outer) in enumerate(pairwise(closed)):
            thickness = float(np.quantile(np.linalg.norm(outer - inner, axis=1)[1:], 0.35))
            spokes = np.linspace(inner, outer, grading.count(thickness / self.size - 0.25) + 1, axis=1)
            for a, b in pairwise(corners):
                sides = (spokes[a], outer[a : b + 1], spokes[b, ::-1], inner[a : b + 1][::-1])
                patches.append(Patch(sides, index, (radii[ring] + radii[ring + 1]) / 2))
        return patches

    def _spread(self, axis: int, lines: Floats, first: float, knots: Floats, last: float) -> Floats:
        """A value for each line: those given at the ends and the straight lines, evenly spaced between."""
        straight = self.straight[axis] - self.centre[axis]
        numbers = [0, *np.abs(lines[:, None] - straight).argmin(axis=0), len(lines) - 1]
        return np.interp(np.arange(len(lines)), numbers, [first, *knots, last])

    def _core_loop(self, lines: tuple[Floats, Floats], outline: Floats) -> Floats:
        half = self.core()
        rectangle = _perimeter(
            *(
                self._spread(
                    axis, lines[axis], -half[axis], self.straight[axis] - self.centre[axis], half[axis]
                )
                for axis in (0, 1)
            )
        )
        if len(self.straight[0]) + len(self.straight[1]) > 2:
            return rectangle
        # With no line to keep straight, a bulging core makes the ring around it more even.
        return 0.45 * rectangle + 0.39 * outline

    def _outline(self, outline: Cylinder, lines: tuple[Floats, Floats]) -> Floats:
        """The outline's polygon, from the centre, scaled until it has the section's area."""
        radius, outermost = outline.diameter / 2, self.outlines[-1].diameter / 2
        area = radius**2 * (8 * np.tan(np.pi / 8) if outline.octagonal else np.pi)
        limits = (
            (self.frame - self.centre[:, None] + [CLEAR * outermost, -CLEAR * outermost]) * radius / outermost
        )
        scale = radius
        for _ in range(25):
            sides = [
                self._side(outline, scale, axis, sign, lines[axis], limits[1 - axis, int(sign > 0)])
                for axis, sign in ((0, -1), (1, 1), (0, 1), (1, -1))
            ]
            loop = np.vstack([sides[0][:-1], sides[1][:-1], sides[2][:0:-1], sides[3][:0:-1]])
            after = np.roll(loop, -1, axis=0)
            ratio = area / (np.sum(loop[:, 0] * after[:, 1] - loop[:, 1] * after[:, 0]) / 2)
            if abs(ratio - 1.0) < 1e-12:
                break
            scale *= np.sqrt(ratio)
        return loop

    def _side(
        self, outline: Cylinder, radius: float, axis: int, sign: int, lines: Floats, limit: float
    ) -> Floats:
        """The nodes of the quarter of an outline that runs along `axis`, on the side `sign` of the centre."""
        core = self.core()
        corner = float(np.arctan2(core[axis], core[1 - axis]))
        straight = self.straight[axis] - self.centre[axis]
        if outline.octagonal:
            flat = radius * np.tan(np.pi / 8)
            knots = np.arctan2(straight, radius - (np.abs(straight) - flat).clip(min=0.0))
        else:
            knots = np.arcsin(straight / radius)
        angles = self._spread(axis, lines, -corner, knots, corner)
        if outline.octagonal:
            free = np.flatnonzero(np.abs(angles[:, None] - [-corner, *knots, corner]).min(axis=1) > 1e-9)
            for vertex in (-np.pi / 8, np.pi / 8):
                # A bias toward the middle settles ties alike on both sides.
                distance = np.abs(angles - vertex * (1 - 1e-6))
                if (nearest := np.argmin(distance)) in free:
                    angles[nearest] = vertex
        unit = np.column_stack([np.sin(angles), np.cos(angles)])
        points = unit * (radius / outline.radius(unit + outline.centre))[:, None]
        points[:, 1] = sign * np.minimum(points[:, 1], abs(limit))
        return points if axis == 0 else points[:, ::-1]


def _perimeter(xs: Floats, ys: Floats) -> Floats:
    """The nodes around a rectangular grid, anticlockwise from its lower left corner."""
    grid = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=2)
    return np.vstack([grid[:-1, 0], grid[-1, :-1], grid[:0:-1, -1], grid[0, :0:-1]])


def crosses(box: Box, axis: int, centre: Floats, reach: float) -> bool:
    """Whether the box's faces normal to `axis` come within `reach` of the centre along the other axis."""
    return bool(
        box.lower[1 - axis] < centre[1 - axis] + reach and box.upper[1 - axis] > centre[1 - axis] - reach
    )


def lay_out(
    cylinders: dict[str, Cylinder], solids: dict[str, Box], regions: list[Box], meshing: Meshing, snap: float
) -> OGrid:
    """The O-grid of concentric cylinders, fitted between the faces of the boxes around them."""
    name, first = next(iter(cylinders.items()))
    centre = np.array(first.centre, dtype=float)
    sections = {
        (round(diameter, 6), cylinder.octagonal)
        for cylinder in cylinders.values()
        for diameter in (cylinder.diameter, cylinder.inner_diameter)
        if diameter > 0.0
    }
    outlines = tuple(Cylinder(d, 0.0, 0.0, first.centre, octagonal=o) for d, o in sorted(sections))
    inner, outer = outlines[0].diameter / 2, outlines[-1].diameter / 2
    frame, straight = np.zeros((2, 2)), []
    for axis in (0, 1):
        through: list[float] = []
        wished: list[float] = []
        around = []
        for label, box in [*solids.items(), *(("", region) for region in regions)]:
            crossing = crosses(box, axis, centre, (1 + CLEAR) * outer)
            for offset in (box.lower[axis] - centre[axis], box.upper[axis] - centre[axis]):
                if at_most(abs(offset), STRAIGHT * inner):
                    (through if label else wished).extend([offset] if crossing else [])
                elif at_most(outer * (1.15 if not label else FLUSH if crossing else 1 + CLEAR), abs(offset)):
                    around.append(offset)
                elif label and crossing:
                    raise InputError(
                        f'"{label}" has a face {messages.length(abs(offset), meshing)} along {"xy"[axis]} '
                        f'from the centre of "{name}", where bricks cannot follow both. Keep it within '
                        f"{messages.length(STRAIGHT * inner, meshing)} or beyond "
                        f"{messages.length(FLUSH * outer, meshing)}, or bring your own mesh"
                    )
        for side, sign in enumerate((-1, 1)):
            nearest = min((sign * offset for offset in around if sign * offset > 0), default=np.inf)
            frame[axis, side] = centre[axis] + sign * (
                nearest if at_most(nearest, FARTHEST_FRAME * outer) else FRAME * outer
            )
        lines = grading.add_bounds(np.zeros(1), through, snap / 5)
        straight.append(centre[axis] + grading.add_bounds(lines, wished, snap))
    size = min(float(grading.sizes(meshing, axis, centre[axis : axis + 1])[0]) for axis in (0, 1))
    grid = OGrid(centre, outlines, frame, (straight[0], straight[1]), size)
    if np.hypot(*grid.core()) > CORE_CORNER * inner * 1.001:
        raise InputError(
            f'faces pass under "{name}" in both directions, too far from its centre for bricks to follow '
            "them and its outline. Move them nearer the centre, or bring your own mesh"
        )
    return grid
