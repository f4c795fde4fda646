"""Branch-and-cut, with fixing from reduced costs."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from spg.branch_cut.branching import WHOLE, branch, fractionality
from spg.branch_cut.fixing import Consequences
from spg.branch_cut.formulation import Formulation, Goal, Point
from spg.branch_cut.relaxation import Relaxation
from spg.core.arrays import Floats
from spg.core.options import Options
from spg.core.stats import Stats
from spg.lp.protocol import Domain
from spg.runtime.run import Work
from spg.runtime.state import State
from spg.search.packing import packed, unpacked
from spg.search.tree import Node, SearchTree

_BLURRING = 2**16
# Cutting tails off when a run of rounds has closed less than this share of the gap.
_ROOT_GAIN, _NODE_GAIN = 0.02, 0.05
# A node gives way once its bound has passed another's by this share of that one's gap.
_PREEMPTION = 0.25


class Search:
    """Looks for solutions under the goal's cutoff, and raises the goal's bound.

    Attributes:
        domain: What is fixed at every node. It holds an optimal solution, if one is of interest.
        open: The nodes that wait.
        in_hand: The one that is being bounded.
    """

    def __init__(
        self,
        formulation: Formulation,
        relaxation: Relaxation,
        goal: Goal,
        options: Options,
        stats: Stats,
    ) -> None:
        self._formulation, self._relaxation, self._goal = formulation, relaxation, goal
        self._options, self._stats, self._tactics = options, stats, formulation.tactics
        self.domain = formulation.domain
        self.open = SearchTree([Node(packed(self.domain))])
        self.in_hand: Node[Domain] | None = None
        self._dives, self._is_whole = self._tactics.depth_first, True
        self._at_root = Consequences(len(formulation.costs))
        self._first_cutoff = goal.cutoff
        self._restart_due, self._rounds = False, 0

    def state(self) -> State:
        """What all nodes share."""
        cuts, consequences = self._relaxation.state(), self._at_root.bounds.copy()
        return {"domain": self.domain, "cuts": cuts, "consequences": consequences}

    def restore(self, state: State) -> None:
        """All but the cuts, with which the relaxation is made."""
        self.domain, self._at_root.bounds[:] = Domain(**state["domain"]), state["consequences"]

    def take_over(self, nodes: list[Node[bytes]], *, is_whole: bool) -> None:
        """In place of its own, for new `steps`. A part of a tree is never restarted."""
        self.open, self.in_hand, self._is_whole = SearchTree(nodes), None, is_whole
        self._dives |= not is_whole

    @property
    def must_restart(self) -> bool:
        """Once the steps have ended: on a smaller problem, or at a finer scale."""
        return self._restart_due and self._is_whole and not self._goal.finished

    @property
    def _has_ended(self) -> bool:
        return self._goal.finished or self.must_restart

    def steps(self) -> Iterator[Work]:
        """Yields the work of each LP, and ends when the goal is finished or a restart is due.

        In a part of a tree it also yields between two nodes, where it can be left without loss.
        """
        while not self._has_ended:
            self._dives |= self._goal.has_one_value_left
            waiting, count = self.open.pop(), len(self.domain.may)
            node = self.in_hand = waiting.holding(
                Domain(*unpacked(waiting.decisions, count, count))
            )
            successors = (yield from self._process(node)) if node.bound <= self._goal.cutoff else []
            if self._has_ended:
                return
            self.open.push(
                [each.holding(packed(each.decisions)) for each in successors], dive=self._dives
            )
            self.in_hand = None
            self._goal.raise_bound(self.open.bound)
            if not self._has_ended:
                self._goal.note_branching()
            if not self._is_whole:
                yield 0

    def mind_cutoff(self) -> None:
        """Fix what the root's duals now rule out, when others have found a better solution."""
        if self._options.fixing:
            self.domain = self._at_root.narrow(self.domain, self._goal.cutoff)
        self._consider_restart(is_at_root=False)

    def _process(self, node: Node[Domain]) -> Generator[Work, None, list[Node[Domain]]]:
        """Solve and separate in turns. Returns what must take the node's place."""
        self._stats.search_nodes += 1
        bounds: list[float] = []
        zero_half = self._tactics.zero_half and not node.depth
        while not self._has_ended and (point := self._bound(node)):
            yield point.work + self._tactics.work_of_a_round
            # The LP's costs were scaled for the first cutoff, and blur if that falls far.
            self._restart_due |= 0 < self._goal.cutoff < self._first_cutoff / _BLURRING
            if node.bound > self._goal.cutoff:
                break
            bounds.append(node.bound)
            solved_domain = node.decisions
            self._rounds += 1
            if self._rounds % self._tactics.reduction_period == 0:
                self._reduce(node, point)
            if self._has_ended:
                break
            if self._must_give_way(node):
                return [node]
            if (self._tails_off(node, bounds) and fractionality(point.values).any()) or (
                not self._relaxation.tighten(point, solved_domain, zero_half)
                and not self._has_ended
                and _holds(node.decisions, point.values)
            ):
                return branch(node, point.values, self._formulation, self._goal, self._probe)
        return []

    def _bound(self, node: Node[Domain]) -> Point | None:
        """Solve the node's LP, and round its point. None if it has none."""
        own = node.decisions
        node.decisions = Domain(own.must | self.domain.must, own.may & self.domain.may)
        if point := self._solve(node):
            node.bound = max(node.bound, point.dual.bound)
            self._goal.raise_bound(min(node.bound, self.open.bound))
            if node.bound <= self._goal.cutoff:
                self._formulation.round(point.values)
        return point

    def _solve(self, node: Node[Domain]) -> Point | None:
        if (node.decisions.must & ~node.decisions.may).any():
            return None
        self._stats.lp_solves += 1
        return self._relaxation.solve(node.decisions)

    def _probe(self, node: Node[Domain]) -> float:
        point = self._solve(node)
        return math.inf if point is None else point.dual.bound

    def _must_give_way(self, node: Node[Domain]) -> bool:
        """Warme's preemption: another node's solution may yet make work on this one needless."""
        best = self.open.bound
        if self._dives or best >= node.bound:
            return False
        return node.bound - best > _PREEMPTION * (self._goal.cutoff - best)

    def _tails_off(self, node: Node[Domain], bounds: list[float]) -> bool:
        rounds = self._tactics.node_patience if node.depth else self._tactics.root_patience
        if len(bounds) <= rounds:
            return False
        earlier, gain = bounds[-1 - rounds], _NODE_GAIN if node.depth else _ROOT_GAIN
        return bounds[-1] - earlier <= gain * (self._goal.cutoff - earlier)

    def _reduce(self, node: Node[Domain], point: Point) -> None:
        if self._options.fixing:
            self._fix(node, point)
        node.decisions = self._formulation.reduced(node.decisions)
        if not node.depth:  # What is found at any other node holds only below it.
            self.domain = node.decisions
        self._consider_restart(is_at_root=not node.depth)

    def _consider_restart(self, *, is_at_root: bool) -> None:
        if self._options.restarts and (self._tactics.restarts_below_root or is_at_root):
            share = self._formulation.fixed_share(self.domain)
            self._restart_due |= share >= self._tactics.restart_share

    def _fix(self, node: Node[Domain], point: Point) -> None:
        """Narrow the node's domain and, by what the root's duals showed, every node's."""
        here = Consequences(len(point.values)) if node.depth else self._at_root
        here.learn(node.decisions, *self._formulation.bounds_either_way(point, node.decisions))
        narrowed = here.narrow(node.decisions, self._goal.cutoff)
        self._stats.fixed += int(np.count_nonzero(node.decisions.undecided & ~narrowed.undecided))
        node.decisions = narrowed
        self.domain = self._at_root.narrow(self.domain, self._goal.cutoff)


def _holds(domain: Domain, values: Floats) -> bool:
    return bool(((values >= domain.must - WHOLE) & (values <= domain.may + WHOLE)).all())
