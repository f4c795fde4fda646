"""A worker's side: the search of some subtrees, for a while."""

import copy
import math
import secrets
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from spg.cluster.coordinator import Report, Task
from spg.core.options import Options
from spg.core.precision import Precision
from spg.core.stats import Stats
from spg.core.stop import Status
from spg.engines.protocol import Delegate, TreeSearch
from spg.instances.instance import Instance
from spg.runtime.clock import Clock
from spg.runtime.run import Run, Work
from spg.runtime.state import from_bytes, plain, to_bytes
from spg.solver.loop import solve
from spg.solver.schedule import schedule_of

_LOOK_SECONDS = 1.0


class Briefing(NamedTuple):
    """All that a worker needs to know of a search, but for its nodes."""

    kind: type[Instance]
    precision: Precision
    engine: type[TreeSearch]
    parameters: Any
    options: Options
    peers: int
    state: bytes

    @staticmethod
    def of(engine: TreeSearch, instance: Instance, parameters: Any, peers: int) -> "Briefing":
        state = {
            "given": instance.given,
            "presolved": instance.state(),
            "incumbent": instance.incumbent,
            "groundwork": engine.groundwork(),
        }
        # The limits are the coordinator's to keep, and the leaves are part of the instance.
        unlimited: dict[str, Any] = dict.fromkeys(("time_limit", "work_limit", "memory_limit"))
        options = replace(instance.run.options, leaves=(), threads=1, **unlimited)
        kind = next(each for each in type(instance).mro() if "of_given" in vars(each))
        return Briefing(
            kind, instance.precision, type(engine), parameters, options, peers, to_bytes(state)
        )


class Findings(NamedTuple):
    tree: Any  # as plain data, if the worker has a better one than its task told of
    primal_bound: float  # under which it has pruned
    floor: float
    work: Work
    stats: Stats


class Explorer:
    """It lasts from task to task, and with it an LP's cuts and the root's flows."""

    def __init__(self, briefing: Briefing, primal_bound: float) -> None:
        state = from_bytes(briefing.state)
        # Each worker's heuristics draw their own random numbers.
        self.run = Run(replace(briefing.options, seed=secrets.randbits(62)), Clock())
        self.run.peers = briefing.peers
        self._instance = instance = briefing.kind.of_given(state["given"], self.run)
        instance.precision = briefing.precision
        if state["incumbent"] is not None:
            instance.offer_saved(state["incumbent"])
        self._learn(primal_bound)
        instance.restore(state["presolved"])
        self._engine = briefing.engine(instance, briefing.parameters, state["groundwork"])

    def _learn(self, primal_bound: float) -> None:
        if primal_bound < self._instance.primal_bound:
            self._instance.lower_primal_bound(primal_bound)

    def explore(self, task: Task, is_cancelled: Callable[[], bool] = lambda: False) -> Report:
        """It ends at least one node. Here, the instance's trees are those of the task's nodes."""
        instance, engine, work, clock = self._instance, self._engine, 0.0, Clock()
        self._learn(task.primal_bound)
        instance.dual_bound = 0.0
        instance.raise_bound(min(node.bound for node in task.nodes))
        engine.take_over(task.nodes, is_whole=False)
        with self._stopping_when(is_cancelled):
            while not instance.finished:
                work += self._step()
                if clock.seconds >= task.seconds and not engine.is_amid_node:
                    break
        if self.run.stop:
            raise InterruptedError("the task was cancelled, and may have dropped a node")
        left = (
            []
            if instance.solved
            else [node.holding(node.decisions) for node in engine.open_nodes()]
        )
        tree = plain(instance.incumbent) if instance.primal_bound < task.primal_bound else None
        stats = self._take_counts()
        return Report(left, Findings(tree, instance.primal_bound, engine.floor, work, stats))

    def _take_counts(self) -> Stats:
        """The engine holds the run's own, so those are emptied in place."""
        stats = self.run.stats
        counted = copy.deepcopy(stats)
        stats.search_nodes = stats.lp_solves = stats.fixed = stats.restarts = 0
        for entries in (stats.engines, stats.attempts, stats.cuts):
            entries.clear()
        return counted

    def _step(self) -> Work:
        outcome = self._engine.advance(math.inf)
        if isinstance(outcome, Delegate):
            solve(outcome.instance, schedule_of(self.run.options))
            outcome.then()
        if not self._instance.finished:
            self._instance.advance_heuristics(outcome.work)
        return outcome.work

    @contextmanager
    def _stopping_when(self, is_cancelled: Callable[[], bool]) -> Iterator[None]:
        """One node can take hours, and Dask cannot stop a task."""
        has_ended = threading.Event()

        def watch() -> None:
            while not has_ended.wait(_LOOK_SECONDS):
                if is_cancelled():
                    self.run.stop.request(Status.INTERRUPTED)

        (watcher := threading.Thread(target=watch, name="spg-watcher")).start()
        try:
            yield
        finally:
            has_ended.set()
            watcher.join()
