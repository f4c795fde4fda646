"""A hypergraph whose cheapest spanning tree is sought."""

import math

import numpy as np

from spg.core.arrays import Floats, Indices, Mask
from spg.core.full_trees import Hypergraph, Pruning
from spg.core.result import Size
from spg.core.stop import Stop
from spg.formulations.hypergraph.formulation import HypergraphTree
from spg.graph.family import Family
from spg.graph.rebuild import components
from spg.heuristics.hypertree import tree_along
from spg.solver.quest import Quest
from spg.solver.run import Run


class HypergraphQuest(Quest):
    """The LP sees what pruning left open. The heuristic may use every hyperedge.

    Attributes:
        tree: The best known tree. None until one is found that is cheaper than `to_beat`.
    """

    def __init__(
        self, hypergraph: Hypergraph, pruning: Pruning, run: Run, to_beat: float = math.inf
    ) -> None:
        super().__init__(hypergraph.cost, run)
        self._whole, self._needed = hypergraph, pruning.needed
        self._core, self._in_core = _open_part(hypergraph, pruning)
        self._incompatible = pruning.select(self._in_core).incompatible
        self._fixed_cost = math.fsum(hypergraph.cost[pruning.needed].tolist())
        self.tree: Mask | None = None
        self.upper = min(to_beat, 2 * float(hypergraph.cost.sum()) or 1.0)
        self._follow(np.zeros(len(self._core.cost)))
        if self.tree is None and to_beat == math.inf:
            self.stop = Stop()  # Even a first tree takes a search, and no limit may prevent it.

    @property
    def fixed_cost(self) -> float:
        return self._fixed_cost

    @property
    def size(self) -> Size:
        return Size(self._core.node_count, len(self._core.cost), self._core.node_count)

    @property
    def has_tree(self) -> bool:
        return self.tree is not None

    @property
    def finished(self) -> bool:
        return super().finished or (self.has_tree and bool(self.run.stop))

    def solve(self) -> None:
        core = self._core
        self.raise_bound(0.0 if _is_connected(core) and core.node_count > 1 else math.inf)
        while not self.finished:
            setting = self.run.setting._replace(stop=self.stop)
            self.search(HypergraphTree(core, self._incompatible, self._follow, setting))

    def _follow(self, core_values: Floats) -> None:
        values = self._needed.astype(np.float64)
        values[self._in_core] = core_values
        tree, cost = tree_along(self._whole, values)
        if cost < self.upper:
            self.tree = tree
            self._lower_upper(cost)


def _joined(hypergraph: Hypergraph) -> Indices:
    """For each node, the lowest that the hyperedges connect it to."""
    return components(hypergraph.node_count, Family(hypergraph.first, hypergraph.members).stars)


def _is_connected(hypergraph: Hypergraph) -> bool:
    return not _joined(hypergraph).any()


def _open_part(hypergraph: Hypergraph, pruning: Pruning) -> tuple[Hypergraph, Mask]:
    """Contract the needed hyperedges, and keep those that can still be taken."""
    leaders, merged = np.unique(_joined(hypergraph.select(pruning.needed)), return_inverse=True)
    edges = Family(hypergraph.first, merged[hypergraph.members].astype(np.int32))
    owners = np.unique(edges.owners.astype(np.int64) * len(leaders) + edges.members) // len(leaders)
    is_open = (np.bincount(owners, minlength=len(edges.sizes)) == edges.sizes) & ~pruning.never
    for one, other in (pruning.incompatible.T, pruning.incompatible.T[::-1]):
        is_open[one[pruning.needed[other]]] = False
    return Hypergraph(len(leaders), *edges, hypergraph.cost).select(is_open), is_open
