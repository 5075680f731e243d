"""The trilinear brick's natural coordinates and shape functions, in VTK node order."""

import numpy as np

from rcjoint.arrays import Floats

CORNERS = np.array(
    [[-1, -1, -1], [1, -1, -1], [1, 1, -1], [-1, 1, -1], [-1, -1, 1], [1, -1, 1], [1, 1, 1], [-1, 1, 1]],
    dtype=float,
)
GAUSS_POINTS = CORNERS / np.sqrt(3.0)


def shape_functions(natural: Floats) -> Floats:
    """The eight shape functions, (n, 8), at natural coordinates (n, 3)."""
    return np.prod(1.0 + natural[:, None, :] * CORNERS, axis=2) / 8.0


def shape_gradients(natural: Floats) -> Floats:
    """Their derivatives by the natural coordinates, (n, 8, 3)."""
    factors = 1.0 + natural[:, None, :] * CORNERS
    return CORNERS * np.roll(factors, 1, axis=2) * np.roll(factors, 2, axis=2) / 8.0
