"""A rooted digraph that is being solved: what presolve has left of it, and its incumbent."""

from collections.abc import Callable
from typing import Self

import numpy as np

from spg.core.arrays import Mask
from spg.core.errors import SolverError
from spg.graph.arborescences import arborescence_in, arborescence_on
from spg.graph.digraph import ROOT
from spg.graph.graph import Graph
from spg.graph.presolved_digraph import PresolvedDigraph
from spg.heuristics.arborescences import ArcHeuristics, grow_arborescence
from spg.instances.presolved import SteinerInstance
from spg.runtime.run import Run
from spg.runtime.state import State

_NEARLY = 0.05  # of the cost that is still at stake


class DigraphInstance(SteinerInstance):
    """Its trees are masks over the arcs. If no tree exists, it is solved and has no incumbent.

    Attributes:
        polish: Gets the trees that are nearly better, for a problem that has its own local search.
    """

    kind, root = "digraph", ROOT
    presolved: PresolvedDigraph

    def __init__(self, graph: Graph, run: Run, *, keep_optimum: bool = False) -> None:
        super().__init__(graph.arc_cost[graph.arc_cost < np.inf], run, keep_optimum)
        self.presolved, self.incumbent = PresolvedDigraph(graph), None
        self.heuristics = ArcHeuristics(self)
        self.polish: Callable[[Mask], None] | None = None
        self._take_presolved()
        if not self.solved:
            self.offer(grow_arborescence(self.graph, self.graph.arc_cost))

    @classmethod
    def of_given(cls, given: State, run: Run) -> Self:
        return cls(Graph(**given["graph"]), run)

    def _take_presolved(self) -> None:
        self.graph, self.fixed_cost = self.presolved.graph, self.presolved.fixed_cost
        if len(self.graph.cost):
            self.raise_bound(0.0)
            return
        if self.presolved.connected:
            self.offer(np.zeros(0, np.bool_))
        self.dual_bound = self.primal_bound
        self.on_change()

    def offer(self, tree: Mask) -> None:
        """Keep a tree of the presolved digraph if it is the best so far."""
        cost = float(self.graph.arc_cost[tree].sum())
        is_better = self.fixed_cost + cost < self.primal_bound
        if not (is_better or (self.polish and cost < (1 + _NEARLY) * self.cutoff)):
            return
        original = self.presolved.postsolve(tree)
        whole_cost = float(self.presolved.original.arc_cost[original].sum())
        if whole_cost > self.precision.level_with(self.fixed_cost + cost):
            raise SolverError("postsolve made a tree more expensive")
        if self.polish:
            self.polish(original)
        self.offer_saved(original)

    def offer_saved(self, tree: Mask) -> None:
        if (cost := float(self.presolved.original.arc_cost[tree].sum())) <= self.primal_bound:
            self.incumbent = tree
            self.lower_primal_bound(cost)

    def offer_arcs(self, arcs: Mask) -> None:
        if (tree := arborescence_in(self.graph, arcs)) is None:
            raise SolverError("the arcs that were to hold a tree miss a terminal")
        self.offer(tree)

    def offer_nodes(self, nodes: Mask) -> None:
        if (tree := arborescence_on(self.graph, nodes)) is not None:
            self.offer(tree)

    @property
    def incumbent_edges(self) -> Mask:
        """The arcs that the presolved digraph still has of the incumbent."""
        return self.presolved.project(self.incumbent)
