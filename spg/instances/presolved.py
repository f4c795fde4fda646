"""What the instances that reductions work on have in common."""

from collections.abc import Callable, Iterable
from typing import Any

from reductions.presolve import presolve, select
from reductions.reduction import Tier
from spg.bounds.dual_ascent import DualSolution
from spg.bounds.edge_count import edge_quota
from spg.bounds.flow_bound import FlowBound
from spg.bounds.potentials import Potentials
from spg.bounds.table import Table
from spg.core.arrays import Floats, Mask
from spg.core.precision import Precision
from spg.core.stats import Size
from spg.graph.graph import Graph
from spg.heuristics.effort import Heuristics
from spg.instances.instance import Instance
from spg.runtime.pipeline import Outcome, Piece
from spg.runtime.run import Run, Work
from spg.runtime.state import State

_EDGES_WORTH_A_THREAD = 3000


class PresolvedInstance(Instance):
    """It is also the context of the reductions, and the host of the primal heuristics.

    Attributes:
        graph: What presolve has left.
        incumbent: In the graph that the instance began with. Presolve may have removed some of it.
        next_tier: The first tier of reductions that may still gain something.
    """

    graph: Graph
    presolved: Any

    def __init__(self, costs: Floats, run: Run, keep_optimum: bool) -> None:
        """With `keep_optimum`, reductions leave an optimal tree even if it is already known."""
        super().__init__(Precision(costs), run)
        self.reductions = select(run.options.reductions, run.options.without, self.kind)
        self.next_tier: int = Tier.CHEAP
        self._keep_optimum = keep_optimum

    @property
    def size(self) -> Size:
        return self.graph.size

    @property
    def cutoff(self) -> float:
        limit = self.precision.level_with if self._keep_optimum else self.precision.below
        return limit(self.primal_bound) - self.fixed_cost

    def presolve(self, tier: Tier, *, exhaustive: bool = False) -> None:
        self.run.phase = "reducing"
        presolve(self, self.reductions, self.next_tier, tier, exhaustive=exhaustive)
        self.next_tier = max(self.next_tier, tier + 1)

    def apply(self, changes: object) -> bool:
        """Returns whether there was anything to change."""
        if is_changed := self.presolved.apply(changes):
            self.record.outdate()
            self._follow_change()
            self._take_presolved()
            self.record.note()
        return is_changed

    def _follow_change(self) -> None:
        """Carry over what is known of the old graph."""

    def _take_presolved(self) -> None:
        raise NotImplementedError

    def state(self) -> State:
        return super().state() | self.presolved.state() | {"next_tier": int(self.next_tier)}

    def restore(self, state: State) -> None:
        super().restore(state)
        self.presolved.restore(state)
        self.next_tier = state["next_tier"]
        self._take_presolved()

    def start_heuristics(self) -> None:
        raise NotImplementedError

    def pick_terminals(self, count: int) -> list[int]:
        return [int(node) for node in self.run.random.permutation(self.graph.terminals)[:count]]

    def map(self, work: Callable[[Piece], Outcome], pieces: Iterable[Piece]) -> list[Outcome]:
        if len(self.graph.cost) < _EDGES_WORTH_A_THREAD:
            return [work(piece) for piece in pieces]
        return self.run.map(work, pieces)


class SteinerInstance(PresolvedInstance):
    """A graph or a digraph with terminals, as the engines that work on arcs see it.

    Attributes:
        root: From which the arcs lead away, unless any terminal will do.
        potentials: From which the next flow relaxation can go on.
        prepaid: What the last one paid up front, for terminals that only expensive edges reach.
        leans_on_quota: Whether its bound rests on a quota of edges, which the LP lacks.
    """

    heuristics: Heuristics
    root: int | None = None
    potentials: Potentials | None = None
    prepaid, leans_on_quota = 0.0, False
    _flows: FlowBound | None = None  # the last relaxation, until the graph changes

    @property
    def is_planar_like(self) -> bool:
        return False

    @property
    def given(self) -> State:
        return {"graph": self.presolved.original}

    def state(self) -> State:
        warm_start = {"potentials": self.potentials, "heuristics": self.heuristics.state()}
        return super().state() | warm_start

    def restore(self, state: State) -> None:
        super().restore(state)
        self.heuristics.restore(state["heuristics"])
        self._flows = self.potentials = None
        if saved := state["potentials"]:
            self.potentials = Potentials(**saved | {"table": Table(**saved["table"])})

    def _follow_change(self) -> None:
        self._flows = None
        if self.potentials and len(self.presolved.graph.cost):
            self.potentials = self.potentials.moved(self.presolved.image)

    def start_heuristics(self) -> None:
        self.heuristics.start()

    def advance_heuristics(self, work: Work) -> None:
        self.heuristics.advance(work)

    def learn_from(self, duals: list[DualSolution]) -> None:
        self.raise_bound(max(dual.bound for dual in duals))
        self.heuristics.follow_duals(duals)

    def new_flows(self, root: int | None = None) -> FlowBound:
        """From any root, unless one is given."""
        if self._flows and root in (None, self._flows.root):
            return self._flows.copy()
        start: Potentials | int | None = self.root if root is None else root
        if self.potentials and root in (None, self.potentials.root):
            start = self.potentials
        graph, tree = self.graph, self.heuristics.good_tree()
        return FlowBound(graph, start, tree, self.stop, edge_quota(graph, tree, self.stop.flag))

    def flow_dual(self) -> DualSolution | None:
        """Of the last flow relaxation, if any. Presolve since then has hardly weakened it."""
        return self.new_flows().dual() if self.potentials else None

    def keep_flows(self, flows: FlowBound) -> None:
        self._flows, self.potentials = flows, flows.potentials

    def offer_arcs(self, arcs: Mask) -> None:
        """They hold a tree of the presolved graph."""
        raise NotImplementedError

    def offer_nodes(self, nodes: Mask) -> None:
        """Offer the cheapest tree that spans them, if there is one."""
        raise NotImplementedError
