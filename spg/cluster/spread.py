"""A tree search as the loop sees it, while its nodes may be with a cluster's workers."""

from collections.abc import Callable
from typing import Any, Protocol

from spg.cluster.coordinator import Coordinator, Workers
from spg.cluster.worker import Briefing, Findings
from spg.core.errors import SolverError
from spg.engines.protocol import Engine, Outcome, Paused, TreeSearch
from spg.instances.instance import Instance, Outlook
from spg.runtime.clock import Clock
from spg.runtime.run import Work
from spg.runtime.state import State

SECONDS_ALONE = 1.0
"""A shorter search is not worth the workers' start."""
_SECONDS_OF_A_SOUND_CREW = 60.0


class Crew(Workers, Protocol):
    """Workers that have been told of one search."""

    @property
    def is_lost(self) -> bool:
        """Whether a task will not report."""

    def close(self) -> None: ...


class Spread(Engine):
    """The search runs here until it has branched, and again whenever the cluster fails it."""

    def __init__(
        self,
        search: TreeSearch,
        instance: Instance,
        parameters: Any,
        capacity: Callable[[], int],
        hire: Callable[[Briefing], Crew],
    ) -> None:
        self._search, self._instance, self._parameters = search, instance, parameters
        self._capacity, self._hire = capacity, hire
        self._away: tuple[Coordinator, Crew] | None = None
        self._alone, self._seconds_alone = Clock(), SECONDS_ALONE

    def close(self) -> None:
        if self._away:
            self._away[1].close()
        self._search.close()

    def state(self) -> State:
        return self._search.state_with(self._away[0].nodes) if self._away else self._search.state()

    @property
    def outlook(self) -> Outlook | None:
        if not self._away:
            return self._search.outlook
        return Outlook(self._away[0].node_count, self._away[0].weight)

    def advance(self, work: Work) -> Outcome:
        if self._away and (self._away[1].is_lost or not self._capacity()):
            self._bring_home(*self._away)
        elif not self._away and self._is_worth_sending():
            self._send_away()
        return self._coordinate(self._away[0]) if self._away else self._search.advance(work)

    def _is_worth_sending(self) -> bool:
        outlook = self._search.outlook
        has_branched = outlook is not None and outlook.open_nodes > 1
        is_long = self._alone.seconds >= self._seconds_alone
        return has_branched and is_long and self._search.can_be_shared and self._capacity() > 0

    def _send_away(self) -> None:
        search = self._search
        nodes = [node.holding(node.decisions) for node in search.open_nodes()]
        search.take_over([], is_whole=True)
        crew = self._hire(Briefing.of(search, self._instance, self._parameters, self._capacity()))
        self._away = Coordinator(nodes, crew), crew

    def _bring_home(self, coordinator: Coordinator, crew: Crew) -> None:
        crew.close()
        self._search.take_over(coordinator.nodes, is_whole=True)
        # Tasks that fail at once are likely to fail again.
        is_brief = crew.seconds < _SECONDS_OF_A_SOUND_CREW
        self._seconds_alone = 2 * self._seconds_alone if is_brief else SECONDS_ALONE
        self._away, self._alone = None, Clock()

    def _coordinate(self, coordinator: Coordinator) -> Outcome:
        instance, search, before = self._instance, self._search, self._instance.primal_bound
        ended: list[Findings] = coordinator.exchange(before, instance.cutoff)
        for findings in ended:
            self._take_in(findings)
        search.report_bound(coordinator.bound)
        is_better = instance.primal_bound < before and not instance.finished
        if is_better and (restart := search.restart_if_due()):
            return restart
        return Paused(sum(findings.work for findings in ended), max(self._capacity(), 1))

    def _take_in(self, findings: Findings) -> None:
        instance = self._instance
        if findings.tree is not None:
            instance.offer_saved(findings.tree)
        if instance.primal_bound > instance.precision.level_with(findings.primal_bound):
            raise SolverError("a worker has pruned by a tree that it did not hand in")
        self._search.floor = min(self._search.floor, findings.floor)
        instance.run.stats.add_search(findings.stats)
