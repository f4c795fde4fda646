"""What all the parts of one run share."""

import copy
from collections.abc import Callable, Iterable
from typing import Any, Self, TypeAlias

import numpy as np

from spg.core.options import Options
from spg.core.stats import Size, Stats
from spg.core.stop import Status, Stop
from spg.runtime.clock import Clock
from spg.runtime.memory import default_budget, resident_bytes
from spg.runtime.pipeline import Outcome, Piece, Pipeline
from spg.runtime.threads import ThreadPool

Work: TypeAlias = float
"""The one measure of effort: a count of operations, each of a few nanoseconds.

Effort is never measured by the clock, so a run that finishes gives the same tree every time.
"""


class Run:
    """The options, limits, threads, random numbers and statistics of one solve.

    Attributes:
        phase, size: For the progress display. The size counts until there is an instance.
        licences: By name, what the run holds of an LP solver, to be closed at its end.
        saved: What its checkpoint holds, if it has one. The routes read it, and keep it current.
        cluster: Over which its searches are spread, if any.
        peers: On a worker, how many search the same tree.
    """

    def __init__(self, options: Options, clock: Clock) -> None:
        self.options, self.clock = options, clock
        self.stop, self.had_ctrl_c = Stop(), False
        self.random = np.random.default_rng(options.seed)
        self.stats = Stats(options.method, options.lp)
        self.phase, self.size = "starting", Size()
        self.licences: dict[str, Any] = {}
        self.saved: dict[str, Any] | None = None
        self.cluster: Any = None
        self.peers = 1
        self._pool = ThreadPool(options.thread_count - 1) if options.thread_count > 1 else None
        self._work: list[Work] = [0.0]  # In a list, so that runs on the side add to it.

    def close(self) -> None:
        for licence in self.licences.values():
            licence.close()

    def aside(self) -> Self:
        """For work that any thread may take: with its own random numbers and statistics."""
        side = copy.copy(self)
        side.random = np.random.default_rng(self.random.integers(2**63))
        side.stats = Stats(self.stats.method, self.stats.lp)
        return side

    def charge(self, work: Work) -> None:
        """Count an engine's work against the limit."""
        self._work[0] += work
        if self.options.work_limit is not None and self._work[0] > self.options.work_limit:
            self.stop.request(Status.WORK_LIMIT)

    def memory_left(self) -> float:
        """The bytes that the process may still take. Ask before making a large table."""
        return (self.options.memory_limit or default_budget()) - resident_bytes()

    def pipeline(self) -> Pipeline[Outcome]:
        return Pipeline(self._pool)

    def map(self, work: Callable[[Piece], Outcome], pieces: Iterable[Piece]) -> list[Outcome]:
        return Pipeline[Outcome](self._pool).map(work, pieces)
