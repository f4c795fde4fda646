"""Fixing columns whose other value would cost too much."""

import numpy as np

from spg.core.arrays import Floats
from spg.lp.protocol import Domain


class Consequences:
    """For each column, the best bounds known on the solutions in which it is 1, and 0."""

    def __init__(self, column_count: int) -> None:
        self.bounds = np.zeros((2, column_count))
        self._if_used, self._if_unused = self.bounds

    def learn(self, domain: Domain, if_used: Floats, if_unused: Floats) -> None:
        np.maximum(self._if_used, if_used, out=self._if_used, where=domain.undecided)
        np.maximum(self._if_unused, if_unused, out=self._if_unused, where=domain.undecided)

    def narrow(self, domain: Domain, cutoff: float) -> Domain:
        must, may = self._if_unused > cutoff, self._if_used <= cutoff
        return Domain(domain.must | must, domain.may & may)
