"""Which tests there are, and the order in which they run."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Protocol

from reductions.degree import degree
from reductions.detour import detour
from reductions.dual_ascent import dual_ascent
from reductions.edge_deletion import edge_deletion
from reductions.extended import extended
from reductions.flow_bound import flow_bound
from reductions.implied_profit import implied_profit
from reductions.local_special_distance import local_special_distance
from reductions.nearest_special_vertices import nearest_special_vertices
from reductions.nearest_vertex import nearest_vertex
from reductions.reduction import Reduction, Tier
from reductions.special_distance import special_distance
from reductions.split import split
from reductions.voronoi_bound import voronoi_bound
from spg.core.errors import unknown_name
from spg.graph.graph import Graph
from spg.runtime.clock import Clock, startup
from spg.runtime.run import Run

REDUCTIONS = (
    degree,
    edge_deletion,
    special_distance,
    detour,
    nearest_vertex,
    nearest_special_vertices,
    local_special_distance,
    split,
    voronoi_bound,
    dual_ascent,
    implied_profit,
    extended,
    flow_bound,
)

# A round must remove this share of the nodes and edges to earn another, from the cheapest tier.
_WORTHWHILE = {
    Tier.CHEAP: 0.005,
    Tier.MEDIUM: 0.05,
    Tier.EARLY: 0.15,
    Tier.COSTLY: 0.1,
    Tier.DEEP: 0.07,
    Tier.DEEPEST: 0.3,
}
# On so few edges, the flows of the deepest tier take no longer than a round of the deep one.
_FEW_EDGES, _WORTHWHILE_IF_FEW = 2000, _WORTHWHILE | {Tier.DEEP: 0.25}


def every_reduction() -> tuple[Reduction, ...]:
    with startup:  # A plain graph does not wait for these imports.
        from reductions.related import RELATED_REDUCTIONS
    return REDUCTIONS + RELATED_REDUCTIONS


def select(wanted: Iterable[str], unwanted: Iterable[str], kind: str = "graph") -> list[Reduction]:
    """The tests for a kind of instance that the options `reductions` and `without` leave on."""
    tests = REDUCTIONS if kind == "graph" else every_reduction()
    known = {"all", "none", *(test.name for test in tests)}
    for word in (*wanted, *unwanted):
        if word not in known and word not in (names := [test.name for test in every_reduction()]):
            raise unknown_name("reduction", word, dict.fromkeys(["all", "none", *names]))

    def is_in(test: Reduction, choice: Iterable[str]) -> bool:
        return "all" in choice or test.name in choice

    valid = [test for test in tests if test.valid_for == kind]
    return [test for test in valid if is_in(test, wanted) and not is_in(test, unwanted)]


class Presolvable(Protocol):
    """It is also the context of its tests."""

    graph: Graph
    run: Run

    @property
    def finished(self) -> bool: ...

    def start_heuristics(self) -> None: ...

    def apply(self, changes: Any) -> bool:
        """Returns whether there was anything to change."""


def presolve(
    instance: Presolvable, tests: list[Reduction], first: int, last: Tier, *, exhaustive: bool
) -> None:
    """Go up the tiers while rounds gain little, and start from the cheapest when one pays."""
    tiers, tier = [[test for test in tests if test.tier is tier] for tier in Tier], first
    tiers[Tier.EARLY] = [replace(test, find=test.early) for test in tests if test.early]
    if tiers[Tier.DEEPEST]:  # The flows' reduced costs make the extended tests far stronger.
        tiers[Tier.DEEPEST] += tiers[Tier.DEEP]
    while tier <= last and not instance.finished:
        before = _bulk(instance.graph)
        if tier >= Tier.COSTLY:  # From here on, tests and engines need a good cutoff.
            instance.start_heuristics()
        for test in tiers[tier]:
            if _run(test, instance) and tier > Tier.CHEAP:
                for cheap in tiers[Tier.CHEAP]:
                    _run(cheap, instance)
        shares = _WORTHWHILE_IF_FEW if len(instance.graph.cost) < _FEW_EDGES else _WORTHWHILE
        worthwhile = 0 if exhaustive else shares[Tier(tier)] * before
        tier = Tier.CHEAP if before - _bulk(instance.graph) > worthwhile else tier + 1


def _run(test: Reduction, instance: Presolvable) -> bool:
    if instance.finished:
        return False
    clock, before = Clock(), instance.graph
    changed = instance.apply(test.find(before, instance))
    stats, after = instance.run.stats.of_reduction(test.name), instance.graph
    stats.nodes_removed += len(before.is_terminal) - len(after.is_terminal)
    stats.edges_removed += len(before.cost) - len(after.cost)
    stats.seconds += clock.seconds
    return changed


def _bulk(graph: Graph) -> int:
    return len(graph.is_terminal) + len(graph.cost)
