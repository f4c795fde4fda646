"""What the edges at terminals imply for the nodes near them (Rehfeldt and Koch, 2023).

Leaves. If each edge at a terminal costs more than the special distance from its other end to that
of any cheaper one, every optimal tree has just one of them. That stays so if they are all made
cheaper by less than the difference. The optimal trees are the same, and the walks are shorter.

Profits. Let a tree get a node v, but not the edge e of the minimum spanning tree that leads from v
towards a terminal. Going on over e until the tree is met closes a cycle, which crosses the cut of e
by a second edge. Dropping that gains at least its cost less the way to the terminal. The inner
nodes of a path that reconnects a tree are new to it, so the path may subtract all their profits.
Of several paths only the last may, since a later one could take the edge e.
"""

import numpy as np

from reductions.special_walks import explore, new_local_walks
from spg.core.arrays import Floats, Mask
from spg.graph.graph import Graph, arcs_from, build_graph, degree
from spg.graph.profits import Profits, no_profits
from spg.graph.trees import replacement_costs, root_tree, spanning_forest
from spg.graph.voronoi import nearest_terminals
from spg.runtime.kernel import kernel

_MAX_LEAF_DEGREE, _EFFORT = 8, 100
_ALMOST = 1 - 1e-9


@kernel
def _discounts(graph: Graph) -> Floats:
    """By node: positive at a leaf, which it stays if its edges are this much cheaper."""
    discounts, walks = (
        np.zeros(len(graph.is_terminal)),
        new_local_walks(graph, no_profits(graph, 0)),
    )
    for terminal in graph.terminals:
        if degree(graph, terminal) > _MAX_LEAF_DEGREE:
            continue
        first = graph.first[terminal]
        discount = _ALMOST * graph.arc_cost[first]
        for arc in arcs_from(graph, terminal):
            cost = _ALMOST * graph.arc_cost[arc]
            if graph.is_terminal[graph.head[arc]]:  # Each end may take a third.
                discount, cost = min(discount, cost / 3), 2 * cost / 3
            if arc > first and discount > 0:
                explore(graph, walks, graph.head[arc], cost, _EFFORT)
                for cheaper in range(first, arc):
                    discount = min(discount, cost - walks.search.distance[graph.head[cheaper]])
        discounts[terminal] = max(discount, 0.0)
    return discounts


def with_cheaper_leaves(graph: Graph, rounding: float) -> tuple[Graph, Mask]:
    """A graph with the same optimal trees, and the terminals that are their leaves.

    Its edges keep their numbers, and so are no longer in order of cost.
    """
    discounts = _discounts(graph)
    amounts = discounts if rounding else np.floor(discounts)
    cost = graph.cost - amounts[graph.ends[:, 0]] - amounts[graph.ends[:, 1]]
    return graph._replace(cost=cost, arc_cost=cost[graph.edge]), discounts > 0


def crossing_costs(graph: Graph, rounding: float) -> Floats:
    """By edge of the minimum spanning tree: the least that another edge across its cut costs."""
    order = np.argsort(graph.cost, kind="stable")
    ordered = build_graph(graph.ends[order], graph.cost[order], graph.is_terminal)
    spanning = spanning_forest(ordered, np.ones(len(order), np.bool_))
    tree = root_tree(ordered, spanning, int(graph.terminals[0]))
    costs, below = np.zeros(len(order)), tree.order[1:]
    costs[order[tree.parent_edge[below]]] = replacement_costs(ordered, tree)[below]
    return costs * (1 - rounding)


@kernel
def implied_profits(graph: Graph, crossing: Floats) -> Profits:
    """Each node's two best. They lead nearer to a terminal, so that no two share an edge."""
    profits, distance = no_profits(graph, 2), nearest_terminals(graph, 1).distance
    for node in range(len(graph.is_terminal)):
        for arc in arcs_from(graph, node):
            edge, onward = graph.edge[arc], distance[graph.head[arc], 0]
            profit = crossing[edge] - graph.cost[edge] - onward
            slot = int(profits.amount[node, 1] < profits.amount[node, 0])
            if onward < distance[node, 0] and profit > profits.amount[node, slot]:
                profits.amount[node, slot], profits.edge[node, slot] = profit, edge
    return profits
