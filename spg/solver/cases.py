"""An instance that falls into cases. Its best tree is the best of theirs."""

import math
from collections.abc import Callable
from contextlib import closing

import numpy as np

from spg.core.arrays import Floats
from spg.instances.cases import ByCases, Case
from spg.instances.instance import Instance

Step = Callable[[Instance], None]


class Cases:
    def __init__(self, whole: ByCases) -> None:
        self._whole = whole

    def solve(self, presolve: Step, search: Step) -> None:
        """Several are all presolved first, which bounds the whole, and searched best first."""
        whole = self._whole
        while not whole.finished:
            cases = whole.cases()
            whole.record.note_presolved()
            bounds = np.append(whole.first_bounds(len(cases)), whole.bound_beyond_cases)
            whole.raise_bound(float(bounds.min()))
            if len(cases) > 1:
                self._on_each(presolve, cases, bounds)
            if len(cases) > 1 or bounds[-1] < math.inf:
                whole.note_branching()
            self._on_each(search, cases, bounds)
            if not whole.finished:
                whole.drop_cases()
                presolve(whole)

    def _on_each(self, step: Step, cases: list[Callable[[], Case]], bounds: Floats) -> None:
        """`bounds` has one for each case, which is kept up to date, and one for the other trees."""
        whole = self._whole
        for place in np.argsort(bounds[:-1], kind="stable").tolist():
            if bounds[place] <= whole.cutoff and not whole.finished:
                others = float(np.delete(bounds, place).min())
                with closing(_Link(whole, cases[place](), float(bounds[place]), others)) as link:
                    step(link.part)
                bounds[place] = link.bound


class _Link:
    """While it is open, trees and dual bounds go up to the whole, and the cutoff comes down."""

    def __init__(self, whole: ByCases, case: Case, bound: float, bound_of_others: float) -> None:
        self.part, self.bound = case.part, bound
        self._whole, self._case, self._bound_of_others = whole, case, bound_of_others
        self._tell_above, self._seen = whole.on_change, None
        whole.on_change, self.part.on_change = self._hand_down, self._hand_up
        whole.parts = [self.part]
        self._hand_up()
        whole.record.take_in(self.part)

    def close(self) -> None:
        self._hand_up()
        self._whole.on_change = self._tell_above
        self._whole.release_parts()
        if self.part.solved or not self._whole.run.stop:
            self._whole.record.let_go(self.part)
        if not self.part.solved:  # A stopped run shows what was left of it.
            self._whole.parts = [self.part]

    @property
    def _to_beat(self) -> float:
        """The cost of the whole's incumbent, in the part's terms."""
        return self._whole.primal_bound - self._whole.fixed_cost - self._case.offset

    def _hand_up(self) -> None:
        part = self.part
        is_new, self._seen = part.incumbent is not self._seen, part.incumbent
        if is_new and part.primal_bound < self._to_beat:
            self._case.take(part.incumbent)
        self._lower_cutoff()
        self.bound = max(
            self.bound, math.inf if part.solved else self._case.offset + part.dual_bound
        )
        self._whole.raise_bound(min(self.bound, self._bound_of_others))

    def _hand_down(self) -> None:
        self._tell_above()
        self._lower_cutoff()

    def _lower_cutoff(self) -> None:
        if self._to_beat < self.part.primal_bound:
            self.part.lower_primal_bound(self._to_beat)
