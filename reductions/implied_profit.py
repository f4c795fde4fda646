"""Special distances and short links, net of implied profits (Rehfeldt and Koch, 2023).

No tie counts, so each finding holds for every optimal tree. While this test is on, the extended
tests use profits too, and the criteria that build on them.
"""

import numpy as np

from reductions.implications import (
    crossing_costs,
    implied_profits,
    with_cheaper_leaves,
)
from reductions.reduction import Context, Reduction, Tier
from reductions.special_walks import net_terminal_walks, via_terminals
from spg.core.arrays import Floats
from spg.graph.changes import Changes, no_changes
from spg.graph.costs import rounding_of
from spg.graph.graph import Graph, ends_of
from spg.graph.profits import joined, profit_at
from spg.runtime.kernel import kernel


@kernel
def _by_net_lengths(graph: Graph, crossing: Floats, rounding: float) -> Changes:
    changes, profits = no_changes(graph, 0), implied_profits(graph, crossing)
    walks = net_terminal_walks(graph, profits)
    nearest = walks.nearest
    for edge in range(len(graph.cost)):
        one, other = ends_of(graph, edge)
        link, limit = graph.cost[edge], graph.cost[edge] * (1 - rounding)
        changes.deleted[edge] = via_terminals(walks, one, other, limit) < limit
        for node in (one, other):
            rank = int(nearest.edge[node, 0] == edge)
            onward = nearest.edge[node, rank]
            leg = np.inf if onward == edge else nearest.distance[node, rank]
            link = joined(link, leg, profit_at(profits, node, edge, onward))
        changes.contracted[edge] = link < crossing[edge]
    return changes


def _implied_changes(graph: Graph, _: Context) -> Changes:
    rounding = rounding_of(graph)
    cheaper = with_cheaper_leaves(graph, rounding)[0]
    return _by_net_lengths(cheaper, crossing_costs(cheaper, rounding), rounding)


implied_profit = Reduction(
    name="implied-profit",
    summary="Deletes and contracts edges by walks that gain from the terminals which they pass",
    tier=Tier.DEEP,
    find=_implied_changes,
)
