"""Handing out the open nodes of a search, and taking back what is left of them.

It knows nothing of Dask, nor of what the nodes stand for.
"""

import bisect
import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from spg.search.tree import Node


@dataclass(frozen=True)
class Parameters:
    shortest: float = 0.05
    longest: float = 30.0
    """Budgets, in seconds. Short ones feed idle workers, and long ones cost the least overhead."""
    share_of_age: float = 0.1
    """Of the search's time so far. A longer task could leave the others waiting at its end."""
    plenty: int = 4
    """Open nodes per worker. With fewer, the budgets shrink."""
    seconds_per_task: float = 0.005
    """Of the scheduler's time. Budgets that ask more of it would only make the tasks queue."""
    most_nodes: int = 64
    """In one task."""
    room: int = 100
    least_room: int = 2000
    """For waiting nodes: per worker, and in all."""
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
    """A node is dropped only when its task has reported, so a lost task loses no node.

    Attributes:
        node_count, weight: Of all open nodes, with those that are out.
    """

    def __init__(
        self, nodes: list[Node[bytes]], workers: Workers, parameters: Parameters | None = None
    ) -> None:
        self._workers, self._parameters = workers, parameters or Parameters()
        self._waiting = sorted(nodes, key=_rank)
        self._out: dict[Hashable, list[Node[bytes]]] = {}  # each with its best node first
        self.node_count, self.weight = len(nodes), _weight(nodes)

    @property
    def nodes(self) -> list[Node[bytes]]:
        return [node for nodes in (self._waiting, *self._out.values()) for node in nodes]

    @property
    def bound(self) -> float:
        firsts = (nodes[0].bound for nodes in (self._waiting, *self._out.values()) if nodes)
        return min(firsts, default=math.inf)

    def exchange(self, primal_bound: float, cutoff: float) -> list[Any]:
        """Keep the workers busy, and wait a little. Returns the findings of the tasks that end."""
        while self._waiting and self._waiting[-1].bound > cutoff:
            self._count([self._waiting.pop()], [])
        capacity = self._workers.capacity
        while self._waiting and len(self._out) < capacity:
            nodes = self._take(capacity)
            task = Task(nodes, self._budget(capacity), primal_bound)
            self._out[self._workers.submit(task)] = nodes
        reports = self._workers.collect(self._parameters.patience) if self._out else []
        for ticket, report in reports:
            self._count(self._out.pop(ticket), report.left)
            for node in report.left:
                bisect.insort(self._waiting, node, key=_rank)
        return [report.findings for _, report in reports]

    def _count(self, closed: list[Node[bytes]], opened: list[Node[bytes]]) -> None:
        self.node_count += len(opened) - len(closed)
        self.weight += _weight(opened) - _weight(closed)

    def _take(self, capacity: int) -> list[Node[bytes]]:
        """Nodes are dealt like cards, since a task of only small subtrees is not worth its cost."""
        waiting, parameters = self._waiting, self._parameters
        in_reserve = 2 + capacity // 4  # for workers that run out before the next nodes come in
        hands = capacity - len(self._out) + in_reserve
        count = min(math.ceil(len(waiting) / hands), parameters.most_nodes)
        # The worst node's children are worse still, so taking from that end is depth first.
        is_crowded = len(waiting) > max(parameters.room * capacity, parameters.least_room)
        hand = slice(-count, None) if is_crowded else slice(0, count * hands, hands)
        nodes = waiting[hand]
        del waiting[hand]
        return nodes

    def _budget(self, capacity: int) -> float:
        parameters = self._parameters
        in_full = min(parameters.share_of_age * self._workers.seconds, parameters.longest)
        supply = min(self.node_count / (parameters.plenty * capacity), 1)
        least = max(parameters.shortest, parameters.seconds_per_task * len(self._out))
        return max(supply * in_full, least)


def _rank(node: Node[bytes]) -> tuple[float, int]:
    return node.bound, node.depth


def _weight(nodes: list[Node[bytes]]) -> float:
    return sum(node.weight for node in nodes)
