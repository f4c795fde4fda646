"""From a problem as it was given to a checked result."""

import math

import numpy as np

from spg.core.arrays import Indices
from spg.core.errors import InfeasibleError
from spg.core.problem import GraphProblem
from spg.core.result import ReducedProblem, Result
from spg.graph.graph import Graph, compact_graph
from spg.graph.rebuild import components
from spg.solver.check import check_tree
from spg.solver.loop import presolve, solve_presolved
from spg.solver.run import Run
from spg.solver.scoreboard import Scoreboard
from spg.solver.subproblem import Subproblem

_TERMINALS_NAMED = 10


def solve_graph(problem: GraphProblem, run: Run, board: Scoreboard) -> Result:
    graph, input_edges = sorted_graph(problem)
    run.size = graph.size
    whole = Subproblem(graph, run)
    board.set_units(offset=problem.fixed_cost)
    board.follow(whole)
    presolve(whole)
    solve_presolved(whole)

    tree = np.sort(input_edges[whole.tree])
    check_tree(problem.edges[tree], problem.terminals)
    cost = math.fsum([problem.fixed_cost, *problem.costs[tree].tolist()])
    edges = [(one, other) for one, other in problem.edges[tree].tolist()]
    return board.result(problem.name, cost, edges, whole)


def reduce_graph(problem: GraphProblem, run: Run) -> ReducedProblem:
    whole = Subproblem(sorted_graph(problem)[0], run, keep_optimum=True)
    presolve(whole)
    graph = whole.graph
    fixed = problem.fixed_cost + (whole.upper if whole.solved else whole.fixed_cost)
    kept = slice(0 if whole.solved else None)
    ends, terminals = graph.ends[kept] + 1, graph.terminals[kept] + 1
    left = GraphProblem(ends, graph.cost[kept], terminals, name=problem.name, fixed_cost=fixed)
    sizes = whole.shrinking.original.size, whole.size_left
    times = run.clock.seconds, run.clock.startup_seconds
    return ReducedProblem(left, *sizes, run.stats.reductions, *times)


def sorted_graph(problem: GraphProblem) -> tuple[Graph, Indices]:
    """The graph, and for each of its edges the input's. Raises if the terminals are cut apart."""
    by_cost = np.argsort(problem.costs, kind="stable").astype(np.int32)
    graph, labels = compact_graph(problem.edges[by_cost], problem.costs[by_cost], problem.terminals)
    require_connected(graph, labels)
    return graph, by_cost


def require_connected(graph: Graph, labels: Indices | None = None) -> None:
    """The error names terminals by their labels, or else by their numbers from 1."""
    component = components(len(graph.is_terminal), graph.ends)[graph.terminals]
    if len(component) == 0 or (component == component[0]).all():
        return
    numbers = graph.terminals + 1 if labels is None else labels[graph.terminals]
    with_most = component == np.bincount(component).argmax()
    cut_off = numbers[~with_most].tolist()
    names = ", ".join(map(str, cut_off[:_TERMINALS_NAMED]))
    if len(cut_off) > _TERMINALS_NAMED:
        names += f" and {len(cut_off) - _TERMINALS_NAMED} more"
    subject = f"terminal {names}" if len(cut_off) == 1 else f"terminals {names}"
    reference = numbers[with_most][0]
    raise InfeasibleError(f"{subject} cannot be reached from terminal {reference}")
