"""An undirected graph with node weights that is being solved."""

import math
from collections.abc import Callable

import numpy as np

from reductions.reduction import Tier
from spg.bounds.implications import nodes_implying
from spg.bounds.prize_bounds import PrizeBounds
from spg.core.arrays import NONE, Floats, Mask
from spg.core.stats import Size
from spg.graph.digraph import arcs_of, only
from spg.graph.graph import Graph, busiest_terminal, indices_of
from spg.graph.presolved_prizes import PresolvedPrizes, no_prize_changes
from spg.graph.prizes import Tree, tree_cost, tree_on, with_terminals
from spg.graph.trees import nodes_of
from spg.heuristics.prizes import PrizeSearch
from spg.instances.cases import ByCases, Case
from spg.instances.digraph import DigraphInstance
from spg.instances.graph import GraphInstance
from spg.instances.presolved import PresolvedInstance
from spg.runtime.run import Run
from spg.runtime.state import State
from spg.transforms.rooted import rooted

_MOST_EDGES = 0.7
_ROUNDING = 1e-11  # of a sum of prizes


class PrizeInstance(PresolvedInstance, ByCases):
    """Without a terminal, its case is the trees with its likeliest root, and then the next one's.

    With one, it is a rooted digraph, or a plain graph once no node has a weight.
    """

    kind = "prizes"

    def __init__(
        self, graph: Graph, weight: Floats, run: Run, *, keep_optimum: bool = False
    ) -> None:
        super().__init__(np.append(graph.cost, np.abs(weight[weight < np.inf])), run, keep_optimum)
        self.presolved = PresolvedPrizes(graph, weight)
        self._constructs = run.options.heuristics != "none"
        self._improves = run.options.heuristics == "all"
        self._known_search: PrizeSearch | None = None
        self._root = NONE  # of the present case
        self._take_presolved()
        if not self.solved:
            self.offer(self._search.grow(int(np.argmax(self.weight))))

    @property
    def size(self) -> Size:
        return Size(len(self.weight), len(self.graph.cost), int(np.count_nonzero(self.weight > 0)))

    @property
    def least_worth(self) -> float:
        return float(self.weight.clip(0).sum()) * (1 - _ROUNDING) - self.cutoff

    @property
    def given(self) -> State:
        return {"graph": self.presolved.original, "weight": self.presolved.original_weight}

    def state(self) -> State:
        return super().state() | {"root": self._root}

    def restore(self, state: State) -> None:
        super().restore(state)
        self._root = state["root"]

    def _follow_change(self) -> None:
        self._root = NONE

    def _take_presolved(self) -> None:
        """The best tree of one node, or of none, is always offered."""
        presolved = self.presolved
        self.graph, self.weight = presolved.graph, presolved.weight
        self.fixed_cost, is_prized = presolved.fixed_cost, self.weight > 0
        if len(self.graph.terminals) < 2:
            best = is_prized & only(
                int(self.weight.argmax()) if len(is_prized) else 0, len(is_prized)
            )
            self.offer(Tree(best, np.zeros(len(self.graph.cost), np.bool_)))
        self.raise_bound(0.0 if np.count_nonzero(is_prized) > 1 else math.inf)

    def offer(self, tree: Tree) -> None:
        """Keep a tree of the presolved graph if it is the best so far."""
        if self.fixed_cost + tree_cost(self.graph.cost, self.weight, tree) < self.primal_bound:
            self._offer_original(self.presolved.postsolve(tree))

    def offer_saved(self, tree: State) -> None:
        self._offer_original(Tree(**tree))

    def _offer_original(self, tree: Tree) -> None:
        cost = tree_cost(self.presolved.original.cost, self.presolved.original_weight, tree)
        if cost < self.primal_bound:
            self.incumbent = tree
            self.lower_primal_bound(cost)

    @property
    def _search(self) -> PrizeSearch:
        if self._known_search is None or self._known_search.graph is not self.graph:
            self._known_search = PrizeSearch(self.graph, self.weight, self.stop)
        return self._known_search

    def _polish(self, tree: Tree) -> None:
        self.offer(tree)
        if self._improves and not self.finished:
            self.offer(self._search.improved(tree))

    def start_heuristics(self) -> None:
        """The first tree does until dual ascent has guided one, which is far better."""

    def follow(self, root: int, bounds: PrizeBounds) -> None:
        self.raise_bound(bounds.bound)
        if self._constructs and not self.finished:
            self.offer(tree := self._search.grow(root, bounds.is_tight))
            # If most edges go anyway, local search is far quicker in the next round.
            if np.mean(bounds.with_edge > self.cutoff) < _MOST_EDGES:
                self._polish(tree)

    def likely_roots(self, count: int) -> list[int]:
        prized = indices_of(self.weight > 0)
        is_known = self.presolved.project(self.incumbent.nodes)[prized]
        return prized[np.lexsort((-self.weight[prized], ~is_known))[:count]].tolist()

    def cases(self) -> list[Callable[[], Case]]:
        if not len(self.graph.terminals):
            if self._root == NONE:
                (self._root,) = self.likely_roots(1)
            return [self._with_root]
        return [self._as_digraph if self.weight[self.weight < np.inf].any() else self._as_graph]

    @property
    def bound_beyond_cases(self) -> float:
        return math.inf if len(self.graph.terminals) else self.dual_bound - self.fixed_cost

    def drop_cases(self) -> None:
        if len(self.graph.terminals):
            super().drop_cases()
            return
        covered = nodes_implying(self.graph, self.weight, self._root)
        self.apply(no_prize_changes(self.graph)._replace(removed=covered))
        self.next_tier = Tier.CHEAP

    def _with_root(self) -> Case:
        is_root = only(self._root, len(self.weight))
        weight = np.where(is_root, np.inf, self.weight)
        return Case(
            PrizeInstance(with_terminals(self.graph, is_root), weight, self.run), 0, self.offer
        )

    def _as_graph(self) -> Case:
        def take(edges: Mask) -> None:
            self.offer(Tree(nodes_of(graph, edges) | graph.is_terminal, edges))

        graph = self.graph
        return Case(GraphInstance(graph, self.run), 0, take)

    def _as_digraph(self) -> Case:
        def tree_of(arborescence: Mask) -> Tree:
            nodes = graph.is_terminal.copy()
            nodes[graph.head[form.given_arcs(arborescence)]] = True
            return tree_on(graph, self.weight, nodes)

        graph = self.graph
        form = rooted(arcs_of(graph), self.weight, busiest_terminal(graph))
        part = DigraphInstance(form.digraph, self.run)
        if self._improves:
            part.polish = lambda arborescence: self._polish(tree_of(arborescence))
        return Case(part, form.offset, lambda arborescence: self.offer(tree_of(arborescence)))
