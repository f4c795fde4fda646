"""A run's bounds in the user's units: for the display, the gap limit and the result."""

import copy
import math
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

from spg.core.errors import SolverError
from spg.core.precision import PROMISED_GAP
from spg.core.result import Progress, Result, Status, plain_number, relative_gap
from spg.core.stats import Size
from spg.instances.instance import Instance
from spg.instances.record import keep_record
from spg.runtime.run import Run

Report = Callable[["Reporter"], Result]
"""Checks one tree, and makes its result with the given reporter. Any thread may call it."""

_MAX_ROUNDS = 2000


class Reporter:
    """The solver's thread tells it of changes, and another may read the progress and the tree."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._cost, self._bound = math.inf, 0.0
        self._offset, self._scale = 0.0, 1.0
        self._improvements: list[tuple[float, float]] = []
        self._rounds: list[tuple[float, int, float, float]] = []
        self._report: Report | None = None
        self._instance: Instance | None = None
        self._is_interim = False
        self._lock = threading.Lock()

    def set_units(self, *, offset: float = 0.0, scale: float = 1.0) -> None:
        self._offset, self._scale = offset, scale

    def in_user_units(self, cost: float) -> float:
        return self._offset + cost / self._scale

    def progress(self) -> Progress:
        """Of the whole problem: the size and the search nodes are those of all its blocks."""
        run, instance = self._run, self._instance
        size = instance.size_left if instance else run.size
        nodes = run.stats.search_nodes + (instance.search_nodes_aside if instance else 0)
        bounds = plain_number(self._cost), plain_number(self._bound)
        searches = instance.searches if instance else []
        left = max((search.weight for search in searches), default=None)
        return Progress(
            *(run.phase, size, *bounds, nodes, run.clock.seconds),
            open_nodes=sum(search.open_nodes for search in searches),
            share_done=None if left is None else min(max(1 - left, 0.0), 1.0),
            workers=run.cluster and run.cluster.worker_count,
        )

    @property
    def has_met_bound(self) -> bool:
        return self._bound >= self._cost

    def start_from(self, bound: float) -> None:
        """One that an earlier run has proven, in the user's units."""
        self._bound = bound

    def best_so_far(self) -> Result | None:
        """The result, should the run end now. None if there is no tree yet."""
        with self._lock:
            twin = copy.copy(self)
            twin._improvements, twin._rounds = [*self._improvements], [*self._rounds]
        twin._is_interim, twin._instance = True, None
        return twin._report(twin) if twin._report else None

    def note(self, cost: float, bound: float, report: Report | None = None) -> None:
        """`report` is for the tree that has this cost."""
        run = self._run
        with self._lock:
            if self.in_user_units(cost) < self._cost:
                self._cost, self._report = self.in_user_units(cost), report
                self._improvements.append((run.clock.seconds, plain_number(self._cost)))
            self._bound = max(self._bound, self.in_user_units(bound))
            if self._cost == math.inf:
                return
            if len(self._rounds) >= _MAX_ROUNDS:
                del self._rounds[1::2]
            self._rounds.append((run.clock.seconds, run.stats.lp_solves, self._bound, self._cost))
        if 0 < relative_gap(self._cost, self._bound) <= run.options.gap:
            run.stop.request(Status.GAP_LIMIT)

    def follow(self, instance: Instance, report: Callable[[Any, "Reporter"], Result]) -> None:
        """Note its incumbent and bounds, now and whenever they change. A checkpoint restores it."""

        def note() -> None:
            cost, bound = instance.primal_bound, instance.dual_bound
            if instance.incumbent is not None:
                certain = cost if instance.solved else instance.precision.certain(bound, cost)
                self.note(cost, certain, partial(report, instance.incumbent))

        if self._run.saved is not None:
            keep_record(instance, self._run.saved["instances"])
        self._instance, instance.on_change = instance, note
        note()

    def result(self, name: str, cost: float, edges: list[tuple[Any, Any]]) -> Result:
        """`cost` is the checked tree's. With no instance, the bounds noted must speak for it."""
        run, instance = self._run, self._instance
        solved = instance.solved if instance else self.has_met_bound
        if not math.isclose(cost, self._cost, rel_tol=PROMISED_GAP):
            raise SolverError(f"the tree costs {cost}, not {self._cost} as the search believed")
        status = Status.OPTIMAL if solved else run.stop.reason
        if status is None and self._is_interim:
            status = Status.INTERRUPTED
        if status is None:
            raise SolverError("the search ended with neither a proof nor a reason to stop")
        at_root = bound = cost if solved else min(self._bound, cost)
        if instance and instance.root_bound < instance.dual_bound:
            at_root = min(self.in_user_units(instance.root_bound), bound)
        stats = copy.deepcopy(run.stats) if self._is_interim else copy.copy(run.stats)
        stats.root_bound = plain_number(at_root)
        if stats.method == "auto" and stats.engines:
            stats.method = max(stats.engines, key=lambda engine: engine.seconds).name
        if instance and stats.reduced == Size():
            stats.reduced = instance.size_left
        return Result(
            name=name,
            status=status,
            cost=plain_number(cost),
            lower_bound=plain_number(bound),
            edges=edges,
            seconds=run.clock.seconds,
            startup_seconds=run.clock.startup_seconds,
            stats=stats,
            improvements=self._improvements,
            rounds=self._rounds,
        )
