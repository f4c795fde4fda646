"""What a run returns, and what it reports on the way."""

import sys
from dataclasses import asdict, dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Any

from spg.core.errors import InputError
from spg.core.kinds import Problem
from spg.core.problem import GraphProblem
from spg.core.stats import ReductionStats as ReductionStats
from spg.core.stats import Size as Size
from spg.core.stats import Stats as Stats
from spg.core.stop import Status as Status

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def relative_gap(cost: float, lower_bound: float) -> float:
    return (cost - lower_bound) / cost if cost > lower_bound else 0.0


def plain_number(value: float) -> float:
    """A whole number as an `int`, so that it prints as 82 and not as 82.0."""
    return int(value) if float(value).is_integer() and abs(value) <= 2**53 else float(value)


def cost_text(value: float, digits: int = 12) -> str:
    """A cost for people: a whole one in full, and any other without the noise of its last bits.

    >>> print(cost_text(0.1 + 0.2 + 0.3), cost_text(2.0**53), cost_text(1234567890123.25))
    0.6 9007199254740992 1234567890123.25
    """
    number = plain_number(value)
    if isinstance(number, int):
        return str(number)
    with_cents = len(f"{number:.0f}") + 2
    return f"{number:.{min(max(digits, with_cents), sys.float_info.dig)}g}"


@dataclass(frozen=True, repr=False)
class Result:
    """The best tree found, checked against the input, and how far from optimal it can be.

    Attributes:
        name: The problem's name.
        status: "optimal", or the limit that ended the run first.
        cost: The tree's cost, with the problem's fixed cost and the prizes left out.
        lower_bound: No tree costs less than this.
        edges: The tree, as pairs of the input's nodes, or of their labels. An arc is its tail
            and its head.
        seconds: Wall time, without start-up.
        startup_seconds: Time spent on imports, and on loading or compiling kernels.
        stats: Counts from the reductions and the search.
        improvements: The seconds and the cost at each better tree.
        rounds: The seconds, LP solves so far, lower bound and cost, as they changed. Thinned out
            in a long run.
        metric: For points, "euclidean" or "rectilinear".
        points: For points, the given ones in their order and then the Steiner points. `edges`
            then holds places in this list, from 0.
        hyperedges: For a plain hypergraph, the nodes of each hyperedge taken, from 1. `edges`
            then joins the first node of each to its others.
        cross_check: After a cross-check, the cost that each method reached.
        cross_check_runs: And each one's `status`, `lower_bound`, `seconds` and `stats`.
        edge_indices: For a graph, the place of each of `edges` among the problem's, from 0. It
            tells parallel edges apart.
        problem: What was solved.
        nodes: For a graph, the tree's nodes, or their labels.
        score: For a problem with scores, the sum of the positive ones less `cost`. With nothing
            but scores, that is the sum of those of `nodes`.
        score_bound: No tree scores more than this.
        certified_bound: With a certificate, the lower bound that it proves, as an exact decimal.
    """

    name: str
    status: Status
    cost: float
    lower_bound: float
    edges: list[tuple[Any, Any]]
    seconds: float
    startup_seconds: float
    stats: Stats
    improvements: list[tuple[float, float]]
    rounds: list[tuple[float, int, float, float]] = field(default_factory=list)
    metric: str | None = None
    points: list[tuple[float, ...]] | None = None
    hyperedges: list[tuple[int, ...]] | None = None
    cross_check: dict[str, float] | None = None
    edge_indices: list[int] | None = None
    problem: Problem | None = field(default=None, compare=False)
    cross_check_runs: dict[str, dict[str, Any]] | None = None
    nodes: list[Any] | None = None
    score: float | None = None
    score_bound: float | None = None
    certified_bound: str | None = None

    @property
    def gap(self) -> float:
        """The share of the cost that a better tree could save, at most."""
        return relative_gap(self.cost, self.lower_bound)

    def to_dict(self) -> dict[str, Any]:
        """The object that `spg-solve --json` prints."""
        optional: dict[str, Any] = {
            "nodes": self.nodes,
            "score": self.score,
            "score_bound": self.score_bound,
            "certified_bound": self.certified_bound,
            "metric": self.metric,
            "points": self.points and [list(point) for point in self.points],
            "hyperedges": self.hyperedges and [list(edge) for edge in self.hyperedges],
            "cross_check": self.cross_check,
            "cross_check_runs": self.cross_check_runs,
        }
        return {
            "name": self.name,
            "status": self.status.value,
            "cost": self.cost,
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "edges": [list(edge) for edge in self.edges],
            "seconds": self.seconds,
            "startup_seconds": self.startup_seconds,
            "stats": asdict(self.stats),
        } | {name: value for name, value in optional.items() if value is not None}

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """Draw the tree, and save it if `path` names a PNG, SVG or PDF file.

        A graph without coordinates is laid out. A notebook shows the figure that is returned.
        """
        from spg.plot.drawing import plot

        return plot(self, path)

    def to_geodata(self) -> Any:
        """The tree as a GeoDataFrame, in the input's coordinate system. It needs the extra `maps`.

        The lines come first, with their attributes, and then the houses. The column `kind` tells
        them apart, and `joined` says which houses the tree reaches.
        """
        from spg.maps import require_extra

        require_extra("to_geodata")
        from spg.maps.features import tree_frame

        if self.problem is None:
            raise InputError(f"the result {self.name!r} has no problem, and so no map")
        return tree_frame(self.problem, self)

    def __repr__(self) -> str:
        bound = f", lower bound {cost_text(self.lower_bound)}"
        bound = "" if self.status is Status.OPTIMAL else bound
        tree = f"cost {cost_text(self.cost)}{bound}, {len(self.edges)} edges"
        return f"<Result {self.name!r}: {self.status}, {tree}>"


@dataclass(frozen=True)
class Progress:
    """A run as it stands. The cost is infinite until there is a first tree.

    Attributes:
        phase: What the solver is doing, in a word or a few.
        size: The nodes, edges and terminals that are left to solve, in all blocks.
        open_nodes: Of the search trees that are under way.
        share_done: A rough estimate of how much of the least finished one is done, from 0 to 1.
        workers: How many the cluster has, if the run has a `scheduler`.
    """

    phase: str
    size: Size
    cost: float
    lower_bound: float
    search_nodes: int
    seconds: float
    open_nodes: int = 0
    share_done: float | None = None
    workers: int | None = None

    @property
    def gap(self) -> float:
        return 1.0 if self.cost == float("inf") else relative_gap(self.cost, self.lower_bound)


@dataclass(frozen=True)
class ReducedProblem:
    """What the reductions alone leave. Its optimum, with its fixed cost, is the input's."""

    problem: GraphProblem
    before: Size
    after: Size
    reductions: list[ReductionStats]
    seconds: float
    startup_seconds: float


@dataclass(frozen=True)
class CrossCheck:
    """Several methods on one problem.

    Attributes:
        result: The best of the results, with `cross_check` filled in.
        runs: Each method's own result.
        independent: The method that ran without the others' shortcuts.
        skipped: For each method that did not run, why.
        disagreement: Two methods whose results cannot both be right, if there are such.
        work_limit: After which a method that only checks another gave up.
    """

    result: Result
    runs: dict[str, Result]
    independent: str
    skipped: dict[str, str]
    disagreement: tuple[str, str] | None
    work_limit: float
