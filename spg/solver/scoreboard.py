"""A run's bounds in the user's units: for the display, the gap limit and the result."""

import copy
import math
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

from spg.core.arrays import Mask
from spg.core.errors import SolverError
from spg.core.result import Progress, Result, Status, plain_number, relative_gap
from spg.core.stats import Size
from spg.solver.hypergraph_quest import HypergraphQuest
from spg.solver.quest import Quest
from spg.solver.run import Run
from spg.solver.subproblem import Subproblem

Report = Callable[["Scoreboard"], Result]
"""Checks one tree, and makes its result on the given board. Any thread may call it."""

_MAX_ROUNDS = 2000


class Scoreboard:
    """The solver's thread writes on it, and another may read the progress and the best tree."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._cost, self._bound = math.inf, 0.0
        self._offset, self._scale = 0.0, 1.0
        self._improvements: list[tuple[float, float]] = []
        self._rounds: list[tuple[float, int, float, float]] = []
        self._report: Report | None = None
        self._is_interim = False
        self._lock = threading.Lock()

    def set_units(self, *, offset: float = 0.0, scale: float = 1.0) -> None:
        self._offset, self._scale = offset, scale

    def in_user_units(self, cost: float) -> float:
        return self._offset + cost / self._scale

    def progress(self) -> Progress:
        run = self._run
        bounds = plain_number(self._cost), plain_number(self._bound)
        return Progress(run.phase, run.size, *bounds, run.stats.search_nodes, run.clock.seconds)

    def best_so_far(self) -> Result | None:
        """The result, should the run end now. None if there is no tree yet."""
        with self._lock:
            board = copy.copy(self)
            board._improvements, board._rounds = [*self._improvements], [*self._rounds]
        board._is_interim = True
        return board._report(board) if board._report else None

    def note(self, upper: float, lower: float, report: Report | None = None) -> None:
        """`report` is for the tree that costs `upper`."""
        with self._lock:
            if self.in_user_units(upper) < self._cost:
                self._cost, self._report = self.in_user_units(upper), report
                self._improvements.append((self._run.clock.seconds, plain_number(self._cost)))
            self._bound = max(self._bound, self.in_user_units(lower))
            self._note_round()
        gap = relative_gap(self._cost, self._bound) if self._cost < math.inf else math.inf
        if 0 < gap <= self._run.options.gap:
            self._run.stop.request(Status.GAP_LIMIT)

    def _note_round(self) -> None:
        if self._cost == math.inf:
            return
        if len(self._rounds) >= _MAX_ROUNDS:
            del self._rounds[1::2]
        run = self._run
        self._rounds.append((run.clock.seconds, run.stats.lp_solves, self._bound, self._cost))

    def follow(
        self, quest: Subproblem | HypergraphQuest, report: Callable[[Mask, "Scoreboard"], Result]
    ) -> None:
        """Note the quest's tree and bounds, now and whenever they change."""

        def note() -> None:
            if quest.tree is None:
                return
            certain = quest.precision.certain(quest.lower, quest.upper)
            lower = quest.upper if quest.solved else certain
            self.note(quest.upper, lower, partial(report, quest.tree))

        quest.on_change = note
        note()

    def result(
        self, name: str, cost: float, edges: list[tuple[Any, Any]], quest: Quest | None
    ) -> Result:
        """`cost` is the checked tree's. Without a quest, the bounds noted must speak for it."""
        run, solved = self._run, quest.solved if quest else self._bound >= self._cost
        if not math.isclose(cost, self._cost, rel_tol=1e-9):
            raise SolverError(f"the tree costs {cost}, not {self._cost} as the search believed")
        status = Status.OPTIMAL if solved else run.stop.reason
        if status is None and self._is_interim:
            status = Status.INTERRUPTED
        if status is None:
            raise SolverError("the search ended with neither a proof nor a reason to stop")
        at_root = bound = cost if solved else min(self._bound, cost)
        if quest is not None and quest.root_bound is not None:
            at_root = min(self.in_user_units(quest.root_bound), bound)
        stats = copy.deepcopy(run.stats) if self._is_interim else run.stats
        stats.method = run.route or stats.method
        stats.root_bound = plain_number(at_root)
        if quest is not None and stats.reduced == Size():
            stats.reduced = quest.size_left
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
