"""A hypergraph whose cheapest spanning tree is sought."""

import math
from dataclasses import fields
from typing import Self

import numpy as np

from reductions.reduction import Tier
from spg.branch_cut.known_cuts import KnownCuts
from spg.core.arrays import Floats, Indices, Mask
from spg.core.full_trees import Hypergraph, Pruning
from spg.core.precision import Precision
from spg.core.stats import Size
from spg.core.stop import Stop
from spg.formulations.hypergraph.core import Core
from spg.graph.graph import indices_of
from spg.heuristics.hypertree import tree_along
from spg.instances.instance import Instance
from spg.lp.rows import Rows
from spg.runtime.run import Run
from spg.runtime.state import State


class HypergraphInstance(Instance):
    """Presolve contracts the hyperedges that are needed, and closes those that never are.

    Attributes:
        core: What presolve has left.
        incumbent: None until a tree is found that is cheaper than `to_beat`.
        needs_first_tree: Even that may take a search, which no limit may then prevent.
    """

    kind = "hypergraph"

    def __init__(
        self, hypergraph: Hypergraph, pruning: Pruning, run: Run, to_beat: float = math.inf
    ) -> None:
        super().__init__(Precision(hypergraph.cost), run)
        self.incumbent: Mask | None = None
        self._given = {"hypergraph": hypergraph, "pruning": pruning}
        self.primal_bound = min(to_beat, 2 * float(hypergraph.cost.sum()) or 1.0)
        self.core, self._costs = Core.of(hypergraph, pruning), hypergraph.cost
        self._taken = np.zeros(len(hypergraph.cost), np.bool_)
        self._fixed: tuple[Mask, Mask] | None = pruning.needed, np.zeros_like(pruning.needed)
        self.follow(pruning.needed[self.core.is_open])
        self.needs_first_tree: bool = self.incumbent is None and to_beat == math.inf
        if self.needs_first_tree:
            self.stop = Stop()

    @property
    def size(self) -> Size:
        part = self.core.open_part
        return Size(part.node_count, len(part.cost), part.node_count)

    @property
    def given(self) -> State:
        return self._given

    @classmethod
    def of_given(cls, given: State, run: Run) -> Self:
        return cls(Hypergraph(**given["hypergraph"]), Pruning(**given["pruning"]), run)

    def state(self) -> State:
        core = {field.name: getattr(self.core, field.name) for field in fields(Core)}
        return super().state() | {"core": core, "taken": self._taken}

    def restore(self, state: State) -> None:
        super().restore(state)
        core, self._fixed = state["core"], None
        cuts = KnownCuts(**{name: Rows(**rows) for name, rows in core["cuts"].items()})
        core = Core(**core | {"hypergraph": Hypergraph(**core["hypergraph"]), "cuts": cuts})
        self.take(core, indices_of(state["taken"]))

    @property
    def finished(self) -> bool:
        return super().finished or (self.incumbent is not None and bool(self.run.stop))

    def fix(self, must: Mask, may: Mask) -> None:
        """By open hyperedge. The next presolve draws the conclusions."""
        needed, never = np.zeros((2, len(self.core.is_open)), np.bool_)
        needed[self.core.is_open], never[self.core.is_open] = must, ~may
        self._fixed = needed, never

    def presolve(self, tier: Tier, *, exhaustive: bool = False) -> None:
        fixed, self._fixed = self._fixed, None
        if fixed is None:
            return
        if (left := self.core.propagate(*fixed)) is None:
            self.conclude(None)
            return
        self.take(*left)
        if self.core.hypergraph.node_count <= 1:
            self.conclude(np.zeros(len(self.core.open_part.cost), np.bool_))

    def take(self, core: Core, taken: Indices) -> None:
        """Put these of the given hyperedges into the tree, and go on with `core`."""
        self.record.outdate()
        self.core, self._taken = core, self._taken.copy()  # A note may hold the old one.
        self._taken[taken] = True
        self.fixed_cost = math.fsum(self._costs[self._taken].tolist())
        self.raise_bound(0.0)

    def conclude(self, open_tree: Mask | None) -> None:
        """This is the cheapest tree of the open hyperedges, or they have none."""
        if open_tree is not None:
            self._offer(self.core.origin[self.core.is_open][open_tree])
        self.raise_bound(math.inf)

    def follow(self, open_values: Floats | Mask) -> None:
        """Look for a tree among the open hyperedges that have the greatest values."""
        values = np.zeros(len(self.core.is_open))
        values[self.core.is_open] = open_values
        self.complete(values)

    def complete(self, values: Floats | Mask) -> None:
        """As `follow`, with values for all the hyperedges of the core."""
        tree, cost = tree_along(self.core.hypergraph, values.astype(np.float64))
        if cost < math.inf:
            self._offer(self.core.origin[tree])

    def _offer(self, rest: Indices) -> None:
        tree = self._taken.copy()
        tree[rest] = True
        self.offer_saved(tree)

    def offer_saved(self, tree: Mask) -> None:
        if (cost := float(self._costs[tree].sum())) < self.primal_bound:
            self.incumbent, self.needs_first_tree = tree, False
            self.lower_primal_bound(cost)
