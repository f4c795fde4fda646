"""The engines of one stage, and the work that each may still do."""

from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass
from math import inf
from typing import Any

from spg.core.stats import EngineStats
from spg.engines.protocol import Engine, GaveUp, Outcome, TreeSearch
from spg.instances.instance import Instance
from spg.runtime.clock import Clock
from spg.runtime.run import Work
from spg.runtime.state import State


@dataclass(frozen=True, eq=False)
class Turn:
    """One row of a stage. The first row that may run, and has credit, is advanced next.

    Attributes:
        when: Whether it may run, given the instance and the engines' work in this stage so far.
        budget: Its credit at the start.
        share: The part of other engines' work that is added to its credit.
        is_bound: Whether it raises bounds as it goes. The primal heuristics then share its work.
    """

    engine: type[Engine]
    parameters: Any = None
    when: Callable[[Any, Work], bool] = lambda instance, spent: True
    budget: Callable[[Any], Work] = lambda instance: inf
    share: Callable[[Any], float] = lambda instance: 0.0
    is_bound: bool = True


class Turns:
    """They go on from where the instance's record left them."""

    def __init__(self, instance: Instance, turns: tuple[Turn, ...]) -> None:
        saved = instance.record.turns or {"spent": 0.0, "gave_up": [], "engines": {}}
        instance.record.turns, instance.record.is_resuming = None, False
        self._instance, self._spent = instance, saved["spent"]
        self._saved_engines: State = dict(saved["engines"])
        self._names = {turn.engine.name for turn in turns}
        self._turns = [turn for turn in turns if turn.engine.name not in saved["gave_up"]]
        self._balance = dict.fromkeys(turns, 0.0)
        self._budgets: dict[Turn, Work] = {}
        self._engines: dict[str, Engine] = {}
        self._running = ExitStack()

    def close(self) -> None:
        self._instance.outlooks.clear()
        self._running.close()

    def state(self) -> State:
        states = {name: engine.state() for name, engine in self._engines.items()}
        engines = self._saved_engines | {name: state for name, state in states.items() if state}
        gave_up = self._names - {turn.engine.name for turn in self._turns}
        return {"spent": self._spent, "gave_up": sorted(gave_up), "engines": engines}

    def next(self) -> Turn | None:
        may_run = (turn for turn in self._turns if turn.when(self._instance, self._spent))
        return next((turn for turn in may_run if self._credit(turn) >= 1), None)

    def advance(self, turn: Turn) -> Outcome:
        instance, clock, kind = self._instance, Clock(), turn.engine
        if kind.name not in self._engines:
            self._engines[kind.name] = self._running.enter_context(closing(self._start(turn)))
        outcome = self._engines[kind.name].advance(self._credit(turn))
        if outlook := self._engines[kind.name].outlook:
            instance.outlooks[kind.name] = outlook
        step = EngineStats(kind.name, kind.algorithm, clock.seconds, int(outcome.work))
        instance.run.stats.count_engine(step, gave_up=isinstance(outcome, GaveUp))
        instance.run.charge(outcome.work)
        return outcome

    def _start(self, turn: Turn) -> Engine:
        instance, saved = self._instance, self._saved_engines.pop(turn.engine.name, None)
        if saved:
            engine = turn.engine.resumed(instance, turn.parameters, saved)
        else:
            engine = turn.engine(instance, turn.parameters)
        if instance.run.cluster and isinstance(engine, TreeSearch):
            return instance.run.cluster.spread(engine, instance, turn.parameters)
        return engine

    def book(self, turn: Turn, work: Work) -> None:
        self._spent += work
        self._balance[turn] -= work
        for other in self._turns:
            if other.engine is not turn.engine:
                self._balance[other] += other.share(self._instance) * work

    def retire(self, turn: Turn, outcome: GaveUp) -> None:
        self._turns.remove(turn)
        del self._engines[turn.engine.name]
        self._instance.gave_up[turn] = self._density(outcome.work)

    def _credit(self, turn: Turn) -> Work:
        if turn not in self._budgets:
            instance = self._instance
            budget = turn.budget(instance) if turn.engine.applies(instance) else -inf
            # An engine that gave up is tried again with twice the work, or on fewer edges.
            is_in_vain = 0 < self._density(budget) < 2 * instance.gave_up.get(turn, 0.0)
            self._budgets[turn] = -inf if is_in_vain else budget
        return self._budgets[turn] + self._balance[turn]

    def _density(self, work: Work) -> float:
        return work / max(self._instance.size.edges, 1) ** 2
