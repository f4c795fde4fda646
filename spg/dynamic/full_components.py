"""The full components of a graph: its trees in which the terminals are exactly the leaves.

The inner nodes of one lie in a single *bay*, a connected part of the non-terminals. In each bay,
Dreyfus and Wagner's recurrence finds the cheapest for every set of the terminals around it.
"""

from typing import NamedTuple

import numpy as np

from spg.core.arrays import NONE, Floats, Indices, Mask
from spg.core.errors import NotApplicableError
from spg.core.full_trees import Hypergraph
from spg.core.kernel import kernel, subkernel
from spg.core.stop import Stop
from spg.graph.family import Family, evenly, group, join
from spg.graph.graph import Graph, arcs_from, compact_graph, tail
from spg.graph.paths import forget, new_search, next_distance, reach, settle_next
from spg.graph.rebuild import components
from spg.graph.stack import Stack, contents, height, new_stack, pop, push

MAX_COMPONENTS = 20_000
_MAX_TABLE = 50_000_000


def full_components(graph: Graph, stop: Stop) -> tuple[Hypergraph, Family]:
    """A hypergraph on the terminals with the graph's optimum, and each hyperedge's edges."""
    inner = ~graph.is_terminal[graph.ends]
    direct = np.flatnonzero(~inner.any(axis=1)).astype(np.int32)
    terminals, edges, costs = [evenly(graph.ends[direct])], [evenly(direct[:, None])], []
    costs.append(graph.cost[direct])
    for bay, nodes, bay_edges in _bays(graph, inner):
        found = _components_of(bay, stop.flag)
        terminals.append(found.terminals._replace(members=nodes[found.terminals.members]))
        edges.append(found.edges._replace(members=bay_edges[found.edges.members]))
        costs.append(found.costs)
    first, members = join(*terminals)
    numbers = np.searchsorted(graph.terminals, members).astype(np.int32)
    return Hypergraph(len(graph.terminals), first, numbers, np.concatenate(costs)), join(*edges)


def _bays(graph: Graph, inner: Mask) -> list[tuple[Graph, Indices, Indices]]:
    """Each bay with the terminals around it, and the numbers of its nodes and edges in `graph`."""
    count = len(graph.is_terminal)
    leader = components(count, graph.ends[inner.all(axis=1)])
    keys = np.where(inner, leader[graph.ends], NONE).max(axis=1)
    by_bay = group(keys, np.arange(len(keys), dtype=np.int32), count)
    by_bay = by_bay.select(by_bay.sizes > 0)
    bays = []
    for edges in np.split(by_bay.members, by_bay.first[1:])[:-1]:
        ends = graph.ends[edges]
        bay, nodes = compact_graph(ends, graph.cost[edges], ends[graph.is_terminal[ends]])
        bays.append((bay, nodes, edges))
    sizes = [bay.size for bay, _, _ in bays]
    if sum(2**size.terminals - size.terminals - 1 for size in sizes) > MAX_COMPONENTS:
        raise NotApplicableError(
            f"the graph has more than {MAX_COMPONENTS:,} full components, the limit of method "
            f"msth: {max(size.terminals for size in sizes)} terminals meet in one part of it"
        )
    if any(size.edges << size.terminals > _MAX_TABLE for size in sizes):
        raise NotApplicableError(
            "the graph is too large for method msth to list its full components"
        )
    return bays


class _Table(NamedTuple):
    """By set of terminals, as bits, and node: their cheapest tree with no inner terminal."""

    cost: Floats
    step: Indices  # the arc by which it reaches the node, or minus one of two sets that meet there


class _Components(NamedTuple):
    terminals: Family
    edges: Family
    costs: Floats


@kernel
def _fill_table(bay: Graph, stop: Mask) -> _Table:
    shape = (1 << len(bay.terminals), len(bay.is_terminal))
    table = _Table(np.full(shape, np.inf), np.zeros(shape, np.int32))
    inland = bay.arc_cost.copy()
    for arc in range(len(inland)):
        inland[arc] = np.inf if bay.is_terminal[bay.head[arc]] else inland[arc]
    for bit, terminal in enumerate(bay.terminals):
        table.cost[1 << bit, terminal] = 0.0
    search = new_search(bay)
    for subset in range(1, shape[0]):
        if stop[0]:
            break
        _merge_halves(table, subset)
        forget(search)
        for node in range(shape[1]):
            if table.cost[subset, node] < np.inf:
                reach(search, node, table.cost[subset, node], NONE)
        while next_distance(search) < np.inf:
            node = settle_next(bay, inland, search, np.inf)
            if search.via[node] != NONE:
                table.cost[subset, node] = search.distance[node]
                table.step[subset, node] = search.via[node]
    return table


@subkernel
def _merge_halves(table: _Table, subset: int) -> None:
    half = (subset - 1) & subset
    while half > subset ^ half:
        for node in range(table.cost.shape[1]):
            cost = table.cost[half, node] + table.cost[subset ^ half, node]
            if cost < table.cost[subset, node]:
                table.cost[subset, node], table.step[subset, node] = cost, -half
        half = (half - 1) & subset


@subkernel
def _trace(bay: Graph, table: _Table, pending: Stack, used: Mask) -> None:
    """Mark the edges of the trees whose sets and nodes are pending."""
    while height(pending):
        node, subset = pop(pending), pop(pending)
        while table.step[subset, node] >= 0 and not bay.is_terminal[node]:
            used[bay.edge[table.step[subset, node]]] = True
            node = tail(bay, table.step[subset, node])
        if not bay.is_terminal[node]:
            for half in (-table.step[subset, node], subset + table.step[subset, node]):
                push(pending, half)
                push(pending, node)


@subkernel
def _cheapest_patchwork(best: Floats, subset: int, bits: int) -> float:
    """The cheapest way to join the set in which one terminal hangs on another by a path."""
    least = np.inf
    for leaf in range(bits):
        for stem in range(bits):
            pair = 1 << leaf | 1 << stem
            if leaf != stem and pair & subset == pair != subset:
                least = min(least, best[subset ^ 1 << leaf] + best[pair])
    return least


@kernel
def _components_of(bay: Graph, stop: Mask) -> _Components:
    """Only those that are cheaper than a patchwork of smaller ones."""
    table, bits = _fill_table(bay, stop), len(bay.terminals)
    count = 0 if stop[0] else 1 << bits
    best, costs = np.full(count, np.inf), np.empty(count)
    terminal_ends, terminals = new_stack(count + 1), new_stack(count * bits)
    edge_ends, edges = new_stack(count + 1), new_stack(count * len(bay.cost))
    pending, used = new_stack(4 * bits), np.zeros(len(bay.cost), np.bool_)
    push(terminal_ends, 0)
    push(edge_ends, 0)
    for subset in range(1, count):
        last = 0
        while subset >> last > 1:
            last += 1
        rest, entry, cost = subset ^ 1 << last, NONE, np.inf
        for arc in arcs_from(bay, bay.terminals[last]):
            if table.cost[rest, bay.head[arc]] + bay.arc_cost[arc] < cost:
                entry, cost = arc, table.cost[rest, bay.head[arc]] + bay.arc_cost[arc]
        best[subset] = _cheapest_patchwork(best, subset, bits)
        if cost < best[subset]:
            best[subset] = costs[height(edge_ends) - 1] = cost
            for bit in range(bits):
                if subset >> bit & 1:
                    push(terminals, bay.terminals[bit])
            used[bay.edge[entry]] = True
            push(pending, rest)
            push(pending, bay.head[entry])
            _trace(bay, table, pending, used)
            for edge in range(len(used)):
                if used[edge]:
                    push(edges, edge)
                    used[edge] = False
            push(terminal_ends, height(terminals))
            push(edge_ends, height(edges))
    return _Components(
        Family(contents(terminal_ends), contents(terminals)),
        Family(contents(edge_ends), contents(edges)),
        costs[: height(edge_ends) - 1],
    )
