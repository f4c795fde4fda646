"""The whole enumeration, in rounds whose work is dealt to a fixed number of lanes.

Lanes learn of each other's trees only between rounds, so the number of threads changes nothing.
"""

import math
from itertools import groupby
from operator import attrgetter

import numpy as np

from spg.core.arrays import Floats, Indices
from spg.core.stop import Stop
from spg.geometry.network import Network
from spg.geometry.smith.descent import TOLERANCE, Frontier, Outcome, Variant, descend, root_of
from spg.runtime.run import Run
from spg.search.packing import as_columns
from spg.search.tree import Node, SearchTree

_LANES = 32
_FIRST_BUDGET, _MOST_BUDGET = 200, 2000
"""Nodes per lane and round."""
_DEPTH = attrgetter("depth")

_NUMBER = "<i4"
"""A node's decisions are each point's neighbour towards the root, and the terminal added last."""


class Search:
    """The search for a tree on three or more distinct points that is shorter than `length`.

    Attributes:
        network: The best tree found, if any, with a Steiner point per terminal but two.
        length: Its length.
        solved: How many topologies have been solved.
        order: Of the points, as the topologies number them.
        floor: No tree is shorter, but for those of the open nodes.
    """

    def __init__(
        self,
        points: Floats,
        length: float,
        variant: Variant,
        stop: Stop,
        order: Indices | None = None,
    ) -> None:
        self.network: Network | None = None
        self.length, self.solved = length, 0
        self._points, self._variant, self._stop = points, variant, stop
        count = len(points)
        if order is None:
            as_given = np.arange(count, dtype=np.int32)
            order = far_first(points, count) if variant == Variant.CONES else as_given
        self.order, self.floor = order, length * (1 - TOLERANCE)
        self._terminals, self._axes = _flattened(points[order])
        self.take_over(_nodes(root_of(count)))

    def take_over(self, nodes: list[Node[bytes]], *, is_whole: bool = True) -> None:
        """In place of its own. A part of a tree has one lane, which leaves the fewest nodes."""
        self.open: SearchTree[bytes] = SearchTree([])
        self._push(nodes)
        self._lanes, self._budget = (_LANES, _FIRST_BUDGET) if is_whole else (1, _MOST_BUDGET)

    @property
    def exhausted(self) -> bool:
        return not self.open

    @property
    def bound(self) -> float:
        """No tree is shorter."""
        return min(self.open.bound, self.floor)

    def play_round(self, run: Run) -> None:
        nodes, lanes = [self.open.pop() for _ in range(len(self.open))][::-1], self._lanes
        stacks = [_frontier(nodes[lane::lanes]) for lane in range(min(lanes, len(nodes)))]
        self._gather(run.map(lambda stack: self._descend(stack, self._budget), stacks))
        self._budget = min(2 * self._budget, _MOST_BUDGET * _LANES // lanes)

    def finish_alone(self) -> None:
        """For a few points, where rounds would cost more than the search."""
        self._gather([self._descend(_frontier([self.open.pop()]), 2**62)])

    def _descend(self, hand: Frontier, budget: int) -> Outcome:
        return descend(self._terminals, hand, self.length, self._variant, budget, self._stop.flag)

    def _gather(self, outcomes: list[Outcome]) -> None:
        for outcome in outcomes:
            self.solved += outcome.solved
            self.floor = min(self.floor, outcome.floor, outcome.length * (1 - TOLERANCE))
            if outcome.length < self.length:
                self.length, self.network = outcome.length, self._network_of(outcome)
        self._push([node for outcome in outcomes for node in _nodes(outcome.left)])

    def _push(self, nodes: list[Node[bytes]]) -> None:
        """The deepest are taken first, which keeps the tree small."""
        for _, level in groupby(sorted(nodes, key=_DEPTH), _DEPTH):
            self.open.push(list(level), dive=True)

    def _network_of(self, outcome: Outcome) -> Network:
        count, size = len(self._points), len(outcome.above)
        number = np.concatenate((self.order, np.arange(count, size))).astype(np.int32)
        steiner = outcome.points[count:] @ self._axes
        points = np.vstack((self._points, self._points[self.order[0]] + steiner))
        return Network(points, np.column_stack((number[1:], number[outcome.above[1:]])))


def shortest_network(points: Floats, stop: Stop) -> Network | None:
    """The shortest tree on a few distinct points, three at least; any or none, once stopped."""
    search = Search(points, math.inf, Variant.CONES, stop)
    search.finish_alone()
    return search.network


def far_first(points: Floats, count: int) -> Indices:
    """That many points, each the farthest from those before it."""
    chosen = np.empty(count, np.int32)
    chosen[0] = np.linalg.norm(points - points.mean(axis=0), axis=1).argmax()
    away = np.full(len(points), np.inf)
    for place in range(1, count):
        away = np.minimum(away, np.linalg.norm(points - points[chosen[place - 1]], axis=1))
        away[chosen[place - 1]] = -1
        chosen[place] = away.argmax()
    return chosen


def _flattened(points: Floats) -> tuple[Floats, Floats]:
    """Coordinates from the first point, in no more dimensions than needed, and their axes."""
    moved = points - points[0]
    if moved.shape[1] < len(moved):
        return moved, np.eye(moved.shape[1])
    axes = np.linalg.qr(moved[1:].T)[0]
    return np.ascontiguousarray(moved @ axes), axes.T


def _nodes(frontier: Frontier) -> list[Node[bytes]]:
    topologies = np.column_stack((frontier.above, frontier.newest)).astype(_NUMBER)
    depths = (frontier.above >= 0).sum(axis=1).tolist()
    decisions = map(np.ndarray.tobytes, topologies)
    return list(map(Node, decisions, frontier.bound.tolist(), depths, frontier.weight.tolist()))


def _frontier(nodes: list[Node[bytes]]) -> Frontier:
    """The same nodes, as the kernel takes them."""
    columns = as_columns(nodes)
    topologies = columns["decisions"].view(_NUMBER)
    above, newest = topologies[:, :-1].astype(np.int32), topologies[:, -1].astype(np.int32)
    return Frontier(above, newest, columns["bound"], columns["weight"])
