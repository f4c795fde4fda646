"""What a graph's costs are like."""

import numpy as np

from spg.graph.graph import Graph

_EXACT_TOTAL = 2**46  # Under this, no sum over a few walks is rounded.


def rounding_of(graph: Graph) -> float:
    """The relative error of a sum of costs over a few walks. It is 0 if they are exact."""
    is_exact = graph.cost.sum() < _EXACT_TOTAL and (graph.cost == np.floor(graph.cost)).all()
    return 0.0 if is_exact else 1e-12


def distinct_costs(graph: Graph) -> int:
    return int(np.count_nonzero(np.diff(graph.cost, prepend=-1)))
