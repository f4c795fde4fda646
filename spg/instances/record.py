"""What a checkpoint keeps of an instance, and of its parts.

The solver's threads take notes between steps, and another thread writes them down. No note is taken
after a stop, as that may have cut a step short.
"""

from collections.abc import Callable
from time import perf_counter, thread_time
from typing import Any, Protocol

from spg.core.precision import Precision
from spg.runtime.state import State, fingerprint, plain

_PAUSE = 300  # between two notes, in times the processor's time for the last


class Recorded(Protocol):
    """An `Instance`, which describes these."""

    record: "Record"
    precision: Precision
    incumbent: Any
    primal_bound: float
    dual_bound: float

    @property
    def solved(self) -> bool: ...

    @property
    def may_be_noted(self) -> bool: ...

    @property
    def given(self) -> State: ...

    def bounds(self) -> State: ...

    def restore_bounds(self, bounds: State) -> None: ...

    def state(self) -> State: ...

    def restore(self, state: State) -> None: ...

    def offer_saved(self, tree: Any) -> None: ...


class Record:
    """Of a run without a checkpoint. It keeps nothing.

    Attributes:
        stage: The number of the schedule's stage that the instance has reached.
        is_resuming: Whether it was saved after that stage's presolve, and has not changed since.
        turns: The saved state of the engines, until the loop takes it.
    """

    stage, is_resuming = 0, False
    turns: State | None = None

    def note(self) -> None:
        """In the midst of presolve."""

    def note_presolved(self) -> None:
        """Before parts stand in for the instance."""

    def note_turns(self, turns: Callable[[], State], *, at_once: bool = False) -> None:
        """After a step of an engine."""

    def outdate(self) -> None:
        """The presolved problem has changed, so what was saved of its search does not fit it."""

    def take_in(self, part: Recorded, number: int = 0) -> None:
        """Restore it, if it was saved, and keep its record. `number` tells equal parts apart."""

    def let_go(self, part: Recorded) -> None:
        """A case that will be made anew if it is needed again."""


def keep_record(instance: Recorded, records: State, number: int = 0) -> None:
    """Restore the instance from its record among these, and put its own in that place."""
    name = f"{number} {fingerprint(instance.given)}"
    instance.record = record = _KeptRecord(instance, name, plain(records.get(name)))
    records[name] = record.state


class _KeptRecord(Record):
    def __init__(self, instance: Recorded, name: str, saved: State | None) -> None:
        self._instance, self._name, self._saved = instance, name, saved
        self._parts: State = {}
        self._noted: State = {"parts": self._parts}
        self._next_note = 0.0
        if saved:
            self._restore(saved)

    def _restore(self, saved: State) -> None:
        instance = self._instance
        if saved["incumbent"] is not None:
            instance.offer_saved(saved["incumbent"])
        # All the rest was worked out for trees that beat the primal bound of that time.
        if instance.primal_bound > instance.precision.level_with(saved["primal_bound"]):
            return
        if noted := saved["noted"]:
            if "presolved" in noted:
                instance.restore(noted["presolved"])
                self.stage, self.is_resuming = noted["stage"], noted["is_presolved"]
                self.turns = noted["turns"]
            self._noted, self._parts = noted, noted["parts"]
        instance.restore_bounds(saved["bounds"])

    def state(self) -> State:
        """Any thread may ask. The incumbent is read last, as it justifies all the rest."""
        instance = self._instance
        noted = None if instance.solved else plain(self._noted)
        bounds, primal_bound = instance.bounds(), instance.primal_bound
        return {
            "noted": noted,
            "bounds": bounds,
            "primal_bound": primal_bound,
            "incumbent": instance.incumbent,
        }

    def note(self) -> None:
        if perf_counter() >= self._next_note:
            self._note(is_presolved=False)

    def note_presolved(self) -> None:
        self._note(is_presolved=True)

    def note_turns(self, turns: Callable[[], State], *, at_once: bool = False) -> None:
        if at_once or perf_counter() >= self._next_note:
            self._note(is_presolved=True, turns=turns)

    def _note(self, *, is_presolved: bool, turns: Callable[[], State] | None = None) -> None:
        if not self._instance.may_be_noted:
            return
        began = thread_time()  # A process that is suspended meanwhile must not wait the longer.
        self._noted = {
            "presolved": self._instance.state(),
            "stage": self.stage,
            "is_presolved": is_presolved,
            "turns": turns and turns(),
            "parts": self._parts,
        }
        self._next_note = perf_counter() + _PAUSE * (thread_time() - began)

    def outdate(self) -> None:
        self._parts, self.is_resuming, self.turns = {}, False, None

    def take_in(self, part: Recorded, number: int = 0) -> None:
        keep_record(part, self._parts, number)

    def let_go(self, part: Recorded) -> None:
        """There may be hundreds, so of a solved one only its bounds are kept."""
        record, part.record = part.record, Record()
        assert isinstance(record, _KeptRecord)
        ended = {**record.state(), "incumbent": None} if part.solved else record._saved
        self._parts[record._name] = ended
