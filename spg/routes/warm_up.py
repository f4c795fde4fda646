"""Compiling every kernel ahead of its first use."""

import itertools
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from spg.core.clock import Clock
from spg.core.kinds import Problem
from spg.core.options import Options
from spg.core.points import PointSet
from spg.core.problem import GraphProblem
from spg.routes.relaxations import relaxations
from spg.routes.solving import solve_any
from spg.solver.run import Run
from spg.solver.scoreboard import Scoreboard


def warm_up(jobs: int) -> None:
    """Solve small problems of every kind, on `jobs` processes."""
    graph, points = _awkward_graph(), np.random.default_rng(0).random((60, 2))
    exercises: list[tuple[Problem, Options]] = [
        (graph, Options()),
        (PointSet(points, "euclidean"), Options()),
        (PointSet(points, "rectilinear"), Options(pruning=False)),
        (PointSet(points.reshape(-1, 3)[:10], "euclidean"), Options()),
        (graph, Options(method="restricted-sst", time_limit=0.5)),
        (graph, Options(method="msth", reductions="split")),
    ]
    if jobs == 1:
        for exercise in exercises:
            _exercise(*exercise)
        return
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn")) as pool:
        list(pool.map(_exercise, *zip(*exercises, strict=True)))


def _exercise(problem: Problem, options: Options) -> None:
    run = Run(options, Clock())
    solve_any(problem, run, Scoreboard(run))
    if options.pruning and isinstance(problem, PointSet) and problem.points.shape[1] == 2:
        relaxations(problem, run, Scoreboard(run))


def _awkward_graph() -> GraphProblem:
    """Two blocks that need branching: in each, any three terminals have a hub of their own."""
    edges, hubs = [], itertools.count(start=11)
    for terminals in (range(6), range(5, 11)):
        for triple, hub in zip(itertools.combinations(terminals, 3), hubs, strict=False):
            edges += [(hub, terminal) for terminal in triple]
    return GraphProblem(edges, [1] * len(edges), range(11))
