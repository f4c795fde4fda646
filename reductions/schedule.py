"""Which tests there are, and the order in which they run."""

from collections.abc import Iterable

from reductions.degree import degree
from reductions.detour import detour
from reductions.dual_ascent import dual_ascent
from reductions.edge_deletion import edge_deletion
from reductions.local_special_distance import local_special_distance
from reductions.nearest_special_vertices import nearest_special_vertices
from reductions.nearest_vertex import nearest_vertex
from reductions.reduction import Context, Reduction, Tier
from reductions.special_distance import special_distance
from reductions.split import split
from reductions.voronoi_bound import voronoi_bound
from spg.core.clock import Clock
from spg.core.errors import unknown_name
from spg.core.stats import ReductionStats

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
)

# A round must remove this share of the nodes and edges to earn another, from the cheapest tier.
_WORTHWHILE = {Tier.CHEAP: 0.005, Tier.MEDIUM: 0.02, Tier.COSTLY: 0.1}
_MORE_TRIES = 1  # of the costly tier, whose tests pick other roots each time


def select(wanted: Iterable[str], unwanted: Iterable[str]) -> list[Reduction]:
    """The tests that the options `reductions` and `without` leave on, in their order."""
    names = _names(wanted) - _names(unwanted)
    return [reduction for reduction in REDUCTIONS if reduction.name in names]


def _names(choice: Iterable[str]) -> set[str]:
    known = [reduction.name for reduction in REDUCTIONS]
    meanings = {"all": known, "none": []} | {name: [name] for name in known}
    names = set()
    for word in choice:
        if word not in meanings:
            raise unknown_name("reduction", word, meanings)
        names.update(meanings[word])
    return names


class Schedule:
    """Runs the chosen tests, and keeps count of what each removed."""

    def __init__(self, reductions: list[Reduction]) -> None:
        self.stats = {reduction.name: ReductionStats(reduction.name) for reduction in reductions}
        self._tiers = [[test for test in reductions if test.tier is tier] for tier in Tier]

    def __contains__(self, reduction: Reduction) -> bool:
        return reduction.name in self.stats

    def shrink(self, context: Context, *, thoroughly: bool = False) -> None:
        """Go up the tiers while rounds gain little, and start from the first when one pays."""
        rounds = [*Tier, *[Tier.COSTLY] * (_MORE_TRIES if thoroughly else 0)]
        step = 0
        while step < len(rounds) and not context.finished:
            tier, before = rounds[step], _bulk(context)
            if tier is Tier.COSTLY and self._tiers[tier]:
                context.seek_tree()
            for reduction in self._tiers[tier]:
                if self._run(reduction, context) and tier is not Tier.CHEAP:
                    self._tidy(context)
            share = _WORTHWHILE[min(tier, Tier.MEDIUM) if thoroughly else tier]
            step = 0 if before - _bulk(context) > share * before else step + 1

    def _tidy(self, context: Context) -> None:
        for reduction in self._tiers[Tier.CHEAP]:
            self._run(reduction, context)

    def _run(self, reduction: Reduction, context: Context) -> bool:
        if context.finished:
            return False
        clock, before = Clock(), context.graph
        changed = context.apply(reduction.find(before, context))
        stats, after = self.stats[reduction.name], context.graph
        stats.nodes_removed += len(before.is_terminal) - len(after.is_terminal)
        stats.edges_removed += len(before.cost) - len(after.cost)
        stats.seconds += clock.seconds
        return changed


def _bulk(context: Context) -> int:
    return len(context.graph.is_terminal) + len(context.graph.cost)
