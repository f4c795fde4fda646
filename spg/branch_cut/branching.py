"""The choice of a column to branch on."""

from collections.abc import Callable

import numpy as np

from spg.branch_cut.formulation import Formulation, Goal
from spg.core.arrays import Floats
from spg.core.errors import SolverError
from spg.lp.protocol import Domain
from spg.search import tree

Node = tree.Node[Domain]

WHOLE = 1e-6
"""A value this near to 0 or 1 counts as whole."""


def fractionality(values: Floats) -> Floats:
    distance = np.minimum(values, 1 - values)
    return np.where(distance > WHOLE, distance, 0.0)


def branch(
    node: Node, values: Floats, formulation: Formulation, goal: Goal, probe: Callable[[Node], float]
) -> list[Node]:
    """The node's children. `probe` is to bound a child by one LP."""
    fractions = fractionality(values) * node.decisions.undecided
    preferred = formulation.branching_scores(values) * (fractions > 0)
    for scores in (preferred, fractions):
        count = min(np.count_nonzero(scores), max(formulation.tactics.probes, 1))
        columns = np.argsort(-scores, kind="stable")[:count].tolist()
        if len(columns) > 1:
            return _strongest(node, columns, goal, probe)
        if columns:
            return _children(node, columns[0])
    # A whole point is a solution, not a proof: its safe bound may still fall short.
    if node.decisions.undecided.any():
        return _children(node, int(np.argmax((1 + values) * node.decisions.undecided)))
    if formulation.costs[node.decisions.must].sum() <= goal.cutoff:
        raise SolverError("the search reached a better solution, which was not taken up")
    return []


def _children(node: Node, column: int) -> list[Node]:
    """With the column at 1, and at 0."""
    must, may = node.decisions.must.copy(), node.decisions.may.copy()
    must[column], may[column] = True, False
    domains = node.decisions._replace(must=must), node.decisions._replace(may=may)
    return [node.half(domain) for domain in domains]


def _strongest(
    node: Node, columns: list[int], goal: Goal, probe: Callable[[Node], float]
) -> list[Node]:
    """Strong branching: the children whose lesser bound is the greatest."""
    best, best_bounds = _children(node, columns[0]), [node.bound, node.bound]
    for column in columns:
        children = _children(node, column)
        for child in children:
            bound = probe(child)
            if goal.finished:
                return best
            child.bound = max(child.bound, bound)
            if child.bound < best_bounds[0]:
                break
        bounds = sorted(child.bound for child in children)
        if bounds > best_bounds:
            best, best_bounds = children, bounds
        if best_bounds[0] > goal.cutoff:
            break
    return best
