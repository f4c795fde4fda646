"""Nearest special vertices (Duin and Volgenant, 1989).

Take an edge out of the graph's minimum spanning tree. It is in an optimal tree when the path
through it between the nearest terminals on its two sides is no longer than any other edge across.
Each edge taken is the first across its cut in the order of cost, so no exchange undoes that for
an earlier edge.
"""

import numpy as np

from reductions.reduction import Reduction, Tier
from spg.core.arrays import Floats
from spg.core.kernel import kernel
from spg.graph.changes import Changes, no_changes
from spg.graph.graph import Graph, ends_of
from spg.graph.trees import RootedTree, is_below, root_tree, spanning_forest
from spg.graph.union_find import find, new_sets
from spg.graph.voronoi import is_boundary, link_length, nearest_terminals


@kernel
def _replacement_costs(graph: Graph, tree: RootedTree) -> Floats:
    """For each node, the cheapest edge out of its subtree other than that to its parent."""
    costs = np.full(len(graph.is_terminal), np.inf)
    uncovered = new_sets(len(costs))  # Leads to the nearest ancestor that has no cost yet.
    for edge in range(len(graph.cost)):
        one, other = ends_of(graph, edge)
        if edge == tree.parent_edge[one] or edge == tree.parent_edge[other]:
            continue
        for start, goal in ((one, other), (other, one)):
            node = find(uncovered, start)
            while not is_below(tree, goal, node):
                costs[node], uncovered[node] = graph.cost[edge], tree.parent[node]
                node = find(uncovered, node)
    return costs


@kernel
def _short_links(graph: Graph) -> Changes:
    changes = no_changes(graph, 0)
    nearest = nearest_terminals(graph, 1)
    everywhere = np.full(len(graph.cost), True)
    tree = root_tree(graph, spanning_forest(graph, everywhere), graph.terminals[0])
    replacement = _replacement_costs(graph, tree)
    for node in tree.order[1:]:
        edge = tree.parent_edge[node]
        if is_boundary(graph, nearest, edge):
            # If this holds, the paths to the two terminals are too short to cross the cut.
            changes.contracted[edge] = link_length(graph, nearest, edge) <= replacement[node]
    return changes


nearest_special_vertices = Reduction(
    name="nearest-special-vertices",
    summary="Contracts a link between terminals that is shorter than any other way across",
    tier=Tier.MEDIUM,
    find=lambda graph, _: _short_links(graph),
)
