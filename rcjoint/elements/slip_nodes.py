"""Where slipping bars have their own unknowns: the slip along the bar, linear between slip nodes."""

from dataclasses import dataclass

import numpy as np

from rcjoint.elements.brick_types import host_edges
from rcjoint.mesh.data import Mesh
from rcjoint.model.parts import BarEnd, Structure
from rcjoint.support.arrays import Floats, Ints

SHORTEST_RUN = 0.4
"""Least distance between slip nodes, over the host's least edge. Shorter pieces of bar share a run."""


@dataclass(frozen=True)
class Anchor:
    node: int
    segment: int
    kind: BarEnd


@dataclass(frozen=True)
class SlipNodes:
    count: int
    segments: Ints
    """(n,) the segments that slip."""
    nodes: Ints
    """(n, 2) the slip nodes before and after each."""
    run_length: Floats
    """(n,) the distance between those two."""
    position: Floats
    """(n,) the segment's middle, as a share of that distance."""
    held: Ints
    """Nodes on the symmetry plane."""
    anchors: tuple[Anchor, ...]

    def locate(self, mesh: Mesh) -> Floats:
        """(count, 3) roughly where the nodes lie: at the end of a segment that each serves."""
        positions = np.zeros((self.count, 3))
        positions[self.nodes] = mesh.segments.ends[self.segments]
        return positions


def place_slip_nodes(structure: Structure, mesh: Mesh) -> SlipNodes:
    all_segments, groups = mesh.segments, structure.bar_groups
    slipping = [group.bond is not None and structure.mechanics.bond != "perfect" for group in groups]
    chosen = np.flatnonzero(np.array(slipping, bool)[all_segments.group])
    ends, group, bar = all_segments.ends[chosen], all_segments.group[chosen], all_segments.bar[chosen]
    on_plane = all_segments.on_symmetry_plane[chosen]
    length = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    edges = host_edges(mesh, chosen)
    shortest = SHORTEST_RUN * np.linalg.norm(edges, axis=2).min(axis=1)
    breaks = (np.diff(group) != 0) | (np.diff(bar) != 0) | on_plane[:-1, 1] | on_plane[1:, 0]
    nodes, run_length, position = (
        np.zeros((len(chosen), 2), int),
        np.zeros(len(chosen)),
        np.zeros(len(chosen)),
    )
    count, held, anchors = 0, [], []
    for chain in np.split(np.arange(len(chosen)), np.flatnonzero(breaks) + 1) if len(chosen) else []:
        run = _runs(length[chain], shortest[chain])
        totals = np.bincount(run, length[chain])
        run_length[chain] = totals[run]
        position[chain] = (
            np.cumsum(length[chain]) - length[chain] / 2 - (np.cumsum(totals) - totals)[run]
        ) / totals[run]
        first, last = chain[0], chain[-1]
        drawn = groups[group[first]].bars[bar[first]]
        loop = len(totals) > 2 and np.linalg.norm(ends[first, 0] - ends[last, 1]) < 1e-3 * shortest[first]
        size = len(totals) + (not loop)
        nodes[chain] = count + np.column_stack([run, run + 1]) % size
        count += size
        closed = drawn.points[0] == drawn.points[-1]
        for segment, side, kind in ((first, 0, drawn.start), (last, 1, drawn.end)):
            if on_plane[segment, side] or (closed and not loop):
                held.append(nodes[segment, side])
            elif kind != "straight" and not loop:
                anchors.append(Anchor(int(nodes[segment, side]), int(chosen[segment]), kind))
    return SlipNodes(count, chosen, nodes, run_length, position, np.array(held, int), tuple(anchors))


def _runs(length: Floats, shortest: Floats) -> Ints:
    """The run of each segment of one bar."""
    run, current, so_far, left = np.zeros(len(length), int), 0, 0.0, float(length.sum())
    for i, piece in enumerate(length):
        if so_far >= shortest[i] and left >= shortest[i]:
            current, so_far = current + 1, 0.0
        run[i] = current
        so_far, left = so_far + piece, left - piece
    return run
