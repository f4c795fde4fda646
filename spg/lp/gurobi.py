"""The LP protocol on Gurobi's dual simplex."""

import itertools
import threading
import weakref
from typing import Any

import numpy as np

from spg.core.arrays import Floats, Mask
from spg.core.errors import InputError
from spg.core.stop import Stop
from spg.lp.protocol import Domain, Infeasible, Optimum
from spg.lp.rows import Rows

_INSTEAD = "or use the default LP solver, highs, which needs no licence"
_ENTRIES_WORTH_POLLING = 20_000
_PARAMETERS = {"Method": 1, "Threads": 1, "Presolve": 0, "InfUnbdInfo": 1}


class GurobiSession:
    """The environment that all the models of a run share, since each environment takes a licence.

    It is not thread-safe. So its models are used, and freed, only inside `with session.lock:`.
    """

    def __init__(self) -> None:
        self.gurobi = _import_gurobi()
        self.lock = threading.Lock()
        self._models: list[tuple[weakref.ref[object], Any]] = []
        try:
            self._environment = self.gurobi.Env(empty=True)
            self._environment.setParam("OutputFlag", 0)  # Or it prints its licence as it starts.
            self._environment.start()
        except self.gurobi.GurobiError as error:
            if error.errno != self.gurobi.GRB.Error.NO_LICENSE:
                raise
            raise InputError(
                f"Gurobi found no valid licence ({error}); "
                f"point GRB_LICENSE_FILE at one, {_INSTEAD}"
            ) from None

    def program(self, costs: Floats, stop: Stop) -> "GurobiProgram":
        return GurobiProgram(costs, stop, self)

    def new_model(self, owner: object) -> Any:
        """It is freed at the next call after its owner has gone, or when the session is closed."""
        for entry in [entry for entry in self._models if entry[0]() is None]:
            self._models.remove(entry)
            entry[1].dispose()
        model = self.gurobi.Model(env=self._environment)
        self._models.append((weakref.ref(owner), model))
        return model

    def close(self) -> None:
        with self.lock:
            while self._models:
                self._models.pop()[1].dispose()
            self._environment.dispose()


class GurobiProgram:
    def __init__(self, costs: Floats, stop: Stop, session: GurobiSession) -> None:
        self._lock, self._gurobi = session.lock, session.gurobi
        with self._lock:
            self._model = session.new_model(self)
            for name, value in _PARAMETERS.items():
                self._model.setParam(name, value)
            self._columns = self._model.addMVar(len(costs), ub=1.0, obj=costs)
        self._rows: list[Any] = []
        self._stop = stop

    def add_rows(self, rows: Rows) -> None:
        from scipy.sparse import csr_array

        if rows.row_count:
            entries = (rows.coefficients.astype(np.float64), rows.columns, rows.first)
            matrix = csr_array(entries, shape=(rows.row_count, self._columns.size), copy=True)
            senses = np.where(rows.is_equation, "=", ">")
            with self._lock:
                added = self._model.addMConstr(matrix, self._columns, senses, rows.least)
                self._rows += added.tolist()

    def delete_rows(self, unwanted: Mask) -> None:
        with self._lock:
            self._model.remove(list(itertools.compress(self._rows, unwanted)))
        self._rows = list(itertools.compress(self._rows, ~unwanted))

    def set_domain(self, domain: Domain) -> None:
        with self._lock:
            self._columns.LB, self._columns.UB = (side.astype(np.float64) for side in domain)

    def forget_basis(self) -> None:
        with self._lock:
            self._model.reset()

    def forgo_perturbation(self) -> None:
        with self._lock:
            self._model.setParam("PerturbValue", 0)

    def solve(self) -> Optimum | Infeasible | None:
        model, statuses = self._model, self._gurobi.GRB
        with self._lock:
            self._optimise()
            if model.Status == statuses.OPTIMAL:
                is_loose = self._of_rows("CBasis") == 0
                return Optimum(self._columns.X, self._of_rows("Pi"), is_loose, int(model.IterCount))
            if model.Status == statuses.INFEASIBLE:
                return Infeasible(-self._of_rows("FarkasDual"))
        return None

    def _of_rows(self, attribute: str) -> Floats:
        return np.array(self._model.getAttr(attribute, self._rows), np.float64)

    def _poll(self, model: Any, _: int) -> None:
        if self._stop:
            model.terminate()

    def _optimise(self) -> None:
        model = self._model
        try:
            model.update()
            model.optimize(self._poll if model.NumNZs > _ENTRIES_WORTH_POLLING else None)
        except self._gurobi.GurobiError as error:
            if error.errno != self._gurobi.GRB.Error.SIZE_LIMIT_EXCEEDED:
                raise
            raise InputError(
                f"the LP has {model.NumConstrs:,} rows and {model.NumVars:,} columns, "
                "and Gurobi's free licence stops at 2,000 of either; "
                f"point GRB_LICENSE_FILE at a full licence, {_INSTEAD}"
            ) from None


def _import_gurobi() -> Any:
    try:
        import gurobipy
        import scipy.sparse  # noqa: F401
    except ImportError as error:
        raise InputError(
            f"the LP solver gurobi needs the package {error.name}; "
            f"run `pip install gurobipy scipy`, {_INSTEAD}"
        ) from None
    return gurobipy
