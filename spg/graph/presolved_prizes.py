"""A graph with node weights as presolve has left it, and the way back for its trees."""

from typing import Any, NamedTuple

import numpy as np

from spg.core.arrays import NONE, Floats, Indices, Mask
from spg.graph.graph import Graph, build_graph, ends_of, indices_of
from spg.graph.prizes import Tree, tree_on
from spg.graph.rebuild import components, first_of_parallels
from spg.graph.sorting import ascending
from spg.graph.union_find import find, new_sets, union
from spg.runtime.kernel import kernel


class PrizeChanges(NamedTuple):
    """Changes that keep an optimal tree when they are all made at once."""

    deleted: Mask  # by edge
    contracted: Mask  # by edge, and a forest: the tree holds it, or neither of its ends
    removed: Mask  # by node, with all that is contracted to it
    promoted: Mask  # by node: it is in the tree, and so becomes a terminal
    bypassed: Mask  # by node: an edge stands for it and its two. Those touch no other change.


def no_prize_changes(graph: Graph) -> PrizeChanges:
    by_edge = [np.zeros(len(graph.cost), np.bool_) for _ in range(2)]
    by_node = [np.zeros(len(graph.is_terminal), np.bool_) for _ in range(3)]
    return PrizeChanges(*by_edge, *by_node)


class _Round(NamedTuple):
    edge_count: int  # before it
    contracted: Indices  # pairs: an edge, and one of its ends
    bypassed: Indices  # triples: a node, and its two edges
    image: Indices  # by old node: the new one that it is, or is merged into, or else NONE
    source: Indices  # by new edge: the old one, or the number of those plus a row of `bypassed`


class PresolvedPrizes:
    """The one place where changes to a graph with node weights are applied and undone.

    Attributes:
        graph: What is left, without loops or parallel edges. It is connected if it has a terminal.
        weight: By node, as in `spg.graph.prizes`.
        fixed_cost: What every tree pays beside its cost in that graph. Infinite if none is left.
    """

    def __init__(self, original: Graph, weight: Floats) -> None:
        self.original = self.graph = original
        self.original_weight = self.weight = weight
        self.fixed_cost = 0.0
        self._rounds: list[_Round] = []
        self._rebuild(no_prize_changes(original))

    def apply(self, changes: PrizeChanges) -> bool:
        """Returns whether there was anything to change."""
        changes.promoted[self.graph.terminals] = False
        if not any(map(np.count_nonzero, changes)):
            return False
        self._rebuild(changes)
        return True

    def _rebuild(self, changes: PrizeChanges) -> None:
        self.graph, self.weight, paid, history = _rebuild(self.graph, self.weight, changes)
        self.fixed_cost += paid
        self._rounds.append(history)

    def state(self) -> dict[str, Any]:
        left = {"graph": self.graph, "weight": self.weight, "fixed_cost": self.fixed_cost}
        return left | {"rounds": [*self._rounds]}

    def restore(self, state: dict[str, Any]) -> None:
        self.graph, self.weight = Graph(**state["graph"]), state["weight"]
        self.fixed_cost = state["fixed_cost"]
        self._rounds = [_Round(**each) for each in state["rounds"]]

    def postsolve(self, tree: Tree) -> Tree:
        """A tree of the original graph that costs at most `tree` and the fixed cost."""
        for each in reversed(self._rounds):
            tree = _undo(each, tree)
        return tree_on(self.original, self.original_weight, tree.nodes)

    def project(self, original_nodes: Mask) -> Mask:
        """The present nodes that hold one of these."""
        nodes = indices_of(original_nodes)
        for each in self._rounds:
            nodes = each.image[nodes]
            nodes = nodes[nodes != NONE]
        return np.bincount(nodes, minlength=len(self.weight)) > 0


@kernel
def _merge(graph: Graph, weight: Floats, changes: PrizeChanges) -> tuple[Indices, Floats, Floats]:
    """Each node's leader, and at each leader what its set costs in the tree, and out of it."""
    merged, if_in, if_out = new_sets(len(weight)), np.zeros(len(weight)), np.zeros(len(weight))
    contracted = indices_of(changes.contracted)
    for edge in contracted:
        union(merged, graph.ends[edge, 0], graph.ends[edge, 1])
    for node in range(len(weight)):
        merged[node] = leader = find(merged, node)
        if_in[leader] += max(-weight[node], 0.0)
        if_out[leader] += np.inf if changes.promoted[node] else max(weight[node], 0.0)
    for edge in contracted:
        if_in[merged[graph.ends[edge, 0]]] += graph.cost[edge]
    return merged, if_in, if_out


@kernel
def _remaining_edges(
    graph: Graph, weight: Floats, changes: PrizeChanges, merged: Indices, is_left: Mask
) -> tuple[Indices, Floats, Indices]:
    """Their ends, costs and sources, in order of cost."""
    passed, old_count = indices_of(changes.bypassed), len(graph.cost)
    through = np.empty(len(passed))
    for place, node in enumerate(passed):
        # Its prize is paid in any case, and given back by the new edge.
        arc = graph.first[node]
        through[place] = graph.arc_cost[arc] - weight[node] + graph.arc_cost[arc + 1]
    order, total = ascending(through), old_count + len(passed)
    ends, costs, source = np.empty((total, 2), np.int32), np.empty(total), np.empty(total, np.int32)
    count = edge = taken = 0
    for _ in range(total):
        if taken == len(order) or (edge < old_count and graph.cost[edge] <= through[order[taken]]):
            one, other = ends_of(graph, edge)
            costs[count], source[count], alive = graph.cost[edge], edge, not changes.deleted[edge]
            edge += 1
        else:
            row = order[taken]
            arc = graph.first[passed[row]]
            one, other = graph.head[arc], graph.head[arc + 1]
            costs[count], source[count], alive = through[row], old_count + row, True
            taken += 1
        one, other = merged[one], merged[other]
        ends[count, 0], ends[count, 1] = min(one, other), max(one, other)
        count += alive and one != other and is_left[one] and is_left[other]
    return ends[:count], costs[:count], source[:count]


@kernel
def _rebuild(
    graph: Graph, weight: Floats, changes: PrizeChanges
) -> tuple[Graph, Floats, float, _Round]:
    """Also returns the new weights, and what is paid in any case."""
    merged, if_in, if_out = _merge(graph, weight, changes)
    is_left, home = np.ones(len(weight), np.bool_), NONE
    for node in range(len(weight)):
        is_left[node] &= merged[node] == node and not changes.bypassed[node]
        is_left[merged[node]] &= not changes.removed[node]
        home = node if if_out[node] == np.inf else home
    ends, costs, source = _remaining_edges(graph, weight, changes, merged, is_left)

    component = merged if home == NONE else components(len(weight), ends)
    image, is_terminal = np.full(len(weight), NONE, np.int32), np.empty(len(weight), np.bool_)
    left, paid, node_count = np.empty(len(weight)), 0.0, 0
    for node in range(len(weight)):
        if is_left[node] and (home == NONE or component[node] == component[home]):
            image[node], left[node_count] = node_count, if_out[node] - if_in[node]
            is_terminal[node_count] = if_out[node] == np.inf
            paid += min(if_in[node], if_out[node])
            node_count += 1
        else:
            image[node] = image[merged[node]]
            paid += if_out[node]

    is_cheapest, count = first_of_parallels(len(weight), ends), 0
    for edge in range(len(costs)):
        if is_cheapest[edge] and image[ends[edge, 0]] != NONE:
            ends[count, 0], ends[count, 1] = image[ends[edge, 0]], image[ends[edge, 1]]
            costs[count], source[count] = costs[edge], source[edge]
            count += 1
    smaller = build_graph(ends[:count], costs[:count], is_terminal[:node_count])
    return smaller, left[:node_count], paid, _history(graph, changes, image, source[:count])


@kernel
def _history(graph: Graph, changes: PrizeChanges, image: Indices, source: Indices) -> _Round:
    edges, nodes = indices_of(changes.contracted), indices_of(changes.bypassed)
    contracted, bypassed = np.empty((len(edges), 2), np.int32), np.empty((len(nodes), 3), np.int32)
    for row, edge in enumerate(edges):
        contracted[row, 0], contracted[row, 1] = edge, graph.ends[edge, 0]
    for row, node in enumerate(nodes):
        bypassed[row, 0], arc = node, graph.first[node]
        bypassed[row, 1], bypassed[row, 2] = graph.edge[arc], graph.edge[arc + 1]
    return _Round(len(graph.cost), contracted, bypassed, image, source)


@kernel
def _undo(history: _Round, tree: Tree) -> Tree:
    nodes, edges = np.empty(len(history.image), np.bool_), np.zeros(history.edge_count, np.bool_)
    for node, image in enumerate(history.image):
        nodes[node] = image != NONE and tree.nodes[image]
    for pair in history.contracted:
        edges[pair[0]] = nodes[pair[1]]
    for edge in indices_of(tree.edges):
        row = history.source[edge] - len(edges)
        if row < 0:
            edges[history.source[edge]] = True
        else:
            nodes[history.bypassed[row, 0]] = True
            edges[history.bypassed[row, 1]] = edges[history.bypassed[row, 2]] = True
    return Tree(nodes, edges)
