"""The LP at hand, and the pool of cuts that move in and out of it."""

import math
from functools import partial

import numpy as np

from spg.branch_cut.formulation import VIOLATION, Cuts, Point, Program, stacked
from spg.branch_cut.zero_half import NEARLY_TIGHT, zero_half_cuts
from spg.core.arrays import Floats, Mask
from spg.core.errors import SolverError
from spg.core.stop import Stop
from spg.lp.protocol import Domain, Infeasible, LpSolver, Optimum
from spg.lp.rows import Rows, no_rows, select, shortfalls, stack
from spg.lp.safe_bound import proves_infeasible, safe_bound
from spg.runtime.state import State

_LOOSE_SOLVES = 3  # A cut leaves the LP for the pool when it was loose in this many in a row.
_POOL_ENTRIES = 2_000_000  # Past this, the pool drops its oldest cuts.
_COST_BITS = 20  # The LP sees costs of about this size, whatever the input's scale.
_ATTEMPTS = 4
_FEW_CUTS = 0.1


class Relaxation:
    def __init__(
        self,
        program: Program,
        ceiling: float,
        solver: LpSolver,
        stop: Stop,
        counts: dict[str, int] | None = None,
        saved: State | None = None,
    ) -> None:
        """No bound above `ceiling` is needed. Separated cuts are added to `counts`, by family."""
        self._counts = {} if counts is None else counts
        self._program, self._ceiling, self._stop = program, ceiling, stop
        # A column that alone costs too much would only blunt the LP's tolerances.
        self._costs = np.minimum(program.costs, 2 * ceiling)
        self._exponent = _scaling_exponent(self._costs)
        self._lp = solver(np.ldexp(self._costs, self._exponent), stop)
        self._rows = no_rows()
        self._pool = Rows(**saved["pool"]) if saved else program.spare_cuts()
        self._loose_solves = np.zeros(0, np.int32)
        self._last_bound = 0.0
        self._add(program.model_rows())
        self._model_row_count = self._rows.row_count
        self._add(Rows(**saved["in_lp"]) if saved else program.first_cuts())

    def state(self) -> State:
        is_cut = np.arange(self._rows.row_count) >= self._model_row_count
        return {"in_lp": partial(select, self._rows, is_cut), "pool": self._pool}

    def _add(self, cuts: Rows) -> None:
        self._lp.add_rows(cuts)
        self._rows = stack(self._rows, cuts)
        self._loose_solves = np.append(self._loose_solves, np.zeros(cuts.row_count, np.int32))

    def solve(self, domain: Domain) -> Point | None:
        """None if no point is feasible, or if the run was stopped."""
        self._lp.set_domain(domain)
        for _ in range(_ATTEMPTS):
            outcome = self._lp.solve()
            if isinstance(outcome, Optimum):
                return self._accept(outcome, domain)
            if self._stop or (
                isinstance(outcome, Infeasible)
                and proves_infeasible(self._rows, outcome.ray, domain)
            ):
                return None
            self._lp.forget_basis()
        raise SolverError(f"the LP solver failed {_ATTEMPTS} times on one program")

    def _accept(self, optimum: Optimum, domain: Domain) -> Point:
        duals = np.ldexp(optimum.duals, -self._exponent)
        dual = safe_bound(self._costs, self._rows, duals, domain, self._ceiling)
        values = np.clip(optimum.values, domain.must, domain.may)
        work = optimum.pivots * (len(self._rows.columns) + len(values))
        return Point(values, dual, self._rows, duals, optimum.is_loose, work, self._pool)

    def tighten(self, point: Point, domain: Domain, zero_half: bool = False) -> bool:
        """Add cuts that the point of the last solve violates. Returns whether there are any."""
        cuts, pool = self._take_violated_cuts(point.values), self._pool
        cuts = stack(cuts, self._counted(self._program.separate(point.values, domain)))
        # While many of the program's own rows are violated, the point is not worth more care.
        if zero_half and cuts.row_count <= _FEW_CUTS * self._rows.row_count:
            rows = stack(self._rows, select(pool, shortfalls(pool, point.values) > -NEARLY_TIGHT))
            halves = zero_half_cuts(rows, point.values, self._stop.flag)
            cuts = stack(cuts, self._counted([("zero-half", halves)]))
        self._loose_solves = np.where(point.is_loose, self._loose_solves + 1, 0)
        if cuts.row_count:
            self._retire_loose_cuts(point.dual.bound)
            self._add(cuts)
        return cuts.row_count > 0

    def _counted(self, cuts: Cuts) -> Rows:
        for family, rows in cuts:
            if rows.row_count:
                self._counts[family] = self._counts.get(family, 0) + rows.row_count
        return stacked(cuts)

    def _retire_loose_cuts(self, bound: float) -> None:
        retired = self._loose_solves >= _LOOSE_SOLVES
        retired[: self._model_row_count] = False
        # While the bound stands still, dropping cuts could make the rounds go in a circle.
        if retired.any() and not math.isclose(bound, self._last_bound, rel_tol=1e-12):
            self._lp.delete_rows(retired)
            self._pool = stack(self._pool, select(self._rows, retired))
            self._rows = select(self._rows, ~retired)
            self._loose_solves = self._loose_solves[~retired]
        self._last_bound = bound

    def _take_violated_cuts(self, values: Floats) -> Rows:
        """Take them out of the pool."""
        pool = self._pool
        violated: Mask = shortfalls(pool, values) > VIOLATION
        kept = ~violated & (pool.first[:-1] >= len(pool.columns) - _POOL_ENTRIES)
        if not kept.all():
            self._pool = select(pool, kept)
        return select(pool, violated)


def _scaling_exponent(costs: Floats) -> int:
    bits = math.frexp(costs.max())[1]
    return 0 if bits <= _COST_BITS and (costs == np.floor(costs)).all() else _COST_BITS - bits


def converged_bound(program: Program, ceiling: float, solver: LpSolver, stop: Stop) -> float:
    """The value of the whole relaxation. Infinite if it is infeasible, or the run is stopped."""
    relaxation = Relaxation(program, ceiling, solver, stop)
    while not stop and (point := relaxation.solve(program.domain)):
        if not relaxation.tighten(point, program.domain) and not stop:
            return point.dual.bound
    return math.inf
