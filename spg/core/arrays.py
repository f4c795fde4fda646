"""The array types that kernels take. Any other would be compiled anew."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int32]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Records = NDArray[Any]
"""Rows with named fields, for tables that are read a row at a time."""

NONE = -1
"""The index of no node, arc or edge."""
