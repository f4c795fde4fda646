"""Best-first branch-and-cut, with fixing from reduced costs."""

import numpy as np

from spg.branch_cut.formulation import Formulation, Goal
from spg.branch_cut.relaxation import Point, Relaxation
from spg.branch_cut.tree import Node, OpenNodes
from spg.core.arrays import Floats
from spg.core.errors import SolverError
from spg.core.options import Options
from spg.core.result import Stats
from spg.lp.protocol import Domain
from spg.lp.rows import stack

_RESTART_SHARE = 0.1
_WHOLE = 1e-6

# Cutting tails off when so many rounds have closed less than this share of the gap.
_ROOT_ROUNDS, _ROOT_GAIN = 20, 0.02
_NODE_ROUNDS, _NODE_GAIN = 3, 0.05


class Search:
    """Looks for solutions under the goal's cutoff, and raises the goal's bound.

    Attributes:
        domain: What is fixed for all solutions of interest.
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
        self._options, self._stats = options, stats
        self.domain = formulation.domain
        self._open = OpenNodes(len(formulation.costs))
        self._open.push(Node(self.domain, bound=0.0, depth=0))
        self._at_root = _Consequences(len(formulation.costs))
        self._restart_due = False

    @property
    def paused(self) -> bool:
        """The goal is reached or given up, or fixing has earned a restart."""
        return self._goal.finished or self._restart_due

    def step(self) -> None:
        """Bound the most promising node, and branch on it if that does not settle it."""
        node = self._open.pop()
        self._stats.search_nodes += 1
        point = self._cut(node)
        if self.paused:
            return
        if point is not None:
            for child in self._branch(node, point.values):
                self._open.push(child)
        self._goal.raise_bound(self._open.bound)

    def _cut(self, node: Node) -> Point | None:
        """Solve and separate in turns. Returns the last point, unless the node is settled."""
        bounds: list[float] = []
        while not self.paused:
            node.domain = Domain(
                node.domain.must | self.domain.must, node.domain.may & self.domain.may
            )
            if (node.domain.must & ~node.domain.may).any():
                break
            self._stats.lp_solves += 1
            point = self._relaxation.solve(node.domain)
            if point is None:
                break
            node.bound = max(node.bound, point.dual.bound)
            bounds.append(node.bound)
            self._goal.raise_bound(min(node.bound, self._open.bound))
            if node.bound <= self._goal.cutoff:
                self._formulation.round(point.values)
            if node.bound > self._goal.cutoff:
                break
            solved_domain = node.domain
            if self._options.fixing:
                self._fix(node, point)
            if self.paused:
                break
            if self._tails_off(node, bounds) and _fractionality(point.values).any():
                return point
            if not self._add_cuts(point, solved_domain) and _holds(node.domain, point.values):
                return point
        return None

    def _add_cuts(self, point: Point, domain: Domain) -> bool:
        cuts = self._relaxation.take_violated_cuts(point.values)
        cuts = stack(cuts, self._formulation.separate(point.values, domain))
        if cuts.row_count:
            self._relaxation.retire_loose_cuts()
            self._relaxation.add(cuts)
        return cuts.row_count > 0

    def _tails_off(self, node: Node, bounds: list[float]) -> bool:
        rounds, gain = (_NODE_ROUNDS, _NODE_GAIN) if node.depth else (_ROOT_ROUNDS, _ROOT_GAIN)
        if len(bounds) <= rounds:
            return False
        earlier = bounds[-1 - rounds]
        return bounds[-1] - earlier <= gain * (self._goal.cutoff - earlier)

    def _fix(self, node: Node, point: Point) -> None:
        """Fix the columns whose other value would cost too much, at the node and everywhere."""
        here = _Consequences(len(point.values)) if node.depth else self._at_root
        if_used = self._formulation.bounds_if_used(point.dual, node.domain)
        here.learn(node.domain, if_used, point.dual.bound - point.dual.reduced_costs)
        narrowed = here.narrow(node.domain, self._goal.cutoff)
        self._stats.fixed += _free_count(node.domain) - _free_count(narrowed)
        node.domain = narrowed
        self.domain = self._at_root.narrow(self.domain, self._goal.cutoff)
        self._restart_due = (
            self._options.restarts and self._formulation.fixed_share(self.domain) >= _RESTART_SHARE
        )

    def _branch(self, node: Node, values: Floats) -> list[Node]:
        free = node.domain.may & ~node.domain.must
        fractionality = _fractionality(values)
        preferred = self._formulation.branching_scores(values) * (fractionality > 0)
        # A whole point is a solution, not a proof: its safe bound may still fall short.
        for scores in (preferred, fractionality, 1 + values):
            column = int(np.argmax(scores * free))
            if free[column] and scores[column] > 0:
                return node.children(column)
        if self._formulation.costs[node.domain.must].sum() <= self._goal.cutoff:
            raise SolverError("the search reached a better solution, which was not taken up")
        return []


class _Consequences:
    """For each column, the best bounds known on the solutions in which it is 1, and 0."""

    def __init__(self, column_count: int) -> None:
        self._if_used, self._if_unused = np.zeros((2, column_count))

    def learn(self, domain: Domain, if_used: Floats, if_unused: Floats) -> None:
        free = domain.may & ~domain.must
        np.maximum(self._if_used, if_used, out=self._if_used, where=free)
        np.maximum(self._if_unused, if_unused, out=self._if_unused, where=free)

    def narrow(self, domain: Domain, cutoff: float) -> Domain:
        return Domain(
            domain.must | (self._if_unused > cutoff), domain.may & (self._if_used <= cutoff)
        )


def _fractionality(values: Floats) -> Floats:
    distance = np.minimum(values, 1 - values)
    return np.where(distance > _WHOLE, distance, 0.0)


def _free_count(domain: Domain) -> int:
    return int(np.count_nonzero(domain.may & ~domain.must))


def _holds(domain: Domain, values: Floats) -> bool:
    return bool(((values >= domain.must - _WHOLE) & (values <= domain.may + _WHOLE)).all())
