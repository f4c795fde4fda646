"""Local search: apply each kind of move until none helps."""

from spg.core.arrays import Mask
from spg.core.stop import Stop
from spg.graph.graph import Graph
from spg.graph.trees import cost_of
from spg.heuristics.exchange import exchange_pieces
from spg.heuristics.insertion import insert_nodes

_MAX_PASSES = 20


def improve(graph: Graph, tree: Mask, stop: Stop) -> Mask:
    """A tree that costs no more. The leaves of `tree` must be terminals."""
    cost = cost_of(graph, tree)
    for _ in range(_MAX_PASSES):
        if stop:
            break
        candidate = exchange_pieces(graph, insert_nodes(graph, tree))
        candidate_cost = cost_of(graph, candidate)
        if candidate_cost >= cost:
            break
        tree, cost = candidate, candidate_cost
    return tree
