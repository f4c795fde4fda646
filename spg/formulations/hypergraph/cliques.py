"""Of hyperedges that exclude each other in pairs, a tree holds one at most."""

from typing import NamedTuple

import numpy as np

from spg.branch_cut.formulation import VIOLATION
from spg.core.arrays import Floats, Indices, Mask
from spg.core.kernel import kernel, subkernel
from spg.graph.family import Family, Incidence, members_of
from spg.graph.stack import Stack, clear, contents, height, new_stack, push
from spg.lp.rows import Rows, end_row, has_room, new_writer, put, written

_LARGEST = 40


class _Marks(NamedTuple):
    shared: Indices  # by hyperedge: 2 or more if it is excluded
    touched: Stack


@subkernel
def _mark_excluded(incidence: Incidence, listed: Family, marks: _Marks, edge: int) -> None:
    for other in contents(marks.touched):
        marks.shared[other] = 0
    clear(marks.touched)
    for other in members_of(listed, edge):
        _mark(marks, other, 2)
    for node in members_of(incidence.nodes, edge):
        for other in members_of(incidence.edges, node):
            _mark(marks, other, 1)
    marks.shared[edge] = 0


@subkernel
def _mark(marks: _Marks, edge: int, weight: int) -> None:
    if marks.shared[edge] == 0:
        push(marks.touched, edge)
    marks.shared[edge] += weight


@subkernel
def _keep_excluded(marks: _Marks, pool: Indices, candidates: Stack, values: Floats) -> int:
    """Keep the marked hyperedges of the pool as the candidates. Returns that of greatest value."""
    clear(candidates)
    best = 0
    for edge in pool:
        if marks.shared[edge] >= 2:
            best = edge if height(candidates) == 0 or values[edge] > values[best] else best
            push(candidates, edge)
    return best


@kernel
def violated_cliques(incidence: Incidence, listed: Family, values: Floats, stop: Mask) -> Rows:
    """Grown greedily. Hyperedges exclude each other if they share two nodes, or are listed."""
    count = len(values)
    marks = _Marks(np.zeros(count, np.int32), new_stack(count))
    candidates, clique = new_stack(count), new_stack(_LARGEST)
    writer, covered = new_writer(count, 10 * count), np.zeros(count, np.bool_)
    for seed in range(count):
        if covered[seed] or values[seed] < VIOLATION or stop[0]:
            continue
        clear(clique)
        edge, total = seed, 0.0
        while height(clique) < _LARGEST and (values[edge] > 0 or total > 1 + VIOLATION):
            push(clique, edge)
            total += values[edge]
            _mark_excluded(incidence, listed, marks, edge)
            pool = contents(marks.touched) if edge == seed else contents(candidates)
            edge = _keep_excluded(marks, pool, candidates, values)
            if height(candidates) == 0:
                break
        if total > 1 + VIOLATION and has_room(writer, height(clique)):
            for edge in contents(clique):
                put(writer, edge, -1)
                covered[edge] = True
            end_row(writer, -1, False)
    return written(writer)
