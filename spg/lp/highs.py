"""The LP protocol on HiGHS's dual simplex."""

from typing import Any

import highspy
import numpy as np

from spg.core.arrays import Floats, Mask
from spg.core.stop import Stop
from spg.lp.protocol import Domain, Infeasible, Optimum
from spg.lp.rows import Rows
from spg.runtime.threads import on_own_thread

# Polling calls into Python at each pivot, which only pays on a program that can take long.
_ENTRIES_WORTH_POLLING = 20_000
# Steepest edge saves pivots, but its weights take a solve per row whenever the rows have changed.
_PIVOTS_WORTH_WEIGHTS = 0.05  # per row
_DEFAULT_PRICING, _DEVEX = -1, 1


class HighsProgram:
    def __init__(self, costs: Floats, stop: Stop) -> None:
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("solver", "simplex")
        self._highs.setOptionValue("threads", 1)
        count = len(costs)
        self._highs.addVars(count, np.zeros(count), np.ones(count))
        self._highs.changeColsCost(count, np.arange(count, dtype=np.int32), costs)
        self._domain = Domain.free(count)
        self._stop: Stop | None = stop

    def add_rows(self, rows: Rows) -> None:
        least = rows.least.astype(np.float64)
        most = np.where(rows.is_equation, least, np.inf)
        entries = (rows.first[:-1], rows.columns, rows.coefficients.astype(np.float64))
        self._highs.addRows(rows.row_count, least, most, len(rows.columns), *entries)

    def delete_rows(self, unwanted: Mask) -> None:
        rows = np.flatnonzero(unwanted).astype(np.int32)
        self._highs.deleteRows(len(rows), rows)

    def set_domain(self, domain: Domain) -> None:
        changed = (domain.must != self._domain.must) | (domain.may != self._domain.may)
        columns = np.flatnonzero(changed).astype(np.int32)
        if len(columns):
            bounds = (side[columns].astype(np.float64) for side in domain)
            self._highs.changeColsBounds(len(columns), columns, *bounds)
            self._domain = domain

    def forget_basis(self) -> None:
        self._highs.clearSolver()

    def forgo_perturbation(self) -> None:
        self._highs.setOptionValue("dual_simplex_cost_perturbation_multiplier", 0.0)

    def solve(self) -> Optimum | Infeasible | None:
        if self._stop is not None and self._highs.getNumNz() > _ENTRIES_WORTH_POLLING:
            self._highs.cbSimplexInterrupt.subscribe(_interrupt_if_stopped, self._stop)
            self._stop = None
        # A thread's first run fixes the number of HiGHS's threads for all its later ones.
        on_own_thread(self._highs.run)
        status = self._highs.getModelStatus()
        if status == highspy.HighsModelStatus.kOptimal:
            return self._optimum()
        if status == highspy.HighsModelStatus.kInfeasible:
            _, has_ray, ray = self._highs.getDualRay()
            return Infeasible(np.array(ray)) if has_ray else None
        return None

    def _optimum(self) -> Optimum:
        solution = self._highs.getSolution()
        duals = np.array(solution.row_dual, np.float64)
        _, basic = self._highs.getBasicVariables()
        is_loose = np.zeros(len(duals), np.bool_)
        is_loose[-1 - basic[basic < 0]] = True
        _, pivots = self._highs.getInfoValue("simplex_iteration_count")
        pricing = _DEVEX if pivots < _PIVOTS_WORTH_WEIGHTS * len(duals) else _DEFAULT_PRICING
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", pricing)
        return Optimum(np.array(solution.col_value, np.float64), duals, is_loose, pivots)


def _interrupt_if_stopped(event: Any) -> None:
    if event.user_data:
        event.interrupt()
