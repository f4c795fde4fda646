"""The open nodes of a branch-and-bound search."""

import heapq
import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

Decisions = TypeVar("Decisions")
Other = TypeVar("Other")


@dataclass
class Node(Generic[Decisions]):
    """Plain data, from which any process could bound the node again.

    Attributes:
        decisions: What branching has decided. While the node waits, they are packed as bytes.
        bound: No solution that agrees with them costs less.
        weight: Its share of the whole tree, if every node's children were alike in size.
        warm_start: Makes the bounding quicker, and may be dropped at any time.
    """

    decisions: Decisions
    bound: float = 0.0
    depth: int = 0
    weight: float = 1.0
    warm_start: Any = None

    def holding(self, decisions: Other) -> "Node[Other]":
        """The same node, with its decisions in another form."""
        return Node(decisions, self.bound, self.depth, self.weight)

    def half(self, decisions: Decisions, warm_start: Any = None) -> "Node[Decisions]":
        """One of two children."""
        return Node(decisions, self.bound, self.depth + 1, self.weight / 2, warm_start)


class SearchTree(Generic[Decisions]):
    """Best first, with ties to the deepest; depth first on request, or when there is no room.

    `room` is how many nodes may wait by their bounds, and how many of a dive keep warm starts.

    Attributes:
        weight: Of all its nodes.
    """

    def __init__(self, nodes: Iterable[Node[Decisions]], room: float = math.inf) -> None:
        self._room, self.weight = room, 0.0
        self._waiting: list[tuple[float, int, int, Node[Decisions]]] = []
        self._diving: list[Node[Decisions]] = []
        self._tickets = itertools.count()
        for node in nodes:
            self._let_wait(node)

    def __len__(self) -> int:
        return len(self._waiting) + len(self._diving)

    @property
    def nodes(self) -> list[Node[Decisions]]:
        return [entry[-1] for entry in self._waiting] + self._diving

    @property
    def bound(self) -> float:
        nodes = [*self._diving, *(node for *_, node in self._waiting[:1])]
        return min((node.bound for node in nodes), default=math.inf)

    def push(self, children: Sequence[Node[Decisions]], *, dive: bool) -> None:
        """Of children with equal bounds, the first is taken first."""
        if not (dive or self._diving) and len(self._waiting) < self._room:
            for node in children:
                self._let_wait(node)
            return
        for node in sorted(children, key=lambda child: child.bound)[::-1]:
            self._diving.append(node)
            self.weight += node.weight
            if len(self._diving) > self._room:
                self._diving[-1 - int(self._room)].warm_start = None

    def pop(self) -> Node[Decisions]:
        node = self._diving.pop() if self._diving else heapq.heappop(self._waiting)[-1]
        self.weight -= node.weight
        return node

    def _let_wait(self, node: Node[Decisions]) -> None:
        heapq.heappush(self._waiting, (node.bound, -node.depth, next(self._tickets), node))
        self.weight += node.weight
