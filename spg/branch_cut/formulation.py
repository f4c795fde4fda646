"""What the engine asks of the problem that it solves."""

from dataclasses import dataclass
from typing import Protocol

from spg.core.arrays import Floats, Mask
from spg.lp.protocol import Domain
from spg.lp.rows import Rows, stack
from spg.lp.safe_bound import SafeBound

VIOLATION = 1e-4
"""A row is worth adding when it is violated by more than this."""

Cuts = list[tuple[str, Rows]]
"""Violated rows, each batch under the name of its family."""


def stacked(cuts: Cuts) -> Rows:
    return stack(*(rows for _, rows in cuts))


@dataclass(frozen=True, kw_only=True)
class Tactics:
    """How a formulation is best searched."""

    depth_first: bool = False
    probes: int = 0
    """How many columns strong branching tries."""
    root_patience: int = 20
    """The rounds of cuts over which tailing off is judged."""
    node_patience: int = 3
    zero_half: bool = False
    """Whether to add zero-half cuts at the root."""
    perturbation: float = 0
    """What breaking ties may take off a bound, as a share of the least gain of a better tree."""
    reduction_period: int = 1
    """Columns are fixed after every so many LPs: less time on the tests, but on larger LPs."""
    restart_share: float = 0.1
    """How much of the problem a restart must be rid of."""
    restarts_below_root: bool = True
    """Whether a better solution that is found after branching may cost the search its tree."""
    work_of_a_round: float = 2e5
    """What separating takes, beside the pivots. It counts where other engines share the work."""


@dataclass(frozen=True)
class Point:
    """An optimum of the LP as it stood."""

    values: Floats  # by column
    dual: SafeBound
    rows: Rows
    duals: Floats  # by row, as the LP solver gave them
    is_loose: Mask  # by row
    work: int  # pivots times the size of the LP
    pool: Rows  # the cuts that were waiting

    def bounds_either_way(self) -> tuple[Floats, Floats]:
        """What reduced costs alone say of the solutions in which a column is 1, and 0."""
        return self.dual.bound + self.dual.reduced_costs, self.dual.bound - self.dual.reduced_costs


class Goal(Protocol):
    """The best known solution, which the search tries to beat, in the formulation's costs."""

    @property
    def cutoff(self) -> float:
        """Solutions that cost more than this are of no interest."""

    @property
    def finished(self) -> bool: ...

    @property
    def has_one_value_left(self) -> bool:
        """Whether any better solution is optimal, so that the bound cannot rise before the end."""

    def raise_bound(self, bound: float) -> None:
        """No solution of interest costs less. Infinite when there is none."""

    def note_branching(self) -> None:
        """The root is done, and has left open nodes."""


class Program(Protocol):
    """A 0-1 program with non-negative costs, whose rows are too many to write down."""

    costs: Floats
    domain: Domain

    def model_rows(self) -> Rows:
        """The rows that always stay in the LP."""

    def first_cuts(self) -> Rows: ...

    def spare_cuts(self) -> Rows:
        """Cuts that wait in the pool until they are violated."""

    def separate(self, values: Floats, domain: Domain) -> Cuts:
        """Violated rows that hold for all solutions. At least one, if whole `values` are none."""


class Formulation(Program, Protocol):
    """A program, with all that it takes to search it."""

    tactics: Tactics

    def round(self, values: Floats) -> None:
        """Offer the goal a solution. If `values` is one, offer one that costs no more."""

    def bounds_either_way(self, point: Point, domain: Domain) -> tuple[Floats, Floats]:
        """For each undecided column, bounds on the solutions in which it is 1, and 0."""

    def reduced(self, domain: Domain) -> Domain:
        """Narrowed without the LP. If the domain holds an optimal solution, one must remain."""

    def branching_scores(self, values: Floats) -> Floats:
        """For each column, how much it is worth branching on; 0 for a last resort."""

    def fixed_share(self, domain: Domain) -> float:
        """How much of the problem a restart would be rid of."""
