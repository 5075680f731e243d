"""The report's 3D view as data: a scene per step and mode, with what does not change kept once."""

import base64
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_hex

from rcjoint.model.shapes import Box
from rcjoint.post.drawing.crack_scale import CrackScale
from rcjoint.post.geometry.numbers import number
from rcjoint.post.geometry.specimen import Specimen
from rcjoint.post.scenes.layers import Layers, moving_layers
from rcjoint.post.scenes.overview import cracked_scene, shape_note, viewpoint
from rcjoint.post.scenes.scene import Layer, Scene
from rcjoint.post.scenes.solids import YIELD_CLASSES, stress_colours, stress_scale, yield_colours

_REACH = 4.0
"""Positions are 16-bit integers that span this many times the specimen's radius each way."""


class _Pack:
    """Arrays in one buffer. Positions are relative to the specimen's centre and radius."""

    def __init__(self, bounds: Box) -> None:
        self.centre, self.radius = bounds.middle, float(np.linalg.norm(bounds.extent)) / 2
        self.buffer = bytearray()
        self._places: dict[bytes, list[int]] = {}

    def _array(self, values: np.ndarray, kind: str) -> list[int]:
        """Its offset in bytes and its length."""
        content = np.rint(values).astype(kind).tobytes()
        key = kind.encode() + content
        if key not in self._places:
            self._places[key] = [len(self.buffer), values.size]
            self.buffer += content + bytes(-len(content) % 4)
        return self._places[key]

    def layer(self, layer: Layer) -> dict[str, Any]:
        scale = 32767 / (_REACH * self.radius)
        return {
            "points": self._array(np.clip((layer.points - self.centre) * scale, -32767, 32767), "<i2"),
            "cells": self._array(layer.cells, "<u4"),
            "colours": self._array(255 * np.broadcast_to(layer.colours, layer.points.shape), "u1"),
            "radius": None
            if layer.radius is None
            else self._array(np.maximum(layer.radius * scale, 1), "<i2"),
            "lines": layer.cells.shape[1] == 2,
            "shaded": layer.shaded,
            "opacity": layer.opacity,
        }

    def layers(self, layers: Sequence[Layer]) -> list[dict[str, Any]]:
        return [self.layer(layer) for layer in layers if len(layer.cells)]

    def encoded(self) -> str:
        return base64.b64encode(zlib.compress(bytes(self.buffer), 6)).decode()


def still_scene(scene: Scene, bounds: Box) -> dict[str, Any]:
    """One scene for viewer.js, which frames `bounds`."""
    pack = _Pack(bounds)
    layers = pack.layers(scene.layers)
    return {"reach": _REACH, "towards": scene.towards, "layers": layers, "buffer": pack.encoded()}


def web_scene(specimen: Specimen, steps: Sequence[int], shown: int, scale: CrackScale) -> dict[str, Any]:
    """Plain data for viewer.js. Displacements are magnified to suit the step `shown`."""
    moving, still, pack = moving_layers(specimen, shown, None), Layers(specimen), _Pack(specimen.bounds)
    packed = pack.layers
    samples = scale.samples()
    colours = scale.colours(np.array(list(samples.values())))
    modes = [
        {
            "name": "Cracks",
            "caption": f"{scale.label}; {shape_note(moving.magnify)}",
            "legend": [[label, to_hex(colour)] for label, colour in zip(samples, colours, strict=True)],
            "scenes": [packed(cracked_scene(moving, step, scale).layers) for step in steps],
        }
    ]
    if len(specimen.bar_group):
        stress = stress_scale(specimen)
        levels = np.linspace(stress.low, stress.high, 7)
        by_stress = [
            [number(level, 2), to_hex(rgb)] for level, rgb in zip(levels, stress.of(levels), strict=True)
        ]
        edges = still.edges(specimen.fields(shown))
        for name, caption, legend, paint in (
            ("Cage by stress", stress.label, by_stress, stress_colours),
            ("Cage by yield", "Bars", [list(item) for item in YIELD_CLASSES.items()], yield_colours),
        ):
            states = map(specimen.fields, steps)
            scenes = [packed([still.cage(fields, paint(specimen, fields)), edges]) for fields in states]
            modes.append({"name": name, "caption": caption, "legend": legend, "scenes": scenes})
    return {"reach": _REACH, "towards": viewpoint(specimen, shown), "modes": modes, "buffer": pack.encoded()}
