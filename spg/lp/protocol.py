"""What the search asks of an LP solver."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from spg.core.arrays import Floats, Mask
from spg.core.stop import Stop
from spg.lp.rows import Rows


class Domain(NamedTuple):
    """The values that each column may take: from 0 to 1, unless it is fixed."""

    must: Mask  # by column: fixed at 1
    may: Mask  # by column: not fixed at 0

    @staticmethod
    def free(count: int) -> "Domain":
        return Domain(np.zeros(count, np.bool_), np.ones(count, np.bool_))

    @property
    def undecided(self) -> Mask:
        return self.may & ~self.must


@dataclass(frozen=True)
class Optimum:
    values: Floats  # by column
    duals: Floats  # by row
    is_loose: Mask  # by row: its slack is in the basis, so deleting it keeps the basis valid
    pivots: int


@dataclass(frozen=True)
class Infeasible:
    ray: Floats  # by row: duals along which the bound grows without end


class LinearProgram(Protocol):
    """Minimises fixed costs. Each solve starts from the basis of the one before."""

    def add_rows(self, rows: Rows) -> None: ...

    def delete_rows(self, unwanted: Mask) -> None: ...

    def set_domain(self, domain: Domain) -> None: ...

    def solve(self) -> Optimum | Infeasible | None:
        """None if the solver failed, or was stopped."""

    def forget_basis(self) -> None: ...

    def forgo_perturbation(self) -> None:
        """The costs have no ties, so the solver need not break any."""


LpSolver = Callable[[Floats, Stop], LinearProgram]
"""Makes a program with these costs and no rows."""
