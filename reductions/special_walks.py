"""Upper bounds on bottleneck Steiner (special) distances, for the tests that need them.

The terminals on a walk split it into elementary paths. The special distance of two nodes is the
least, over all walks between them, of the longest elementary path. If a tree is cut in two between
those nodes, one of these paths reconnects it.
"""

from typing import NamedTuple

import numpy as np

from spg.core.arrays import NONE, Floats, Indices, Mask
from spg.graph.bottleneck import Bottlenecks, bottleneck, bottlenecks_of
from spg.graph.graph import Graph, arcs_from, ends_of
from spg.graph.heap import dequeue
from spg.graph.paths import Search, add_source, forget, new_search, next_distance, reach
from spg.graph.profits import Profits, joined, no_profits, profit_at
from spg.graph.sorting import ascending
from spg.graph.voronoi import Nearest, is_boundary, net_nearest_terminals
from spg.runtime.kernel import kernel, subkernel

_TERMINALS_TRIED = 3


class TerminalWalks(NamedTuple):
    """Walks to a near terminal, along the terminals' spanning tree, and on to the other node."""

    nearest: Nearest
    tree: Bottlenecks
    used: Mask  # by edge: some such walk may pass over it


@kernel
def terminal_walks(graph: Graph) -> TerminalWalks:
    return net_terminal_walks(graph, no_profits(graph, 0))


@kernel
def net_terminal_walks(graph: Graph, profits: Profits) -> TerminalWalks:
    nearest = net_nearest_terminals(graph, _TERMINALS_TRIED, profits)
    # The links between Voronoi regions hold a spanning tree of the terminals (Mehlhorn, 1988).
    boundary, lengths = np.empty(len(graph.cost), np.int32), np.empty(len(graph.cost))
    count = 0
    for edge in range(len(graph.cost)):
        boundary[count], lengths[count] = edge, graph.cost[edge]
        for node in ends_of(graph, edge):
            profit = profit_at(profits, node, edge, nearest.edge[node, 0])
            lengths[count] = joined(lengths[count], nearest.distance[node, 0], profit)
        count += is_boundary(graph, nearest, edge)
    order = ascending(lengths[:count])
    links, link_lengths = np.empty((count, 2), np.int32), np.empty(count)
    for link in range(count):
        one, other = ends_of(graph, boundary[order[link]])
        links[link, 0], links[link, 1] = nearest.terminal[one, 0], nearest.terminal[other, 0]
        link_lengths[link] = lengths[order[link]]
    tree = bottlenecks_of(len(graph.is_terminal), graph.terminals, links, link_lengths)

    used = np.zeros(len(graph.cost), np.bool_)
    for link in range(count):
        used[boundary[order[link]]] = tree.in_tree[link]
    for node in range(len(graph.is_terminal)):
        for rank in range(_TERMINALS_TRIED):
            if nearest.edge[node, rank] != NONE:
                used[nearest.edge[node, rank]] = True
    return TerminalWalks(nearest, tree, used)


@subkernel
def via_terminals(walks: TerminalWalks, one: int, other: int, limit: float) -> float:
    """The longest elementary path of the best such walk between two nodes, or `limit` if less."""
    terminal, distance = walks.nearest.terminal, walks.nearest.distance
    best = limit
    for rank in range(_TERMINALS_TRIED):
        for other_rank in range(_TERMINALS_TRIED):
            legs = max(distance[one, rank], distance[other, other_rank])
            if legs >= best:
                break
            middle = bottleneck(walks.tree, terminal[one, rank], terminal[other, other_rank])
            best = min(best, max(legs, middle))
    return best


class LocalWalks(NamedTuple):
    """Walks from one node into its surroundings."""

    search: Search  # its distance is a walk's longest elementary path
    length: Floats  # by reached node: the length of the walk since its last terminal
    last_edge: Indices  # by reached node: the last of the walk's edges in the order of cost
    profits: Profits
    net_distance: Floats  # by reached node: as the distance, less the profits
    net_length: Floats


@kernel
def new_local_walks(graph: Graph, profits: Profits) -> LocalWalks:
    count, search = len(graph.is_terminal), new_search(graph)
    length, last_edge = np.empty(count), np.empty(count, np.int32)
    net_distance = np.empty(count) if profits.edge.size else search.distance
    return LocalWalks(search, length, last_edge, profits, net_distance, np.empty(count))


@subkernel
def _subtract_profits(graph: Graph, walks: LocalWalks, node: int, arc: int) -> None:
    length, arrival = graph.arc_cost[arc], walks.search.via[node]
    if arrival != NONE and not graph.is_terminal[node]:
        profit = profit_at(walks.profits, node, graph.edge[arrival], graph.edge[arc])
        length += max(walks.net_length[node] - profit, 0.0)
    walks.net_length[graph.head[arc]] = length
    walks.net_distance[graph.head[arc]] = max(walks.net_distance[node], length)


@subkernel
def explore(graph: Graph, walks: LocalWalks, source: int, limit: float, effort: int) -> None:
    """Find walks with no elementary path over `limit`, looking at about `effort` arcs."""
    search = walks.search
    forget(search)
    add_source(search, source)
    walks.length[source], walks.last_edge[source] = 0.0, NONE
    walks.net_distance[source] = 0.0
    while effort > 0 and next_distance(search) < np.inf:
        node = dequeue(search.frontier)
        so_far = 0.0 if graph.is_terminal[node] else walks.length[node]
        for arc in arcs_from(graph, node):
            length = so_far + graph.arc_cost[arc]
            if length > limit or (effort <= 0 and node != source):
                break
            effort -= node != source
            neighbour = graph.head[arc]
            longest = max(search.distance[node], length)
            last_edge = max(walks.last_edge[node], graph.edge[arc])
            known = search.distance[neighbour]
            if longest < known or (longest == known and last_edge < walks.last_edge[neighbour]):
                reach(search, neighbour, longest, arc)
                walks.length[neighbour], walks.last_edge[neighbour] = length, last_edge
                if walks.profits.edge.size:
                    _subtract_profits(graph, walks, node, arc)
