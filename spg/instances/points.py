"""Euclidean points whose shortest network is sought among all topologies."""

from typing import Self

import numpy as np

from spg.core.arrays import Floats
from spg.core.precision import Precision
from spg.core.stats import Size
from spg.geometry.network import Network
from spg.geometry.smith.heuristic.merging import merged
from spg.instances.instance import Instance
from spg.runtime.run import Run
from spg.runtime.state import State


class PointInstance(Instance):
    kind = "points"

    def __init__(self, points: Floats, first_tree: Network, run: Run) -> None:
        super().__init__(Precision(np.zeros(0)), run)
        self.points, self.incumbent = points, first_tree
        self.primal_bound = first_tree.euclidean_length
        self.raise_bound(self.primal_bound if len(self.points) < 3 else 0.0)

    @property
    def size(self) -> Size:
        return Size(terminals=len(self.points))

    @property
    def given(self) -> State:
        return {"points": self.points}

    @classmethod
    def of_given(cls, given: State, run: Run) -> Self:
        points, numbers = given["points"], np.arange(len(given["points"]), dtype=np.int32)
        return cls(points, Network(points, np.column_stack((numbers[:-1], numbers[1:]))), run)

    def offer(self, network: Network) -> None:
        self._keep_if_shorter(merged(network, len(self.points)))

    def offer_saved(self, tree: State) -> None:
        self._keep_if_shorter(Network(**tree))

    def _keep_if_shorter(self, network: Network) -> None:
        if (length := network.euclidean_length) < self.primal_bound:
            self.incumbent = network
            self.lower_primal_bound(length)
