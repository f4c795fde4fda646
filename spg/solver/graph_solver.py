"""From a problem as it was given to a checked result."""

import math

import numpy as np

from spg.core.arrays import Indices
from spg.core.errors import InfeasibleError, SolverError
from spg.core.problem import GraphProblem
from spg.core.result import Progress, ReducedProblem, Result, Status, plain_number, relative_gap
from spg.graph.graph import Graph, compact_graph
from spg.graph.rebuild import components
from spg.solver.check import check_tree
from spg.solver.loop import presolve, solve_presolved
from spg.solver.run import Run
from spg.solver.subproblem import Subproblem

_TERMINALS_NAMED = 10


class GraphSolver:
    """One thread solves or reduces, while another may ask for the progress."""

    def __init__(self, problem: GraphProblem, run: Run) -> None:
        self._problem, self._run = problem, run
        self._cost, self._bound = math.inf, problem.fixed_cost
        self._improvements: list[tuple[float, float]] = []

    def progress(self) -> Progress:
        run = self._run
        bounds = plain_number(self._cost), plain_number(self._bound)
        return Progress(run.phase, run.size, *bounds, run.stats.search_nodes, run.clock.seconds)

    def solve(self) -> Result:
        whole, input_edges = self._begin(keep_optimum=False)
        whole.on_change = lambda: self._note(whole)
        self._note(whole)
        presolve(whole)
        solve_presolved(whole)
        return self._result(whole, np.sort(input_edges[whole.tree]))

    def reduce(self) -> ReducedProblem:
        whole, _ = self._begin(keep_optimum=True)
        presolve(whole)
        graph, name, run = whole.graph, self._problem.name, self._run
        if whole.solved:
            left = GraphProblem([], [], [], name=name, fixed_cost=self._total(whole.upper))
        else:
            fixed = self._total(whole.shrinking.fixed_cost)
            nodes = graph.ends + 1, graph.terminals + 1
            left = GraphProblem(nodes[0], graph.cost, nodes[1], name=name, fixed_cost=fixed)
        sizes = whole.shrinking.original.size, whole.size_left
        times = run.clock.seconds, run.clock.startup_seconds
        return ReducedProblem(left, *sizes, run.stats.reductions, *times)

    def _begin(self, keep_optimum: bool) -> tuple[Subproblem, Indices]:
        """The problem with a first tree, and for each of its edges the input's."""
        problem = self._problem
        by_cost = np.argsort(problem.costs, kind="stable").astype(np.int32)
        graph, labels = compact_graph(
            problem.edges[by_cost], problem.costs[by_cost], problem.terminals
        )
        self._run.size = graph.size
        _require_connected(graph, labels)
        return Subproblem(graph, self._run, keep_optimum=keep_optimum), by_cost

    def _total(self, cost: float) -> float:
        return self._problem.fixed_cost + cost

    def _note(self, whole: Subproblem) -> None:
        if self._total(whole.upper) < self._cost:
            self._cost = self._total(whole.upper)
            self._improvements.append((self._run.clock.seconds, plain_number(self._cost)))
        bound = whole.upper if whole.solved else whole.precision.certain(whole.lower, whole.upper)
        self._bound = self._total(bound)
        if not whole.solved and relative_gap(self._cost, self._bound) <= self._run.options.gap > 0:
            self._run.stop.request(Status.GAP_LIMIT)

    def _result(self, whole: Subproblem, edges: Indices) -> Result:
        problem, run = self._problem, self._run
        check_tree(problem, edges)
        cost = math.fsum([problem.fixed_cost, *problem.costs[edges].tolist()])
        if not math.isclose(cost, self._cost, rel_tol=1e-10):
            raise SolverError(f"the tree costs {cost}, not {self._cost} as the search believed")
        status = Status.OPTIMAL if whole.solved else run.stop.reason
        if status is None:
            raise SolverError("the search ended with neither a proof nor a reason to stop")
        bound = cost if whole.solved else min(self._bound, cost)
        at_root = bound if whole.root_bound is None else self._total(whole.root_bound)
        run.stats.root_bound = plain_number(min(at_root, bound))
        if run.stats.lp_solves == 0:
            run.stats.reduced = whole.size_left
        return Result(
            name=problem.name,
            status=status,
            cost=plain_number(cost),
            lower_bound=plain_number(bound),
            edges=[(one, other) for one, other in problem.edges[edges].tolist()],
            seconds=run.clock.seconds,
            startup_seconds=run.clock.startup_seconds,
            stats=run.stats,
            improvements=self._improvements,
        )


def _require_connected(graph: Graph, labels: Indices) -> None:
    component = components(len(labels), graph.ends)[graph.terminals]
    if len(component) == 0 or (component == component[0]).all():
        return
    with_most = component == np.bincount(component).argmax()
    cut_off = labels[graph.terminals[~with_most]].tolist()
    names = ", ".join(map(str, cut_off[:_TERMINALS_NAMED]))
    if len(cut_off) > _TERMINALS_NAMED:
        names += f" and {len(cut_off) - _TERMINALS_NAMED} more"
    subject = f"terminal {names}" if len(cut_off) == 1 else f"terminals {names}"
    reference = labels[graph.terminals[with_most][0]]
    raise InfeasibleError(f"{subject} cannot be reached from terminal {reference}")
