"""How much work the primal heuristics get beside the engines, and which of them gets it."""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from spg.bounds.dual_ascent import DualSolution
from spg.bounds.flow_bound import FlowBound
from spg.core.arrays import Floats, Mask
from spg.graph.graph import Graph
from spg.heuristics import diving
from spg.runtime.pipeline import Outcome, Piece
from spg.runtime.run import Run, Work
from spg.runtime.state import State

_WORK_OF_A_TREE = 300  # per edge


@dataclass(frozen=True)
class Parameters:
    """More effort gives lower cutoffs, which every reduction and engine gains by."""

    delay: Work = 3e6
    """Of the engines, before they share any work. An easy instance is solved by then."""
    share: float = 0.1
    far_off: float = 0.015
    share_if_far_off: float = 0.6
    """At a relative gap over `far_off`, or while they expect a better tree, until they have long
    gone on in vain."""
    patience: int = 4
    trees_in_vain: int = 1000
    """That is: several times as long as it took to find the incumbent, and so many trees."""
    hopeless: Work = 2e9
    share_if_hopeless: float = 1.0
    """A bound that is far off after so much work will hardly prove anything, so the tree counts."""
    in_vain_if_hopeless: Work = 1000
    """Per pair of edges. A small graph's best tree is soon found, and may yet be proven."""
    most_before_lp: Work = 2e9


class Host(Protocol):
    """The instance to which the heuristics offer their trees."""

    graph: Graph
    run: Run
    primal_bound: float
    dual_bound: float

    @property
    def finished(self) -> bool: ...

    @property
    def incumbent_edges(self) -> Mask: ...

    def offer(self, tree: Mask) -> None: ...

    def pick_terminals(self, count: int) -> list[int]: ...

    def map(self, work: Callable[[Piece], Outcome], pieces: Iterable[Piece]) -> list[Outcome]: ...


class Heuristics(ABC):
    """The option `heuristics` allows "all", the shortest-path "construction" alone, or "none".

    With none, a tree is taken only from a relaxation that has found it by itself.
    """

    def __init__(self, host: Host) -> None:
        self._host, self._random, self._stop = host, host.run.random, host.run.stop
        self._constructs = host.run.options.heuristics != "none"
        self._improves = host.run.options.heuristics == "all"
        self._peers = host.run.peers  # Their patience is one, and they all use it up.
        self.has_started = False
        self._flows: FlowBound | None = None
        self._credit = -Parameters.delay
        self._of_engines = self._spent = self._spent_for_incumbent = 0.0
        self._debts: defaultdict[str, Work] = defaultdict(float)

    def state(self) -> State:
        """How hard they have tried."""
        spent = self._of_engines, self._spent, self._spent_for_incumbent
        return {"has_started": self.has_started, "spent": spent}

    def restore(self, state: State) -> None:
        self.has_started = state["has_started"]
        self._of_engines, self._spent, self._spent_for_incumbent = state["spent"]

    @abstractmethod
    def start(self) -> None:
        """Find a good first tree, once."""

    @abstractmethod
    def follow_duals(self, duals: list[DualSolution]) -> None:
        """Grow trees on the arcs to which dual ascent left no reduced cost."""

    @abstractmethod
    def follow_arcs(self, values: Floats) -> Mask:
        """Grow a tree with each arc as much cheaper as a relaxation has used it."""

    @abstractmethod
    def good_tree(self) -> Mask:
        """The edges of a tree of the presolved graph, as like the incumbent as may be."""

    @abstractmethod
    def _searches(self) -> dict[str, Callable[[], Work]]:
        """Those that need no relaxation, and suit the graph. Each returns its work."""

    @abstractmethod
    def _after_dive(self, trees: list[Mask]) -> None: ...

    def _favour(self, search: str) -> float:
        """How many parts of the work it gets."""
        return 1

    @property
    def _expects_better(self) -> bool:
        """Whether more effort is likely to pay, even at a small gap."""
        return False

    def follow_flows(self, flows: FlowBound) -> None:
        """They are kept, to dive from."""
        self.follow_arcs(flows.arc_values)
        self._flows = flows

    def dive(self, flows: FlowBound, work: Work) -> None:
        """Again and again, while that finds better trees and the work lasts."""
        host, before = self._host, math.inf
        while self._improves and work > 0 and host.primal_bound < before and not host.finished:
            before = host.primal_bound
            work -= self._dive_once(flows)

    def prepare_for_lp(self) -> None:
        """An LP is expensive and may never end, so a better tree comes first."""
        graph = self._host.graph
        self.advance(min(10 * len(graph.is_terminal) * len(graph.cost), Parameters.most_before_lp))

    def advance(self, work_of_engines: Work) -> None:
        """Take a share of it. Each heuristic gets its part of that, and more after a success."""
        self._of_engines += self._peers * work_of_engines
        self._credit += self._share * work_of_engines
        while self._improves and self._credit > 0 and not self._host.finished:
            before, heuristics = self._host.primal_bound, self._searches()
            if self._flows and self._flows.graph.cost is self._host.graph.cost:
                heuristics = {"diving": partial(self._dive_once, self._flows), **heuristics}
            name = min(heuristics, key=self._debts.__getitem__)
            work = heuristics[name]()
            self._credit -= work
            self._spent += self._peers * work
            self._debts[name] += work / self._favour(name)
            if self._host.primal_bound < before:
                self._spent_for_incumbent = self._spent
                self._debts[name] /= 2

    @property
    def _share(self) -> float:
        host, expects_better = self._host, self._expects_better
        far_off = Parameters.far_off / 2 if expects_better else Parameters.far_off
        is_far_off = host.dual_bound < (1 - far_off) * host.primal_bound
        in_vain = self._spent - Parameters.patience * self._spent_for_incumbent
        is_hopeless = is_far_off and self._of_engines > Parameters.hopeless
        if is_hopeless and in_vain < Parameters.in_vain_if_hopeless * len(host.graph.cost) ** 2:
            return Parameters.share_if_hopeless
        has_hope = in_vain < Parameters.trees_in_vain * self._work_of_tree
        if has_hope and (is_far_off or expects_better):
            return Parameters.share_if_far_off
        return Parameters.share

    @property
    def _work_of_tree(self) -> Work:
        return _WORK_OF_A_TREE * (len(self._host.graph.cost) + 100)

    def _dive_once(self, flows: FlowBound) -> Work:
        flows, work, trees = flows.copy(), 0.0, []
        for values in diving.dive(flows, self._random):
            work += diving.ITERATIONS * flows.work + self._work_of_tree
            if self._host.finished:
                return work
            trees.append(self.follow_arcs(values))
        self._after_dive(trees)
        return work
