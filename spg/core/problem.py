"""The Steiner problem in a graph, as it was given."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spg.core.arrays import Floats, Indices
from spg.core.errors import InputError

MAX_NODES = 2**31 - 2
MAX_EDGES = 2**29
MAX_COST = 1e290
"""Leaves room to add up all the edges of the largest graph."""


class GraphProblem:
    """Find the cheapest tree that joins the terminals of an undirected graph.

    Args:
        edges: A pair of nodes per edge. Nodes are whole numbers from 0, with gaps if need be,
            and a result names them by the same numbers. Loops and parallel edges are allowed.
        costs: A finite, non-negative cost per edge.
        terminals: The nodes to join. Repeats are ignored.
        name: What results and messages call the problem.
        fixed_cost: The cost of edges already taken out, which is added to the tree's.
        coordinates: For pictures: row k is the place of node k, or NaN if it has none.

    Raises:
        InputError: If an argument is not as described.

    >>> GraphProblem([(1, 2), (2, 3)], [4, 5], terminals=[1, 3], name="path")
    <GraphProblem 'path': 2 edges, 2 terminals>
    """

    def __init__(
        self,
        edges: ArrayLike,
        costs: ArrayLike,
        terminals: ArrayLike,
        *,
        name: str = "graph",
        fixed_cost: float = 0.0,
        coordinates: ArrayLike | None = None,
    ) -> None:
        pairs = _nodes(edges, "edges")
        if pairs.size and (pairs.ndim != 2 or pairs.shape[1] != 2):
            raise InputError(f"edges must be pairs of nodes, not of shape {pairs.shape}")
        if len(pairs) > MAX_EDGES:
            raise InputError(f"{len(pairs):,} edges are more than the limit of {MAX_EDGES:,}")
        if not (math.isfinite(fixed_cost) and 0 <= fixed_cost <= MAX_COST):
            raise InputError(f"the fixed cost must be finite and not negative, not {fixed_cost}")
        self.name = name
        self.edges: Indices = pairs.reshape(-1, 2)
        self.costs: Floats = _costs(costs, len(self.edges))
        self.terminals: Indices = np.unique(_nodes(terminals, "terminals"))
        self.fixed_cost = float(fixed_cost)
        self.coordinates = None if coordinates is None else _places(coordinates)
        for array in (self.edges, self.costs, self.terminals):
            array.flags.writeable = False  # Kernels trust what was checked here.

    def __repr__(self) -> str:
        sizes = f"{len(self.edges)} edges, {len(self.terminals)} terminals"
        return f"<GraphProblem {self.name!r}: {sizes}>"


def as_numbers(values: ArrayLike, what: str) -> NDArray[Any]:
    try:
        array = np.asarray(list(values) if isinstance(values, set | frozenset) else values)
        if array.dtype.kind not in "iufO":
            raise TypeError
        return array.astype(np.float64) if array.dtype.kind == "O" else array
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be an array of numbers") from None


def _nodes(values: ArrayLike, what: str) -> Indices:
    nodes = as_numbers(values, what)
    valid = (nodes >= 0) & (nodes <= np.int64(MAX_NODES)) & (nodes == np.floor(nodes))
    if not valid.all():
        raise InputError(
            f"{what} hold node {nodes[~valid][0]}; nodes are whole numbers from 0 to {MAX_NODES}"
        )
    return nodes.astype(np.int32, order="C")


def _places(values: ArrayLike) -> Floats:
    places = as_numbers(values, "coordinates").astype(np.float64)
    if places.ndim != 2:
        raise InputError(f"coordinates must be a row per node, not of shape {places.shape}")
    return places


def _costs(values: ArrayLike, edge_count: int) -> Floats:
    costs = as_numbers(values, "costs").astype(np.float64)
    if costs.shape != (edge_count,):
        raise InputError(f"{edge_count} edges need as many costs, not shape {costs.shape}")
    valid = (costs >= 0) & (costs <= MAX_COST)
    if not valid.all():
        edge = int(np.argmin(valid))
        raise InputError(f"edge {edge} has cost {costs[edge]}; costs are from 0 to {MAX_COST}")
    return costs
