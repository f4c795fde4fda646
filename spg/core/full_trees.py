"""Full Steiner trees, and the hypergraph that they make of their terminals."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spg.core.arrays import Floats, Indices, Mask


class Hypergraph(NamedTuple):
    """Nodes count from 0. A hyperedge has two or more, all different."""

    node_count: int
    first: Indices  # by hyperedge: its nodes are members[first[edge] : first[edge + 1]]
    members: Indices
    cost: Floats  # by hyperedge

    def select(self, wanted: Mask) -> "Hypergraph":
        first, members = select_runs(self.first, self.members, wanted)
        return Hypergraph(self.node_count, first, members, self.cost[wanted])


class FullTrees(NamedTuple):
    """Trees in which the terminals are the leaves, each a hyperedge that costs its length."""

    hypergraph: Hypergraph
    points: Floats  # the terminals, then Steiner points, each of one tree at most
    first_edge: Indices  # by tree: its edges are edges[first_edge[tree] : first_edge[tree + 1]]
    edges: Indices  # pairs of points; a rectilinear one may turn a corner

    def select(self, wanted: Mask) -> "FullTrees":
        first_edge, edges = select_runs(self.first_edge, self.edges, wanted)
        return FullTrees(self.hypergraph.select(wanted), self.points, first_edge, edges)


class Pruning(NamedTuple):
    """What is known of the hyperedges. Some minimal tree agrees with all of it at once."""

    needed: Mask
    never: Mask
    incompatible: Indices  # pairs of hyperedges, other than those that share two nodes

    def select(self, wanted: Mask) -> "Pruning":
        pairs = self.incompatible[wanted[self.incompatible].all(axis=1)]
        number = np.cumsum(wanted, dtype=np.int32) - 1
        return Pruning(self.needed[wanted], self.never[wanted], number[pairs])

    @staticmethod
    def unknown(count: int) -> "Pruning":
        return Pruning(np.zeros(count, bool), np.zeros(count, bool), np.zeros((0, 2), np.int32))


@dataclass(frozen=True)
class FstProblem:
    """Find the cheapest tree that is made of given full Steiner trees, as from an FST file.

    With no metric it is a plain hypergraph, and `trees` has no points or edges.
    """

    name: str
    metric: str | None
    trees: FullTrees
    pruning: Pruning


def select_runs(first: Indices, items: Indices, wanted: Mask) -> tuple[Indices, Indices]:
    sizes = np.diff(first)
    new_first = np.concatenate(([0], np.cumsum(sizes[wanted]))).astype(np.int32)
    return new_first, items[np.repeat(wanted, sizes)]
