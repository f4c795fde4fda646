"""The one loop: presolve, split, and advance engines in turn, as a schedule says.

Nothing that it calls calls it back. `spg/solver/schedule.py` holds the schedules.
"""

from contextlib import closing
from dataclasses import dataclass
from functools import partial

from reductions.reduction import Tier
from spg.core.errors import NotApplicableError
from spg.engines.protocol import Delegate, GaveUp, Outcome, Paused, Restart
from spg.instances.instance import Instance
from spg.solver.decomposition import decomposed
from spg.solver.turns import Turn, Turns


@dataclass(frozen=True)
class Stage:
    """Presolve up to a tier, split into blocks, and take turns until no row can run.

    Attributes:
        exhaustive: Repeat the reductions while they gain anything, not only while they pay.
    """

    presolve: Tier | None
    turns: tuple[Turn, ...] = ()
    split: bool = True
    exhaustive: bool = False


@dataclass(frozen=True)
class Schedule:
    """The stages for each kind of instance. Two kinds have no engines: they split into cases."""

    graph: tuple[Stage, ...] = ()
    hypergraph: tuple[Stage, ...] = ()
    points: tuple[Stage, ...] = ()
    related: tuple[Stage, ...] = (Stage(Tier.COSTLY),)
    prizes: tuple[Stage, ...] = (Stage(Tier.COSTLY),)
    digraph: tuple[Stage, ...] = ()


def solve(instance: Instance, schedule: Schedule, first_stage: int = 0) -> None:
    """Until the incumbent is proven optimal, or the run is stopped."""
    stages: tuple[Stage, ...] = getattr(schedule, instance.kind)
    outcome: Outcome | None = None
    record = instance.record
    first_stage = max(first_stage, min(record.stage, len(stages) - 1))
    for number, stage in enumerate(stages[first_stage:], first_stage):
        record.stage = number
        _presolve(stage, instance)
        while not instance.finished:
            if stage.split and not record.turns and (blocks := decomposed(instance)):
                search = partial(solve, schedule=schedule, first_stage=number)
                blocks.solve(partial(_presolve, stage), search)
            outcome = _take_turns(instance, stage, schedule)
            if not isinstance(outcome, Restart):
                break
            _presolve(stage, instance, at_most=outcome.tier)
    if not instance.finished:
        reason = outcome.reason if isinstance(outcome, GaveUp) else f"it solves no {instance.kind}"
        raise NotApplicableError(reason)


def _presolve(stage: Stage, instance: Instance, at_most: Tier = Tier.DEEPEST) -> None:
    if stage.presolve is not None and not (instance.finished or instance.record.is_resuming):
        instance.presolve(min(stage.presolve, at_most), exhaustive=stage.exhaustive)
        instance.record.note()


def _take_turns(instance: Instance, stage: Stage, schedule: Schedule) -> Outcome | None:
    """Returns the last outcome."""
    record, outcome = instance.record, None
    with closing(Turns(instance, stage.turns)) as turns:
        while not instance.finished and (turn := turns.next()):
            outcome = turns.advance(turn)
            match outcome:
                case Restart():
                    break
                case GaveUp():
                    turns.retire(turn, outcome)
                    continue
                case Delegate():
                    if outcome.instance in instance.parts:  # and not just for one search node
                        record.note_turns(turns.state, at_once=True)
                        record.take_in(outcome.instance)
                    solve(outcome.instance, schedule)
                    outcome.then()
            workers = outcome.workers if isinstance(outcome, Paused) else 0
            turns.book(turn, outcome.work / max(workers, 1))
            record.note_turns(turns.state)
            if turn.is_bound and not (workers or instance.finished):  # Workers run their own.
                instance.advance_heuristics(outcome.work)
    return outcome
