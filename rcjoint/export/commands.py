"""Collects OpenSeesPy commands as lines of text, and hands out their tags."""

import itertools
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from rcjoint.support.arrays import Floats, Ints

PENALTY = 1000.0
"""Of ties and actuators, over the stiffest modulus."""


class Code(str):
    """An argument that is written as it stands."""


def literal(value: object) -> str:
    if isinstance(value, Code):
        return value
    if isinstance(value, tuple | list):
        return f"({', '.join(map(literal, value))}{',' * (len(value) == 1)})"
    if isinstance(value, float | np.floating):
        return repr(float(f"{value:.12g}"))
    return ascii(value if isinstance(value, str) else int(value))  # type: ignore[call-overload]


class Commands:
    """Node tags count from 1, and the mesh's nodes come first. `size` is that of a typical brick."""

    def __init__(self, modulus: float, size: float) -> None:
        self.lines: list[str] = []
        self.penalty, self.size = PENALTY * modulus, size
        self._points: list[Floats] = []
        self._tags: dict[str, Iterator[int]] = defaultdict(lambda: itertools.count(1))

    def comment(self, text: str) -> None:
        self.lines += ["", f"# {ascii(text)[1:-1]}"]

    def add(self, command: str, *arguments: object) -> None:
        self.lines.append(f"ops.{command}({', '.join(map(literal, arguments))})")

    def tag(self, command: str) -> int:
        return next(self._tags[command])

    def define(self, command: str, kind: str, *arguments: object) -> int:
        """A command of the form `command(kind, tag, ...)`. Returns the tag."""
        self.add(command, kind, tag := self.tag(command), *arguments)
        return tag

    def node(self, point: Floats) -> int:
        self._points.append(point)
        self.add("node", len(self._points), *point)
        return len(self._points)

    def ground(self, point: Floats) -> int:
        self.add("fix", tag := self.node(point), 1, 1, 1)
        return tag

    def point(self, tag: int) -> Floats:
        return self._points[tag - 1]

    def tied(self, point: Floats, hosts: list[int]) -> int:
        """A node that moves with a tetrahedron of others."""
        tag, corners = self.node(point), np.array([self.point(host) for host in hosts])
        # The penalty takes the sign of the volume, and OpenSeesPy drops the fourth host unless it is text.
        a, b, c, d = (
            hosts if np.linalg.det(corners[1:] - corners[0]) > 0 else [hosts[i] for i in (1, 0, 2, 3)]
        )
        self.define("element", "ASDEmbeddedNodeElement", tag, a, b, c, str(d), "-K", self.penalty)
        return tag

    def _blend(self, first: int, second: int, weights: tuple[float, float]) -> int:
        """A node that moves by the weighted sum of two: it is tied to them and to two fixed corners.

        One fixed corner would do, but OpenSees misplaces a node in a triangle that is not level.
        """
        a, b = self.point(first), self.point(second)
        # The penalty grows with the tetrahedron, so each gets about the volume of one in a brick.
        sideways = np.linalg.svd((b - a)[None])[2][1:] * np.sqrt(self.size**3 / np.linalg.norm(b - a))
        corners = [self.ground((a + b) / 2 + offset) for offset in sideways]
        point = weights[0] * a + weights[1] * b + (1 - sum(weights)) * self.point(corners[0])
        return self.tied(point, [first, second, *corners])

    def weighted(self, nodes: Ints, weights: Floats, total: float = 1.0) -> int:
        """A node that moves by the weighted sum of mesh nodes, given by index.

        OpenSees has no such constraint, so it is built by halving the set. A force on the node spreads by
        the same weights, which are taken over `total`.
        """
        if len(nodes) == 1:
            tag = int(nodes[0]) + 1
            if np.isclose(weights[0], total):
                return tag
            return self._blend(tag, self.ground(self.point(tag) + self.size), (weights[0] / total, 0.0))
        first = weights > 0
        if first.all() or not first.any():
            points = np.array([self.point(node + 1) for node in nodes])
            order = np.argsort(points[:, np.ptp(points, axis=0).argmax()], kind="stable")
            first = np.isin(np.arange(len(nodes)), order[: len(nodes) // 2])
        sums = [float(weights[part].sum()) for part in (first, ~first)]
        a, b = (
            self.weighted(nodes[part], weights[part], s)
            for part, s in zip((first, ~first), sums, strict=True)
        )
        return self._blend(a, b, (sums[0] / total, sums[1] / total))

    def spring(self, node: int, direction: Floats, *law: float) -> tuple[object, ...]:
        """The arguments of an element that holds a node to the ground, with an "Elastic" material's `law`."""
        material, ground = self.define("uniaxialMaterial", "Elastic", *law), self.ground(self.point(node))
        across = np.eye(3)[np.argmin(np.abs(direction))]
        ends = ("zeroLength", self.tag("element"), ground, node)
        return (*ends, "-mat", material, "-dir", 1, "-orient", *direction, *across)
