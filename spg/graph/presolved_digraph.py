"""A digraph as presolve has left it, with the history by which postsolve carries a tree back."""

from typing import Any, NamedTuple

import numpy as np

from spg.core.arrays import NONE, Indices, Mask
from spg.core.errors import SolverError
from spg.graph.arborescences import arborescence_in
from spg.graph.digraph import ROOT, Arcs, arcs_of, build_digraph, joined, only, reachable
from spg.graph.graph import Graph, indices_of
from spg.graph.rebuild import components


class ArcChanges(NamedTuple):
    """Changes that keep an optimal arborescence when they are all made at once."""

    deleted: Mask  # by arc
    contracted: Mask  # by arc: it is the way into its head, and is free or in the tree
    promoted: Mask  # by node: it is in the tree, and so becomes a terminal
    shortcuts: Indices  # pairs of arcs, one after the other, for which a new arc stands


def no_arc_changes(graph: Graph) -> ArcChanges:
    deleted, contracted = np.zeros((2, len(graph.head)), np.bool_)
    promoted = np.zeros_like(graph.is_terminal)
    return ArcChanges(deleted, contracted, promoted, np.zeros((0, 2), np.int32))


class _Round(NamedTuple):
    arc_count: int  # before it
    parts: Indices  # by new arc: its first and its last old arc, or NONE if it is missing
    contracted: Indices


class PresolvedDigraph:
    """The one place where changes to a digraph are applied and undone.

    Attributes:
        graph: What is left. Each node is on a way from the root to a terminal.
        fixed_cost: The cost of the contracted arcs.
        image: What the last change made of each node: its new number, or NONE.
        connected: False once the root cannot reach a terminal. The graph is then the root alone.
    """

    def __init__(self, original: Graph) -> None:
        self.original = self.graph = original
        self.fixed_cost, self.connected = 0.0, True
        self._rounds: list[_Round] = []
        self._rebuild(no_arc_changes(original))

    def apply(self, changes: ArcChanges) -> bool:
        """Returns whether there was anything to change."""
        graph = self.graph
        touched = (changes.deleted | changes.contracted) & (graph.arc_cost < np.inf)
        if not (touched.any() or (changes.promoted & ~graph.is_terminal).any()):
            return False
        self._rebuild(changes)
        return True

    def _rebuild(self, changes: ArcChanges) -> None:
        graph, count = self.graph, len(self.graph.is_terminal)
        old, contracted = arcs_of(graph), indices_of(changes.contracted)
        fixed = old.select(contracted)
        merged = components(count, np.column_stack((fixed.tails, fixed.heads)))
        is_terminal = np.zeros(count, np.bool_)
        is_terminal[merged[graph.is_terminal | changes.promoted]] = True
        is_terminal[merged[fixed.heads[fixed.costs > 0]]] = True

        entered = np.bincount(fixed.heads, minlength=count)
        kept = indices_of(~changes.deleted & (old.costs < np.inf))
        first, last = old.select(changes.shortcuts[:, 0]), old.select(changes.shortcuts[:, 1])
        arcs = joined(old.select(kept), Arcs(first.tails, last.heads, first.costs + last.costs))
        parts = np.concatenate((np.column_stack((kept, kept)), changes.shortcuts))
        is_open = entered[arcs.heads] == 0
        tails, heads = merged[arcs.tails], merged[arcs.heads]
        is_open &= heads != ROOT

        is_useful = reachable(tails[is_open], heads[is_open], only(ROOT, count))
        self.connected = bool(is_useful[is_terminal].all() and entered.max() <= 1)
        is_useful &= reachable(heads[is_open], tails[is_open], is_terminal) & self.connected
        is_useful[ROOT] = True
        is_open &= is_useful[tails] & is_useful[heads]
        number = np.where(is_useful, np.cumsum(is_useful) - 1, NONE).astype(np.int32)
        left = Arcs(number[tails], number[heads], arcs.costs).select(is_open)
        self.graph, source = build_digraph(left, is_terminal[is_useful])
        self.fixed_cost += float(fixed.costs.sum())
        self.image = number[merged]
        parts = np.append(parts[is_open], [[NONE, NONE]], axis=0).astype(np.int32)[source]
        self._rounds.append(_Round(len(old.costs), parts, contracted))

    def state(self) -> dict[str, Any]:
        return {"graph": self.graph, "fixed_cost": self.fixed_cost, "rounds": [*self._rounds]}

    def restore(self, state: dict[str, Any]) -> None:
        self.graph, self.fixed_cost = Graph(**state["graph"]), state["fixed_cost"]
        self._rounds = [_Round(**each) for each in state["rounds"]]

    def postsolve(self, tree: Mask) -> Mask:
        """A tree of the original digraph that costs at most `tree` and the contracted arcs."""
        arcs = indices_of(tree)
        for each in reversed(self._rounds):
            tree = np.zeros(each.arc_count, np.bool_)
            tree[each.parts[arcs]] = tree[each.contracted] = True
            arcs = indices_of(tree)
        if (original := arborescence_in(self.original, tree)) is None:
            raise SolverError("postsolve lost the way to a terminal")
        return original

    def project(self, original_arcs: Mask) -> Mask:
        """The present arcs that consist of these original arcs alone."""
        for each in self._rounds:
            inside = np.append(original_arcs, False)
            original_arcs = inside[each.parts[:, 0]] & inside[each.parts[:, 1]]
        return original_arcs
