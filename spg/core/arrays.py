"""The three array types that kernels take. Any other would be compiled anew."""

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int32]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

NONE = -1
"""The index of no node, arc or edge."""
