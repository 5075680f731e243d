"""Array types and the one Voigt order.

Symmetric tensors are stored as xx, yy, zz, xy, yz, xz, which is also VTK's order.
Strains carry engineering shears (twice the tensor component); stresses do not.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Records = NDArray[Any]

VOIGT = ((0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (0, 2))
