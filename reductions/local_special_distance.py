"""Local special distance (Duin and Volgenant, 1989).

A non-terminal need not branch if, for any three or more of its neighbours, their spanning tree
under special distances costs no more than their edges to it. It is then replaced by a shortcut for
each pair of its edges. That leaves all special distances as they were, so nodes that are not
neighbours can be replaced together, ties and all.
"""

import numpy as np

from reductions.reduction import GraphContext, Reduction, Tier, both
from reductions.special_walks import (
    TerminalWalks,
    explore,
    new_local_walks,
    terminal_walks,
    via_terminals,
)
from spg.core.arrays import Floats, Mask
from spg.graph.changes import Changes, close_shortcut, no_changes
from spg.graph.graph import Graph, arcs_from, degree, indices_of
from spg.graph.profits import no_profits
from spg.graph.stack import push
from spg.runtime.kernel import kernel, subkernel

_MAX_DEGREE = 5
_EFFORT = 40


@subkernel
def _spanning_cost(distances: Floats, count: int, subset: int) -> float:
    """Prim's algorithm on the members of a bit set."""
    outside = subset & (subset - 1)
    total = 0.0
    while outside:
        least, nearest = np.inf, 0
        for member in range(count):
            for other in range(count):
                crosses = (subset & ~outside) >> member & outside >> other & 1
                if crosses and distances[member, other] <= least:
                    least, nearest = distances[member, other], other
        total += least
        outside ^= 1 << nearest
    return total


@subkernel
def _never_branches(costs: Floats, distances: Floats) -> bool:
    for subset in range(1 << len(costs)):
        star, members = 0.0, 0
        for index in range(len(costs)):
            if subset >> index & 1:
                star += costs[index]
                members += 1
        if members >= 3 and _spanning_cost(distances, len(costs), subset) > star:
            return False
    return True


@kernel
def _candidates(graph: Graph, fresh: Mask) -> Mask:
    is_candidate = np.zeros_like(fresh)
    for node in indices_of(fresh):
        is_candidate[node] = not graph.is_terminal[node] and 3 <= degree(graph, node) <= _MAX_DEGREE
    return is_candidate


@kernel
def _local_distances(graph: Graph, is_candidate: Mask, stop: Mask) -> Floats:
    """By arc from a candidate, and rank of a later one: the best walk found between their heads.

    One search from a node serves all the candidates next to it.
    """
    distances = np.empty((len(graph.head), _MAX_DEGREE))
    near, limits = new_local_walks(graph, no_profits(graph, 0)), np.zeros(len(is_candidate))
    for node in indices_of(is_candidate):
        last = graph.first[node + 1] - 1
        for arc in range(graph.first[node], last):
            source = graph.head[arc]
            limits[source] = max(limits[source], graph.arc_cost[arc] + graph.arc_cost[last])
    for source in range(len(limits)):
        if limits[source] == 0 or stop[0]:
            continue
        explore(graph, near, source, limits[source], _EFFORT)
        for arc in arcs_from(graph, source):
            node, back = graph.head[arc], graph.twin[arc]
            for later in range(back + 1, graph.first[node + 1] if is_candidate[node] else 0):
                distances[back, later - graph.first[node]] = near.search.distance[graph.head[later]]
    return distances


@subkernel
def _measure(graph: Graph, far: TerminalWalks, node: int, distances: Floats) -> None:
    """Make the local distances between the node's neighbours as short as other walks allow."""
    first, count = graph.first[node], degree(graph, node)
    for one in range(count - 1):
        source, cost = graph.head[first + one], graph.arc_cost[first + one]
        for other in range(one + 1, count):
            distance = min(distances[one, other], cost + graph.arc_cost[first + other])
            distance = via_terminals(far, source, graph.head[first + other], distance)
            distances[one, other] = distances[other, one] = distance


@subkernel
def _useful_pairs(costs: Floats, distances: Floats) -> int:
    count = 0
    for one in range(len(costs)):
        for other in range(one):
            count += costs[one] + costs[other] <= distances[one, other]
    return count


@subkernel
def _replace(graph: Graph, changes: Changes, node: int, distances: Floats) -> None:
    first = graph.first[node]
    for one in arcs_from(graph, node):
        changes.deleted[graph.edge[one]] = True
        for other in range(first, one):
            if graph.arc_cost[one] + graph.arc_cost[other] <= distances[one - first, other - first]:
                push(changes.paths, graph.edge[one])
                push(changes.paths, graph.edge[other])
                close_shortcut(changes, graph.head[one], graph.head[other])


@kernel
def _pass_through_nodes(
    graph: Graph, is_candidate: Mask, far: TerminalWalks, near: Floats
) -> Changes:
    changes, may_go = no_changes(graph, 2 * len(graph.cost)), is_candidate.copy()
    for node in range(len(may_go)):
        if not may_go[node]:
            continue
        first, end = graph.first[node], graph.first[node + 1]
        costs, distances = graph.arc_cost[first:end], near[first:end]
        _measure(graph, far, node, distances)
        if _useful_pairs(costs, distances) <= len(costs) and _never_branches(costs, distances):
            _replace(graph, changes, node, distances)
            for arc in arcs_from(graph, node):
                may_go[graph.head[arc]] = False
    return changes


def _find(graph: Graph, context: GraphContext) -> Changes:
    is_candidate = _candidates(graph, context.fresh_nodes(local_special_distance.name))
    if not is_candidate.any():
        return no_changes(graph, 0)
    far, near = both(
        context,
        lambda: terminal_walks(graph),
        lambda: _local_distances(graph, is_candidate, context.stop.flag),
    )
    if context.stop:  # Some distances were never written.
        return no_changes(graph, 0)
    return _pass_through_nodes(graph, is_candidate, far, near)


local_special_distance: Reduction = Reduction(
    name="local-special-distance",
    summary="Replaces a non-terminal at which no tree needs to branch by edges past it",
    tier=Tier.MEDIUM,
    find=_find,
)
