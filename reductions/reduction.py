"""What a reduction is, and what it may ask of the solver."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Literal, Protocol, TypeVar

from spg.bounds.dual_ascent import DualSolution
from spg.bounds.flow_bound import FlowBound
from spg.core.arrays import Mask
from spg.core.stop import Stop
from spg.graph.graph import Graph
from spg.heuristics.effort import Heuristics
from spg.runtime.pipeline import Outcome, Piece
from spg.runtime.run import Run

Other = TypeVar("Other")


class Tier(IntEnum):
    """How much a test costs. A tier runs only when those before it gain little."""

    CHEAP = 0
    MEDIUM = 1
    EARLY = 2  # The `early` forms of deeper tests.
    COSTLY = 3
    DEEP = 4
    DEEPEST = 5


class Context(Protocol):
    """What a reduction sees beside the graph. Most need none of it.

    Attributes:
        reductions: Those that are on.
    """

    run: Run
    stop: Stop
    reductions: list["Reduction"]

    @property
    def heuristics(self) -> Heuristics: ...

    @property
    def cutoff(self) -> float:
        """Trees of the graph that cost more than this are of no interest."""

    @property
    def finished(self) -> bool: ...

    def pick_terminals(self, count: int) -> list[int]:
        """Up to `count` different terminals, and others at each call."""

    def map(self, work: Callable[[Piece], Outcome], pieces: Iterable[Piece]) -> list[Outcome]:
        """Do independent pieces of work, on several threads where that pays."""

    def raise_bound(self, bound: float) -> None:
        """No tree of the graph that is within the cutoff costs less."""

    def learn_from(self, duals: list[DualSolution]) -> None:
        """Take their bounds, and look for a better tree on their arcs of zero reduced cost."""

    def new_flows(self) -> FlowBound:
        """The flow relaxation of the graph, with the best start that is known."""

    def flow_dual(self) -> DualSolution | None:
        """Of the last flow relaxation, if any."""

    def keep_flows(self, flows: FlowBound) -> None:
        """For the next relaxation to go on from."""


class GraphContext(Context, Protocol):
    def fresh_nodes(self, test: str) -> Mask:
        """Where a local test should look: in a large graph, at what changed since it last asked."""


def both(
    context: Context, one: Callable[[], Outcome], other: Callable[[], Other]
) -> tuple[Outcome, Other]:
    """Do two independent things, at once where that pays."""
    tasks: list[Callable[[], Any]] = [one, other]
    first, second = context.map(lambda task: task(), tasks)
    return first, second


@dataclass(frozen=True, kw_only=True)
class Reduction:
    """`find` takes the graph and the context of its kind of instance, and returns its changes.

    `early` does the same without bounds, ahead of the heuristics, on graphs where that pays.
    """

    name: str
    summary: str
    tier: Tier
    find: Callable[[Graph, Any], Any]
    early: Callable[[Graph, Any], Any] | None = None
    valid_for: Literal["graph", "prizes", "digraph"] = "graph"
