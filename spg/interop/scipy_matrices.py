"""From a sparse adjacency matrix to a problem."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spg.core.arrays import Floats, Indices
from spg.core.errors import InputError
from spg.core.problem import MAX_COST, MAX_NODES, GraphProblem


def from_scipy(matrix: Any, terminals: ArrayLike) -> GraphProblem:
    """The problem of joining some nodes of a graph that is given as a SciPy sparse matrix.

    Args:
        matrix: Each stored entry is an edge between its row and its column, and a stored zero is a
            free edge. One triangle is enough; where both are stored they must agree.
        terminals: The rows to join, from 0.

    Raises:
        InputError: If an argument is not as described, or a cost is negative or not finite.

    >>> from scipy.sparse import csr_array
    >>> from_scipy(csr_array([[0, 4, 0], [4, 0, 5], [0, 5, 0]]), [0, 2])
    <GraphProblem 'graph': 2 edges, 2 terminals>
    """
    ends, costs = _entries(matrix)
    valid = (costs >= 0) & (costs <= MAX_COST)
    if not valid.all():
        entry = np.argmin(valid)
        raise InputError(
            f"edge {tuple(ends[entry].tolist())} has cost {costs[entry]}; "
            f"costs are from 0 to {MAX_COST}"
        )
    problem = GraphProblem(*_one_triangle(ends, costs), terminals)
    if len(strays := problem.terminals[problem.terminals >= matrix.shape[0]]):
        raise InputError(f"terminal {strays[0]} is not in the graph of {matrix.shape[0]} nodes")
    return problem


def _entries(matrix: Any) -> tuple[Indices, Floats]:
    from scipy import sparse

    if not sparse.issparse(matrix):
        raise InputError(
            f"expected a SciPy sparse matrix, not a {type(matrix).__name__}; "
            "scipy.sparse.csr_array(array) makes one, in which a zero is no edge"
        )
    if matrix.ndim != 2 or not matrix.shape[0] == matrix.shape[1] <= MAX_NODES:
        raise InputError(f"the matrix must be square, up to {MAX_NODES} rows, not {matrix.shape}")
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"the matrix must hold real numbers, not {matrix.dtype}")
    if matrix.format == "bsr" and not matrix.data.all():
        raise InputError("zeros in a BSR matrix may be padding or free edges; convert it to CSR")
    stored = matrix.tocoo(copy=True)
    # Repeated entries add up, as everywhere in SciPy, and must not overflow a small type.
    stored = sparse.coo_array((stored.data.astype(np.float64), stored.coords), matrix.shape)
    stored.sum_duplicates()
    return np.column_stack(stored.coords).astype(np.int32), stored.data


def _one_triangle(ends: Indices, costs: Floats) -> tuple[Indices, Floats]:
    pairs = np.sort(ends, axis=1)
    keys = pairs[:, 0].astype(np.int64) << 31 | pairs[:, 1]
    _, first, edge = np.unique(keys, return_index=True, return_inverse=True)
    if len(unequal := np.flatnonzero(costs != costs[first[edge]])):
        entry = unequal[0]
        row, column = ends[entry]
        raise InputError(
            f"the matrix is not symmetric: entry ({column}, {row}) is {costs[first[edge[entry]]]}, "
            f"but ({row}, {column}) is {costs[entry]}"
        )
    return pairs[first], costs[first]
