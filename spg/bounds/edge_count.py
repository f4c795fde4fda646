"""How few edges a tree can have, by counting the terminals that its other nodes reach.

Adjacent terminals form a *cluster*. Take a tree's non-terminals from the root on. Each but the
first is adjacent to an earlier one, or shares a cluster with one. Its *gain* is the most clusters
that it borders and such a neighbour does not. All clusters must be reached, so enough gains are
needed. Relaxations miss this where neighbours share several clusters, as in a hypercube.
"""

import numpy as np

from spg.core.arrays import NONE, Indices, Mask
from spg.graph.graph import Graph, arcs_from, build_graph, degree
from spg.graph.rebuild import components
from spg.runtime.kernel import kernel, subkernel

_NEAR = 0.9  # of a good tree's edges. The flows use more than that by themselves.


def edge_quota(graph: Graph, good_tree: Mask, stop: Mask) -> int:
    """The fewest edges of any tree, or 0 where that would hardly raise a bound on its cost."""
    wanted = _NEAR * np.count_nonzero(good_tree)
    has_even_costs = 2 * graph.cost[0] > graph.cost[len(graph.cost) // 2]
    if not has_even_costs or 2 * len(graph.terminals) < wanted:
        return 0
    fewest = fewest_edges(graph, stop)
    return fewest if fewest >= wanted else 0


def fewest_edges(graph: Graph, stop: Mask) -> int:
    """No tree that holds the terminals has fewer."""
    is_terminal, count = graph.is_terminal, len(graph.is_terminal)
    cluster = components(count, graph.ends[is_terminal[graph.ends].all(axis=1)])
    clusters = len(np.unique(cluster[graph.terminals]))
    if clusters <= 1:
        return len(graph.terminals) - 1
    crossing = cluster[graph.ends[is_terminal[graph.ends].sum(axis=1) == 1]]
    pairs = crossing.min(axis=1) * np.int64(count) + crossing.max(axis=1)
    _, distinct = np.unique(pairs, return_index=True)
    borders = build_graph(crossing[distinct], np.zeros(len(distinct)), is_terminal)
    first = np.diff(borders.first)[~is_terminal].max(initial=0)
    reached = first + np.cumsum(np.append(0, np.sort(_gains(graph, borders, stop))[::-1]))
    return len(graph.terminals) + int(np.searchsorted(reached, clusters))


@subkernel
def _shared(borders: Graph, marked_by: Indices, node: int, other: int) -> int:
    count = 0
    for arc in arcs_from(borders, other):
        count += marked_by[borders.head[arc]] == node
    return count


@subkernel
def _least_shared(graph: Graph, borders: Graph, marked_by: Indices, node: int) -> int:
    """With any neighbour. The node has marked its clusters, and marks each neighbour once."""
    least = degree(borders, node)
    for arc in arcs_from(graph, node):
        if least > 0 and not graph.is_terminal[graph.head[arc]]:
            least = min(least, _shared(borders, marked_by, node, graph.head[arc]))
    for border in arcs_from(borders, node):
        for arc in arcs_from(borders, borders.head[border]):
            if least <= 1:
                return least
            other = borders.head[arc]
            if marked_by[other] != node:
                marked_by[other] = node
                least = min(least, _shared(borders, marked_by, node, other))
    return least


@kernel
def _gains(graph: Graph, borders: Graph, stop: Mask) -> Indices:
    """By node. `borders` joins each non-terminal to one terminal of each cluster beside it."""
    gains = np.zeros(len(graph.is_terminal), np.int32)
    marked_by = np.full(len(gains), NONE, np.int32)
    for node in range(len(gains)):
        if not graph.is_terminal[node]:
            for arc in arcs_from(borders, node):
                marked_by[borders.head[arc]] = node
            shared = 0 if stop[0] else _least_shared(graph, borders, marked_by, node)
            gains[node] = degree(borders, node) - shared
    return gains
