"""The hypergraph's spanning tree, as the branch-and-cut engine sees it."""

from collections.abc import Callable

import numpy as np

from spg.branch_cut.formulation import Point, Tactics
from spg.core.arrays import Floats, Indices
from spg.core.full_trees import Hypergraph
from spg.formulations.hypergraph.cliques import violated_cliques
from spg.formulations.hypergraph.rows import (
    CUTSET,
    SUBTOUR,
    all_rows,
    degree_equation,
    shared_pairs,
)
from spg.formulations.hypergraph.separation import SubtourSeparator
from spg.formulations.setting import Setting
from spg.graph.family import evenly, group
from spg.lp.protocol import Domain
from spg.lp.rows import Rows, stack


class HypergraphTree:
    """Its solutions are the spanning trees that hold no incompatible pair."""

    tactics = Tactics(probes=8, node_patience=5)

    def __init__(
        self,
        hypergraph: Hypergraph,
        incompatible: Indices,
        follow: Callable[[Floats], None],
        setting: Setting,
    ) -> None:
        """`follow` is to look for a tree among the hyperedges that have the given values."""
        self._node_count, self._setting = hypergraph.node_count, setting
        self._separator = SubtourSeparator(hypergraph, setting)
        self._incidence = self._separator.incidence
        self.costs, self.round = hypergraph.cost, follow
        self.domain = Domain.free(len(self.costs))
        self._listed = group(incompatible.ravel(), incompatible[:, ::-1].flatten(), len(self.costs))

    def model_rows(self) -> Rows:
        return degree_equation(self._incidence)

    def first_cuts(self) -> Rows:
        single_nodes = evenly(np.arange(self._node_count, dtype=np.int32)[:, None])
        return all_rows(self._incidence, single_nodes, CUTSET)

    def spare_cuts(self) -> Rows:
        return all_rows(self._incidence, evenly(shared_pairs(self._incidence)), SUBTOUR)

    def separate(self, values: Floats, domain: Domain) -> Rows:
        rows, (_, stop, without) = self._separator.violated(values), self._setting
        if "clique" in without:
            return rows
        return stack(rows, violated_cliques(self._incidence, self._listed, values, stop.flag))

    def bounds_either_way(self, point: Point, domain: Domain) -> tuple[Floats, Floats]:
        return point.bounds_either_way()

    def branching_scores(self, values: Floats) -> Floats:
        return np.minimum(values, 1 - values) * self.costs

    def fixed_share(self, domain: Domain) -> float:
        return 0.0
