"""Handing out the open nodes of a search, and taking back what is left of them.

It knows nothing of Dask, nor of what the nodes stand for.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from spg.search.tree import Node, SearchTree


@dataclass(frozen=True)
class Parameters:
    shortest: float = 0.05
    longest: float = 10.0
    """Budgets, in seconds. Short ones feed idle workers, and long ones cost the least overhead."""
    share_of_age: float = 0.05
    """Of the search's time so far. A longer task could leave the others waiting at its end."""
    most_nodes: int = 64
    """In one task."""
    room: int = 100
    """Open nodes per worker. With more, it hands out the deepest and not the best."""
    patience: float = 0.1
    """The seconds for which it waits for a report, before the limits get another look."""


class Task(NamedTuple):
    """Search the subtrees of these nodes, depth first, for so many seconds."""

    nodes: list[Node[bytes]]
    seconds: float
    primal_bound: float


class Report(NamedTuple):
    left: list[Node[bytes]]
    findings: Any


class Workers(Protocol):
    @property
    def capacity(self) -> int:
        """The tasks that they can run at once. It may change at any time."""

    @property
    def seconds(self) -> float:
        """Since the search came to them."""

    def submit(self, task: Task) -> Hashable:
        """Returns a ticket."""

    def collect(self, patience: float) -> list[tuple[Hashable, Report]]:
        """Of the tasks that have ended. It waits for the first, up to so many seconds."""


class Coordinator:
    """A node is dropped only when its task has reported, so a lost task loses no node."""

    def __init__(
        self, nodes: list[Node[bytes]], workers: Workers, parameters: Parameters | None = None
    ) -> None:
        self._workers, self._parameters = workers, parameters or Parameters()
        self._open = SearchTree(nodes)
        self._out: dict[Hashable, SearchTree[bytes]] = {}

    @property
    def nodes(self) -> list[Node[bytes]]:
        return [node for tree in self._trees for node in tree.nodes]

    @property
    def node_count(self) -> int:
        return sum(map(len, self._trees))

    @property
    def weight(self) -> float:
        return sum(tree.weight for tree in self._trees)

    @property
    def bound(self) -> float:
        return min(tree.bound for tree in self._trees)

    @property
    def _trees(self) -> list[SearchTree[bytes]]:
        return [self._open, *self._out.values()]

    def exchange(self, primal_bound: float, cutoff: float) -> list[Any]:
        """Keep the workers busy, and wait a little. Returns the findings of the tasks that end."""
        self._hand_out(primal_bound, cutoff)
        reports = self._workers.collect(self._parameters.patience) if self._out else []
        for ticket, report in reports:
            del self._out[ticket]
            is_crowded = len(self._open) > self._parameters.room * self._workers.capacity
            self._open.push(report.left, dive=is_crowded)
        return [report.findings for _, report in reports]

    def _hand_out(self, primal_bound: float, cutoff: float) -> None:
        capacity, parameters = self._workers.capacity, self._parameters
        while self._open and len(self._out) < capacity:
            count = min(math.ceil(len(self._open) / (4 * capacity)), parameters.most_nodes)
            nodes = [self._open.pop() for _ in range(count)]
            if nodes := [node for node in nodes if node.bound <= cutoff]:
                task = Task(nodes, self._budget(capacity), primal_bound)
                self._out[self._workers.submit(task)] = SearchTree(nodes)

    def _budget(self, capacity: int) -> float:
        parameters = self._parameters
        if len(self._open) + len(self._out) + 1 < capacity:  # A worker will find no node.
            return parameters.shortest
        seconds = parameters.share_of_age * self._workers.seconds
        return min(max(seconds, parameters.shortest), parameters.longest)
