"""A graph that is being solved: what is left of it, its best tree, and its bound."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from spg.bounds.dual_ascent import DualSolution
from spg.core.arrays import Floats, Mask
from spg.core.errors import SolverError
from spg.core.result import Size
from spg.graph.changes import Changes
from spg.graph.graph import Graph
from spg.graph.shrinking import ShrinkingGraph
from spg.graph.trees import cost_of
from spg.heuristics.construction import grow_tree
from spg.heuristics.local_search import improve
from spg.solver.quest import Quest
from spg.solver.run import Outcome, Piece, Run

_STARTS = 8
_EDGES_WORTH_A_THREAD = 3000


class Subproblem(Quest):
    """The whole graph, or a part that was split off. Reductions and the search work on it.

    Attributes:
        tree: The best known tree, in the edges that the subproblem began with. Reductions may
            have removed some of them since.
    """

    def __init__(self, graph: Graph, run: Run, *, keep_optimum: bool = False) -> None:
        """With `keep_optimum`, reductions leave an optimal tree even if it is already known."""
        super().__init__(graph.cost, run)
        self.shrinking = ShrinkingGraph(graph)
        self.tree = np.zeros(len(graph.cost), np.bool_)
        self._keep_optimum = keep_optimum
        self._explored = False
        self.edges_when_attempted = math.inf
        if len(self.graph.terminals):
            self.offer(grow_tree(self.graph, self.graph.arc_cost, int(self.graph.terminals[0])))
        self._settle_if_empty()

    @property
    def graph(self) -> Graph:
        return self.shrinking.graph

    @property
    def fixed_cost(self) -> float:
        return self.shrinking.fixed_cost

    @property
    def size(self) -> Size:
        return self.graph.size

    @property
    def cutoff(self) -> float:
        limit = self.precision.level_with if self._keep_optimum else self.precision.below
        return limit(self.upper) - self.fixed_cost

    def apply(self, changes: Changes) -> bool:
        changed = self.shrinking.apply(changes)
        if changed:
            self.run.size = self.graph.size
            self._settle_if_empty()
        return changed

    def _settle_if_empty(self) -> None:
        if len(self.graph.terminals):
            self.raise_bound(0.0)
            return
        if self.shrinking.connected:
            self.offer(np.zeros(0, np.bool_))
        self.raise_bound(math.inf)

    def offer(self, tree: Mask) -> None:
        """Keep a tree of the present graph if it is the best so far."""
        cost = self.fixed_cost + cost_of(self.graph, tree)
        if cost < self.upper:
            self.offer_original(self.shrinking.expand(tree))
            if self.upper > self.precision.level_with(cost):
                raise SolverError("undoing the reductions made a tree dearer")

    def offer_original(self, tree: Mask) -> None:
        cost = cost_of(self.shrinking.original, tree)
        if cost < self.upper:
            self.tree = tree
            self._lower_upper(cost)

    def pick_terminals(self, count: int) -> list[int]:
        return [int(node) for node in self.run.random.permutation(self.graph.terminals)[:count]]

    def map(self, work: Callable[[Piece], Outcome], pieces: Iterable[Piece]) -> list[Outcome]:
        if len(self.graph.cost) < _EDGES_WORTH_A_THREAD:
            return [work(piece) for piece in pieces]
        return self.run.map(work, pieces)

    def seek_tree(self) -> None:
        """Try the shortest-path heuristic from several starts, once."""
        if not self._explored:
            self._explored = True
            self._try_guides(
                [(self.graph.arc_cost, start) for start in self.pick_terminals(_STARTS)]
            )

    def learn_from(self, duals: list[DualSolution]) -> None:
        self.raise_bound(max(dual.bound for dual in duals))
        costs = self.graph.arc_cost
        self._try_guides(
            [(np.where(dual.reduced_costs > 0, np.inf, costs), dual.root) for dual in duals]
        )

    def follow(self, values: Floats) -> None:
        """Look for a tree on which each edge is as much cheaper as an LP has used it."""
        unused = np.where(values > 1 - 1e-5, 0.0, 1 - values)
        start = int(self.run.random.choice(self.graph.terminals))
        self._try_guides([((unused * self.graph.cost)[self.graph.edge], start)])

    def _try_guides(self, guides: list[tuple[Floats, int]]) -> None:
        """Grow a tree along each set of arc costs, from its start, and improve it."""
        graph = self.graph

        def build(guide: tuple[Floats, int]) -> Mask | None:
            # A stop may have cut short the dual ascent that was to reach all terminals.
            return None if self.finished else improve(graph, grow_tree(graph, *guide), self.stop)

        for tree in self.map(build, guides):
            if tree is not None:
                self.offer(tree)
