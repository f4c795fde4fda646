"""The flag by which another thread ends a run."""

import numpy as np

from spg.core.arrays import Mask
from spg.core.result import Status


class Stop:
    """True once a stop was requested. Kernels cannot see objects, so they poll `flag[0]`."""

    def __init__(self) -> None:
        self.flag: Mask = np.zeros(1, np.bool_)
        self.reason: Status | None = None

    def request(self, reason: Status) -> None:
        self.reason = self.reason or reason
        self.flag[0] = True

    def __bool__(self) -> bool:
        return self.reason is not None
