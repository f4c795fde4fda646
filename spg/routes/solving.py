"""The way to a proven tree, for each kind of problem."""

import numpy as np

from reductions.presolve import select
from spg.core.arrays import Indices
from spg.core.errors import InfeasibleError, InputError, NotApplicableError
from spg.core.kinds import Problem
from spg.core.problem import GraphProblem
from spg.core.result import Result
from spg.core.stats import ReductionStats
from spg.core.variant import NOTHING_MORE
from spg.lp.backends import lp_solver
from spg.routes.graphs import solve_graph
from spg.routes.kinds import require_euclidean_points, takes_grid
from spg.routes.reporter import Reporter
from spg.runtime.clock import startup
from spg.runtime.run import Run
from spg.solver.schedule import schedule_of


def solve_any(problem: Problem, run: Run, reporter: Reporter) -> Result:
    options, schedule = run.options, schedule_of(run.options)
    tests = select(options.reductions, options.without)
    if options.lp != "highs":  # What is missing is named now, even if no LP should be needed.
        lp_solver(run)
    if not (schedule.graph or schedule.hypergraph):
        require_euclidean_points(problem)
    elif not schedule.graph and (isinstance(problem, GraphProblem) or takes_grid(problem)):
        raise NotApplicableError(
            f"preset {options.preset} needs points in the plane, or their full Steiner trees"
        )
    if isinstance(problem, GraphProblem):
        if problem.geodata and problem.geodata.cut_off:
            raise InfeasibleError(problem.geodata.cut_off)
        leaves = _leaves(problem, run)
        # Two terminals are the ends of a path anyway.
        if problem.variant or (len(leaves) and len(problem.terminals) > 2):
            with startup:  # A plain graph does not wait for these imports.
                from spg.routes.related import solve_related
            return solve_related(problem, leaves, run, reporter)
    # A checkpoint may have brought its own.
    run.stats.reductions = run.stats.reductions or [ReductionStats(test.name) for test in tests]
    if isinstance(problem, GraphProblem):
        return solve_graph(problem, run, reporter)
    with startup:  # A graph does not wait for these imports.
        from spg.routes.geometric import solve_geometric
    return solve_geometric(problem, run, reporter)


def _leaves(problem: GraphProblem, run: Run) -> Indices:
    variant = problem.variant or NOTHING_MORE
    if not run.options.leaves:
        return problem.terminals[:0]
    if run.options.leaves == "all":
        return np.setdiff1d(problem.terminals, variant.roots)
    leaves = problem.nodes_of(run.options.leaves, "leaf")
    if len(roots := np.intersect1d(leaves, variant.roots)):
        raise InputError(f"{problem.labels_of(roots)[0]!r} is a root, and so cannot be a leaf")
    wanted = np.concatenate((problem.terminals, variant.all_prizes.nodes, *variant.groups))
    if len(strays := np.setdiff1d(leaves, wanted)):
        others = ", nor has it a prize or a group" if problem.variant else ""
        raise InputError(
            f"leaf {problem.labels_of(strays)[0]!r} is not among the terminals{others}"
        )
    return leaves
