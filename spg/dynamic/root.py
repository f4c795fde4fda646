"""The root for Dijkstra-Steiner. A central one often takes a tenth of the work of another."""

import numpy as np

from spg.core.arrays import NONE, Mask
from spg.graph.graph import Graph
from spg.graph.trees import root_tree
from spg.heuristics.construction import grow_tree
from spg.runtime.kernel import kernel

_DISCOUNT = 1e-3


def centroid_terminal(graph: Graph, incumbent: Mask) -> int:
    """The one whose largest branch holds fewest terminals, in a tree along the incumbent."""
    costs = np.where(incumbent[graph.edge], _DISCOUNT, 1) * graph.arc_cost
    return _centroid(graph, grow_tree(graph, costs, int(graph.terminals[0])))


@kernel
def _centroid(graph: Graph, tree: Mask) -> int:
    rooted = root_tree(graph, tree, graph.terminals[0])
    below, largest = np.zeros_like(rooted.parent), np.zeros_like(rooted.parent)
    parent, best, least = rooted.parent, graph.terminals[0], len(graph.terminals)
    for node in rooted.order[::-1]:
        below[node] += graph.is_terminal[node]
        branch = max(largest[node], len(graph.terminals) - below[node])
        if graph.is_terminal[node] and branch < least:
            best, least = node, branch
        if parent[node] != NONE:
            below[parent[node]] += below[node]
            largest[parent[node]] = max(largest[parent[node]], below[node])
    return best
