"""What every kind of instance has: a primal bound, a dual bound, and a size."""

import math
from collections.abc import Callable, Collection, Hashable
from typing import Any, ClassVar, NamedTuple, Self

from reductions.reduction import Tier
from spg.core.precision import Precision
from spg.core.stats import Size
from spg.instances.record import Record
from spg.runtime.run import Run, Work
from spg.runtime.state import State
from spg.search.tree import Node


class Outlook(NamedTuple):
    """What is left of a search tree."""

    open_nodes: int
    weight: float

    def with_nodes(self, nodes: Collection[Node[Any]]) -> "Outlook":
        return Outlook(self.open_nodes + len(nodes), self.weight + sum(n.weight for n in nodes))


class Instance:
    """A problem that is being solved, or a part of one.

    Attributes:
        kind: Which stages of a schedule apply: "graph" or another field of a `Schedule`.
        primal_bound: The cost of the incumbent, which is the best known tree.
        dual_bound: No tree costs less.
        searched: Whether an engine has searched this instance, or one that it came from.
        parts: The instances that stand in for this one at the moment.
        gave_up: For each turn whose engine gave up, the work that it had per pair of edges.
        on_change: Called after a better tree or bound.
        outlooks: Of the engines that search it, by name, for the progress display.
    """

    kind: ClassVar[str]
    incumbent: Any

    def __init__(self, precision: Precision, run: Run) -> None:
        self.precision, self.run, self.stop = precision, run, run.stop
        self.primal_bound, self.dual_bound = math.inf, 0.0
        self.fixed_cost = 0.0  # of what presolve has put into the tree
        self.searched = False
        self.parts: list[Instance] = []
        self.gave_up: dict[Hashable, Work] = {}
        self.on_change: Callable[[], None] = lambda: None
        self.outlooks: dict[str, Outlook] = {}
        self.record = Record()
        self._root_bound: float | None = None
        self._gained_by_parts = 0.0

    @property
    def given(self) -> State:
        """What it began with. That names it in a checkpoint."""
        raise NotImplementedError

    @classmethod
    def of_given(cls, given: State, run: Run) -> Self:
        """For a worker, which gets only the kinds that engines search."""
        raise NotImplementedError

    def state(self) -> State:
        """What presolve has left, and the way back."""
        return {"searched": self.searched}

    def restore(self, state: State) -> None:
        self.searched = state["searched"]

    def offer_saved(self, tree: Any) -> None:
        """The incumbent of an earlier run or of a worker, as plain data."""
        raise NotImplementedError

    def bounds(self) -> State:
        is_past_root = self.has_branched or self._gained_by_parts
        return {"dual": self.dual_bound, "root": self.root_bound if is_past_root else None}

    def restore_bounds(self, bounds: State) -> None:
        self._root_bound = bounds["root"]
        self._raise_dual_bound(bounds["dual"])

    @property
    def may_be_noted(self) -> bool:
        return not (self.finished or self.run.stop)

    @property
    def size(self) -> Size:
        """Of what presolve has left."""
        raise NotImplementedError

    def presolve(self, tier: Tier, *, exhaustive: bool = False) -> None:
        """Run the reductions up to this tier, as far as they have not run since the last change."""

    def advance_heuristics(self, work: Work) -> None:
        """The engines have done this much work, and the primal heuristics now get their share."""

    @property
    def cutoff(self) -> float:
        """Trees of the presolved instance that cost more than this are of no interest."""
        return self.precision.below(self.primal_bound) - self.fixed_cost

    @property
    def solved(self) -> bool:
        return self.dual_bound >= self.primal_bound

    @property
    def finished(self) -> bool:
        return self.solved or bool(self.stop)

    @property
    def has_one_value_left(self) -> bool:
        """Whether any better tree is optimal, so that the bound cannot rise before the end."""
        return self.dual_bound >= self.precision.below(self.primal_bound)

    @property
    def size_left(self) -> Size:
        if self.solved:
            return Size()
        return sum((part.size_left for part in self.parts), Size()) if self.parts else self.size

    @property
    def search_nodes_aside(self) -> int:
        """Those of the parts that have statistics of their own, until they are added up."""
        aside = (part.run.stats.search_nodes for part in self.parts if part.run is not self.run)
        return sum(aside) + sum(part.search_nodes_aside for part in self.parts)

    @property
    def searches(self) -> list[Outlook]:
        """Of it and its parts. Where engines race, that of the one that is furthest."""
        own = sorted(self.outlooks.copy().values(), key=lambda outlook: outlook.weight)[:1]
        return own + [outlook for part in self.parts for outlook in part.searches]

    def raise_bound(self, bound: float) -> None:
        """No tree of the presolved instance that is within the cutoff costs less than `bound`."""
        self._raise_dual_bound(self.fixed_cost + bound)

    def _raise_dual_bound(self, bound: float) -> None:
        bound = self.precision.round_up(bound, self.primal_bound)
        if bound > self.dual_bound:
            self.dual_bound = bound
            self.on_change()

    def lower_primal_bound(self, cost: float) -> None:
        self.primal_bound, self.dual_bound = cost, self.precision.round_up(self.dual_bound, cost)
        self.on_change()

    def note_search(self) -> None:
        self.run.phase = "searching"
        if not self.searched:
            self.run.stats.reduced += self.size
        self.searched = True

    @property
    def has_branched(self) -> bool:
        return self._root_bound is not None

    @property
    def root_bound(self) -> float:
        """The dual bound before any branching, of this instance or of its parts."""
        bound = self.dual_bound if self._root_bound is None else self._root_bound
        return bound - self._gained_by_parts

    def note_branching(self) -> None:
        if self._root_bound is None:
            self._root_bound = self.dual_bound

    def release_parts(self) -> None:
        """The parts are finished. Take over what they counted."""
        parts, self.parts = self.parts, []
        for part in parts:
            if part.run is not self.run:
                self.run.stats.add(part.run.stats)
            if not self.has_branched:
                self._gained_by_parts += part.dual_bound - part.root_bound
