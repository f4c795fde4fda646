"""Smith's enumeration of topologies, for Euclidean points. A step is one round of the search."""

import logging
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from spg.core.arrays import Indices
from spg.core.precision import PROMISED_GAP, SNAPPING
from spg.core.stop import Status
from spg.engines.protocol import Outcome, Paused, TreeSearch
from spg.instances.instance import Outlook
from spg.runtime.run import Work
from spg.runtime.state import State
from spg.search.tree import Node

if TYPE_CHECKING:  # The schedule imports this module, and a graph must not wait for the geometry.
    from spg.instances.points import PointInstance

_WORK_OF_A_TOPOLOGY = 100  # per coordinate of the terminals


@dataclass(frozen=True)
class Parameters:
    variant: str = "CONES"
    """The name of a `Variant` of the search."""
    first_sample: int = 40
    """Memory grows faster than the terminals, so more are entered by samples of doubling size."""


class Smith(TreeSearch):
    name, algorithm = "smith", "Smith's enumeration with strong branching"
    defaults = Parameters()
    _instance: "PointInstance"

    def __init__(
        self,
        instance: "PointInstance",
        parameters: Parameters | None,
        groundwork: State | None = None,
    ) -> None:
        self._instance, self._parameters = instance, parameters or self.defaults
        instance.run.phase = "searching"
        if groundwork:
            length = min(instance.primal_bound, groundwork["length"])
            self._begin(groundwork["sample"], length, groundwork["order"])
            self.floor = groundwork["floor"]
        else:
            self._begin(self._sample_of(self._parameters.first_sample), instance.primal_bound)

    def _sample_of(self, count: int) -> Indices:
        from spg.geometry.smith.search import far_first

        points = self._instance.points
        everything = np.arange(len(points), dtype=np.int32)
        return far_first(points, count) if count < len(points) else everything

    def _begin(self, sample: Indices, length: float, order: Indices | None = None) -> None:
        from spg.geometry.smith.descent import Variant
        from spg.geometry.smith.search import Search

        self._sample, self._points = sample, self._instance.points[sample]
        variant = Variant[self._parameters.variant]
        self._search = Search(self._points, length, variant, self._instance.stop, order)
        self._is_whole = True

    def groundwork(self) -> State:
        search = self._search
        numbering = {"sample": self._sample, "order": search.order}
        return {**numbering, "length": search.length, "floor": self.floor}

    def open_nodes(self) -> list[Node[bytes]]:
        return self._search.open.nodes

    def take_over(self, nodes: list[Node[bytes]], *, is_whole: bool) -> None:
        self._search.take_over(nodes, is_whole=is_whole)
        self._search.length = min(self._search.length, self._instance.primal_bound)
        self._is_whole = is_whole

    @property
    def can_be_shared(self) -> bool:
        """A sample's trees are no incumbents, so workers would not learn of each other's."""
        return self._has_all_points

    @property
    def _has_all_points(self) -> bool:
        return len(self._sample) == len(self._instance.points)

    @property
    def outlook(self) -> Outlook:
        waiting = self._search.open
        return Outlook(len(waiting), waiting.weight if self._has_all_points else 1.0)

    def advance(self, work: Work) -> Outcome:
        instance, search = self._instance, self._search
        solved, network = search.solved, search.network
        search.play_round(instance.run)
        instance.run.stats.search_nodes += search.solved - solved
        if self._has_all_points and search.network is not None and search.network is not network:
            instance.offer(search.network)
        work = (search.solved - solved) * self._points.size * _WORK_OF_A_TOPOLOGY
        self.floor = min(self.floor, search.floor)
        if self._is_whole:
            self.report_bound(search.open.bound)
        else:  # The floor is for whoever holds the whole tree.
            super().report_bound(search.open.bound)
        return Paused(work)

    def report_bound(self, of_open_nodes: float) -> None:
        instance, is_exhausted = self._instance, of_open_nodes == math.inf
        # A tree on all the points holds one on the sample, so the sample's bound is valid.
        bound = min(of_open_nodes, self.floor)
        is_near = bound >= instance.primal_bound * (1 - PROMISED_GAP + SNAPPING)
        instance.raise_bound(math.inf if is_exhausted and is_near else bound)
        if not is_exhausted or instance.finished:
            return
        if self._has_all_points:
            message = "rounding errors left the bound of one topology just short of a proof"
            logging.getLogger("spg").warning(message)
            instance.stop.request(Status.GAP_LIMIT)
        else:
            self.floor = math.inf
            self._begin(self._sample_of(2 * len(self._sample)), instance.primal_bound)


class SmithOriginal(Smith):
    name, algorithm = "smith-original", "Smith's enumeration"
    defaults = Parameters("ORIGINAL")
