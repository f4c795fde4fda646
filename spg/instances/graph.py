"""A graph that is being solved: what presolve has left of it, and its incumbent."""

import math
from typing import Self

import numpy as np

from reductions.presolve import select
from reductions.reduction import Tier
from spg.core.arrays import Mask
from spg.core.errors import SolverError
from spg.graph.costs import has_tied_paths
from spg.graph.graph import Graph
from spg.graph.presolved import PresolvedGraph
from spg.graph.rebuild import components
from spg.graph.trees import cost_of, steiner_tree_in, steiner_tree_on
from spg.graph.voronoi import borders_per_terminal
from spg.heuristics.construction import grow_tree
from spg.heuristics.primal import PrimalHeuristics
from spg.instances.presolved import SteinerInstance
from spg.runtime.run import Run
from spg.runtime.state import State

_BORDERS_IF_PLANAR = 3.2  # In a planar graph, a Voronoi region has fewer than three of its own.
_EDGES_WORTH_SKIPPING = 3000
_NOT_FOR_UNIONS = (
    "edge-deletion",
    "detour",
    "local-special-distance",
    "implied-profit",
    "voronoi-bound",
)


class GraphInstance(SteinerInstance):
    """Its trees are masks over the edges."""

    kind = "graph"
    presolved: PresolvedGraph
    heuristics: PrimalHeuristics

    def __init__(self, graph: Graph, run: Run, *, keep_optimum: bool = False) -> None:
        super().__init__(graph.cost, run, keep_optimum)
        self.presolved = PresolvedGraph(graph)
        if not self.presolved.connected:
            raise SolverError("the terminals of a graph that was to be solved are not connected")
        self.incumbent = np.zeros(len(graph.cost), np.bool_)
        self.heuristics = PrimalHeuristics(self, self._solve_union)
        self._asked_at: dict[str, int] = {}
        self._borders: float | None = None
        self._has_ties: bool | None = None
        self._take_presolved()
        if len(self.graph.terminals):
            self.offer(grow_tree(self.graph, self.graph.arc_cost, int(self.graph.terminals[0])))

    @classmethod
    def of_given(cls, given: State, run: Run) -> Self:
        return cls(Graph(**given["graph"]), run)

    @property
    def is_planar_like(self) -> bool:
        """Whether each terminal has only a few neighbours, so that full components stay small."""
        if self._borders is None:
            self._borders = borders_per_terminal(self.graph)
        return self._borders <= _BORDERS_IF_PLANAR

    @property
    def has_tied_paths(self) -> bool:
        if self._has_ties is None:
            self._has_ties = has_tied_paths(self.graph)
        return self._has_ties

    def restore(self, state: State) -> None:
        super().restore(state)
        self._asked_at.clear()

    def fresh_nodes(self, test: str) -> Mask:
        is_large = len(self.graph.cost) >= _EDGES_WORTH_SKIPPING
        since = self._asked_at.get(test, -1) if is_large else -1
        self._asked_at[test] = self.presolved.change_count
        return self.presolved.changed_at > since

    def _take_presolved(self) -> None:
        self.graph, self.fixed_cost = self.presolved.graph, self.presolved.fixed_cost
        self._borders = self._has_ties = None
        if len(self.graph.terminals):
            self.raise_bound(0.0)
        else:
            self.conclude(np.zeros(0, np.bool_) if self.presolved.connected else None)

    def offer(self, tree: Mask) -> None:
        """Keep a tree of the presolved graph if it is the best so far."""
        cost = self.fixed_cost + cost_of(self.graph, tree)
        if cost < self.primal_bound:
            self.offer_original(self.presolved.postsolve(tree))
            if self.primal_bound > self.precision.level_with(cost):
                raise SolverError("postsolve made a tree more expensive")

    def offer_original(self, tree: Mask) -> None:
        cost = cost_of(self.presolved.original, tree)
        if cost < self.primal_bound:
            self.incumbent = tree
            self.lower_primal_bound(cost)

    def offer_saved(self, tree: Mask) -> None:
        self.offer_original(tree)

    def offer_arcs(self, arcs: Mask) -> None:
        edges = np.bincount(self.graph.edge[arcs], minlength=len(self.graph.cost)) > 0
        self.offer(steiner_tree_in(self.graph, edges))

    def offer_nodes(self, nodes: Mask) -> None:
        graph, forest = self.graph, steiner_tree_on(self.graph, nodes)
        if np.ptp(components(len(nodes), graph.ends[forest])[graph.terminals]) == 0:
            self.offer(forest)

    def conclude(self, edges: Mask | None) -> None:
        """These edges hold an optimal tree of the presolved graph, or none is within the cutoff."""
        if edges is not None:
            self.offer(steiner_tree_in(self.graph, edges))
        self.raise_bound(math.inf)

    @property
    def incumbent_edges(self) -> Mask:
        """What the presolved graph still has of the incumbent."""
        return self.presolved.project(self.incumbent)

    def _solve_union(self, union: Graph) -> Mask:
        """The union of a few trees is so sparse that presolve all but solves it."""
        instance = GraphInstance(union, self.run.aside())
        instance.heuristics = PrimalHeuristics(instance, None)
        instance.reductions = select(("all",), _NOT_FOR_UNIONS)
        instance.presolve(Tier.COSTLY)
        return instance.incumbent
