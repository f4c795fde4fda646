"""Compiling every kernel ahead of its first use."""

import itertools
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

from reductions.schedule import REDUCTIONS
from spg.core.clock import Clock
from spg.core.options import Options
from spg.core.problem import GraphProblem
from spg.solver.graph_solver import GraphSolver
from spg.solver.run import Run


def warm_up(jobs: int) -> None:
    """Solve a small problem with each reduction, and with none, on `jobs` processes."""
    choices = ["none", *(reduction.name for reduction in REDUCTIONS)]
    if jobs == 1:
        for choice in choices:
            _exercise(choice)
        return
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn")) as pool:
        list(pool.map(_exercise, choices))


def _exercise(reductions: str) -> None:
    solver = GraphSolver(_awkward_problem(), Run(Options(reductions=reductions), Clock()))
    if reductions in ("none", "split"):
        solver.solve()
    else:
        solver.reduce()


def _awkward_problem() -> GraphProblem:
    """Two blocks that need branching: in each, any three terminals have a hub of their own."""
    edges, hubs = [], itertools.count(start=11)
    for terminals in (range(6), range(5, 11)):
        for triple, hub in zip(itertools.combinations(terminals, 3), hubs, strict=False):
            edges += [(hub, terminal) for terminal in triple]
    return GraphProblem(edges, [1] * len(edges), range(11))
