"""What the engine asks of the problem that it solves."""

from typing import Protocol

from spg.core.arrays import Floats
from spg.lp.protocol import Domain
from spg.lp.rows import Rows
from spg.lp.safe_bound import SafeBound

VIOLATION = 1e-4
"""A row is worth adding when it is violated by more than this."""


class Goal(Protocol):
    """The best known solution, which the search tries to beat, in the formulation's costs."""

    @property
    def cutoff(self) -> float:
        """Solutions that cost more than this are of no interest."""

    @property
    def finished(self) -> bool: ...

    def raise_bound(self, bound: float) -> None:
        """No solution of interest costs less. Infinite when there is none."""


class Formulation(Protocol):
    """A 0-1 program with non-negative costs, whose rows are too many to write down."""

    costs: Floats
    domain: Domain

    def model_rows(self) -> Rows:
        """The rows that always stay in the LP."""

    def first_cuts(self) -> Rows: ...

    def separate(self, values: Floats, domain: Domain) -> Rows:
        """Violated rows that hold for all solutions. At least one, if whole `values` are none."""

    def round(self, values: Floats) -> None:
        """Offer the goal a solution. If `values` is one, offer one that costs no more."""

    def bounds_if_used(self, dual: SafeBound, domain: Domain) -> Floats:
        """For each free column, a bound on the solutions in which it is 1."""

    def branching_scores(self, values: Floats) -> Floats:
        """For each column, how much it is worth branching on; 0 for a last resort."""

    def fixed_share(self, domain: Domain) -> float:
        """How much of the problem a restart would be rid of."""
