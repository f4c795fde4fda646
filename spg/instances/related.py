"""A related problem that is being solved, as the simplest kind of instance that can hold it."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np

from reductions.dual_ascent import dual_ascent
from reductions.presolve import select
from spg.bounds.prize_bounds import node_bounds
from spg.core.arrays import NONE, Floats, Indices, Mask
from spg.core.precision import Precision
from spg.core.stats import Size
from spg.graph.digraph import only
from spg.graph.graph import indices_of
from spg.graph.prizes import Tree, tree_cost, weighted_graph
from spg.graph.trees import nodes_of
from spg.instances.cases import ByCases, Case
from spg.instances.digraph import DigraphInstance
from spg.instances.graph import GraphInstance
from spg.instances.prizes import PrizeInstance
from spg.runtime.run import Run
from spg.runtime.state import State
from spg.transforms.network import Network
from spg.transforms.rooted import rooted
from spg.transforms.rootings import Rooting, rootings
from spg.transforms.surcharges import Surcharged, surcharged


class RelatedInstance(ByCases):
    """Its incumbent is a `Tree` of the network, or None if there is no tree.

    Attributes:
        is_plain: Whether its one case is a plain graph, which every method takes.
    """

    kind = "related"

    def __init__(self, network: Network, run: Run, *, surcharge_leaves: bool) -> None:
        weights = np.abs(network.weight[~network.is_required])
        super().__init__(Precision(np.append(network.costs, weights)), run)
        self.network, self.incumbent = network, None
        self.is_plain = network.is_unconstrained and not network.has_weights
        if not (network.groups or network.is_required.any()):
            self._offer(np.zeros(len(network.weight), np.bool_), np.zeros(0, np.int32))
        self._cases: list[Callable[[], Case]] = [self._as_graph]
        if not network.is_unconstrained:
            self._rootings = rootings(network)
            self._cases = [partial(self._as_digraph, each) for each in self._rootings]
        self._cases[:1] = map(cache, self._cases[:1])  # It is made now, for its first tree.
        self._take_first_tree()
        may_surcharge = surcharge_leaves or not network.is_leaf.any()
        is_open = not (network.is_unconstrained or self.solved)
        if may_surcharge and is_open and (plain := surcharged(network, self.primal_bound)):
            self._cases, self.is_plain = [partial(self._as_surcharged, plain)], True

    def _take_first_tree(self) -> None:
        for make in self._cases:
            case = make()
            if case.part.incumbent is not None:
                case.take(case.part.incumbent)
                return
        self.dual_bound = self.primal_bound

    @property
    def size(self) -> Size:
        return self.network.size

    @property
    def given(self) -> State:
        return {"network": self.network}

    def offer_saved(self, tree: State) -> None:
        self._offer(tree["nodes"], indices_of(tree["edges"]))

    def cases(self) -> list[Callable[[], Case]]:
        return self._cases

    def first_bounds(self, count: int) -> Floats:
        """One dual ascent bounds all roots. A leaf's trees can be rooted at its neighbour."""
        network, options = self.network, self.run.options
        if count < 2 or dual_ascent not in select(options.reductions, options.without):
            return super().first_bounds(count)
        arcs, groups = Rooting(NONE, np.zeros(0, np.int32)).arcs(network), network.groups
        bounds, _ = node_bounds(arcs, network.weight, self.cutoff, self.stop.flag, groups)
        roots, ways = np.array([(each.root, each.only_arc) for each in self._rootings]).T
        onward = np.append(np.where(network.is_leaf, 0.0, bounds)[arcs.heads], np.inf)
        return np.minimum(bounds[roots], onward[ways])

    def _offer(self, nodes: Mask, edges: Indices) -> None:
        tree = Tree(nodes, np.zeros(len(self.network.costs), np.bool_))
        tree.edges[edges] = True
        if (cost := tree_cost(self.network.costs, self.network.weight, tree)) < self.primal_bound:
            self.incumbent = tree
            self.lower_primal_bound(cost)

    def _as_graph(self) -> Case:
        def take_edges(edges: Mask) -> None:
            self._offer(nodes_of(graph, edges) | graph.is_terminal, source[edges])

        def take(tree: Tree) -> None:
            self._offer(tree.nodes, source[tree.edges])

        network = self.network
        graph, source = weighted_graph(network.ends, network.costs, network.weight)
        if self.is_plain:
            return Case(GraphInstance(graph, self.run), 0, take_edges)
        return Case(PrizeInstance(graph, network.weight, self.run), 0, take)

    def _as_digraph(self, rooting: Rooting) -> Case:
        def take(arborescence: Mask) -> None:
            edges = network.edges_of(form.given_arcs(arborescence))
            nodes = only(rooting.root, len(network.weight))
            nodes[network.ends[edges]] = True
            self._offer(nodes, edges)

        network = self.network
        form = rooted(rooting.arcs(network), network.weight, rooting.root, network.groups)
        return Case(DigraphInstance(form.digraph, self.run), form.offset, take)

    def _as_surcharged(self, plain: Surcharged) -> Case:
        def take(edges: Mask) -> None:
            tree = plain.tree_of(edges, self.network)
            self._offer(tree.nodes, np.flatnonzero(tree.edges).astype(np.int32))

        return Case(GraphInstance(plain.graph, self.run), -plain.surcharges, take)
