"""Ways to solve a graph that are very fast when they suit it, and are given up when they do not."""

import math

import numpy as np

from spg.dynamic.subsets import MAX_TERMINALS, best_tree
from spg.graph.graph import Graph
from spg.graph.trees import steiner_tree_in
from spg.graph.voronoi import nearest_terminals
from spg.solver.concatenation import solve_by_components
from spg.solver.subproblem import Subproblem

# In a planar graph, the Voronoi regions have fewer than three borders each.
_BORDERS_OF_A_MAP = 3.2


def attempt(problem: Subproblem) -> bool:
    """Returns whether one of them took the problem to its end."""
    graph = problem.graph
    edges = len(graph.cost)
    if 2 * edges > problem.edges_when_attempted:
        return False
    problem.edges_when_attempted = edges
    if len(graph.terminals) <= MAX_TERMINALS and solve_by_subsets(problem, 20_000 * edges):
        return True
    return is_like_a_map(graph) and solve_by_components(problem, 100_000 * edges)


def solve_by_subsets(problem: Subproblem, work: int) -> bool:
    """Returns whether that much work was enough."""
    problem.run.phase = "enumerating"
    done, edges = best_tree(problem.graph, problem.cutoff, work, problem.stop)
    if done:
        problem.note_search()
        if edges is not None:
            used = np.zeros(len(problem.graph.cost), np.bool_)
            used[edges] = True
            problem.offer(steiner_tree_in(problem.graph, used))
        problem.raise_bound(math.inf)
    return done


def is_like_a_map(graph: Graph) -> bool:
    """Whether each terminal has only a few neighbours, so that full components stay small."""
    bases = np.sort(nearest_terminals(graph, 1).terminal[graph.ends, 0], axis=1)
    borders = np.unique(bases[bases[:, 0] != bases[:, 1]] @ [len(graph.is_terminal), 1])
    return len(borders) <= _BORDERS_OF_A_MAP * len(graph.terminals)
