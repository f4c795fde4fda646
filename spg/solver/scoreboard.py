"""A run's bounds in the user's units: for the display, the gap limit and the result."""

import math

from spg.core.errors import SolverError
from spg.core.result import Progress, Result, Status, plain_number, relative_gap
from spg.solver.quest import Quest
from spg.solver.run import Run

_MAX_ROUNDS = 2000


class Scoreboard:
    """The solver's thread writes on it, and another may read the progress."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._cost, self._bound = math.inf, 0.0
        self._offset, self._scale = 0.0, 1.0
        self._improvements: list[tuple[float, float]] = []
        self._rounds: list[tuple[float, int, float, float]] = []

    def set_units(self, *, offset: float = 0.0, scale: float = 1.0) -> None:
        self._offset, self._scale = offset, scale

    def in_user_units(self, cost: float) -> float:
        return self._offset + cost / self._scale

    def progress(self) -> Progress:
        run = self._run
        bounds = plain_number(self._cost), plain_number(self._bound)
        return Progress(run.phase, run.size, *bounds, run.stats.search_nodes, run.clock.seconds)

    def note(self, upper: float, lower: float) -> None:
        if self.in_user_units(upper) < self._cost:
            self._cost = self.in_user_units(upper)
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

    def follow(self, quest: Quest) -> None:
        """Note the quest's bounds, now and whenever they change."""

        def note() -> None:
            if not quest.has_tree:
                return
            certain = quest.precision.certain(quest.lower, quest.upper)
            self.note(quest.upper, quest.upper if quest.solved else certain)

        quest.on_change = note
        note()

    def result(
        self, name: str, cost: float, edges: list[tuple[int, int]], quest: Quest | None
    ) -> Result:
        """`cost` is the checked tree's. Without a quest, the bounds noted must speak for it."""
        run, solved = self._run, quest.solved if quest else self._bound >= self._cost
        if not math.isclose(cost, self._cost, rel_tol=1e-9):
            raise SolverError(f"the tree costs {cost}, not {self._cost} as the search believed")
        status = Status.OPTIMAL if solved else run.stop.reason
        if status is None:
            raise SolverError("the search ended with neither a proof nor a reason to stop")
        at_root = bound = cost if solved else min(self._bound, cost)
        if quest is not None and quest.root_bound is not None:
            at_root = min(self.in_user_units(quest.root_bound), bound)
        run.stats.root_bound = plain_number(at_root)
        if quest is not None and run.stats.lp_solves == 0:
            run.stats.reduced = quest.size_left
        return Result(
            name=name,
            status=status,
            cost=plain_number(cost),
            lower_bound=plain_number(bound),
            edges=edges,
            seconds=run.clock.seconds,
            startup_seconds=run.clock.startup_seconds,
            stats=run.stats,
            improvements=self._improvements,
            rounds=self._rounds,
        )
