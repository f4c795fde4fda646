"""What a graph's costs are like."""

import numpy as np

from spg.graph.graph import Graph
from spg.graph.voronoi import nearest_terminals

_EXACT_TOTAL = 2**46  # Under this, no sum over a few walks is rounded.
_MANY_TIES = 0.2  # Chips have over 0.6, grids with random costs under 0.1, and streets none.


def rounding_of(graph: Graph) -> float:
    """The relative error of a sum of costs over a few walks. It is 0 if they are exact."""
    is_exact = graph.cost.sum() < _EXACT_TOTAL and (graph.cost == np.floor(graph.cost)).all()
    return 0.0 if is_exact else 1e-12


def has_tied_paths(graph: Graph) -> bool:
    """Whether shortest paths often tie, as on a chip's grid. The extended tests then gain slowly.

    It counts the edges that a forest of shortest paths to the terminals lacks, but could have had.
    """
    ends = nearest_terminals(graph, 1).distance[graph.ends, 0]
    on_paths = np.count_nonzero(ends.min(axis=1) + graph.cost <= ends.max(axis=1) * (1 + 1e-12))
    forest = len(graph.is_terminal) - len(graph.terminals)
    return bool(on_paths - forest > _MANY_TIES * (len(graph.cost) - forest))
