"""Compiling every kernel ahead of its first use."""

import itertools
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

from spg.bounds.dual_ascent import dual_ascent
from spg.bounds.edge_count import fewest_edges
from spg.bounds.flow_bound import FlowBound
from spg.bounds.reduced_costs import arc_bounds, by_edge
from spg.branch_cut.relaxation import converged_bound
from spg.core.kinds import Problem
from spg.core.options import Options
from spg.core.points import METRICS, PointSet
from spg.core.presets import options_with
from spg.core.problem import GraphProblem
from spg.dynamic.components.listing import full_components
from spg.dynamic.dijkstra_steiner import dijkstra_steiner
from spg.dynamic.dreyfus_wagner import dreyfus_wagner
from spg.dynamic.root import centroid_terminal
from spg.formulations.directed_cut.formulation import DirectedCut
from spg.formulations.setting import setting_of
from spg.geometry.fst.packing import packed
from spg.geometry.fst.plane import full_trees
from spg.geometry.spanning import terminals_at
from spg.graph.symmetry import orbit
from spg.graph.trees import cost_of
from spg.heuristics.annealing import cooling
from spg.heuristics.construction import grow_tree
from spg.heuristics.local_search import improve
from spg.heuristics.weighting import weighting
from spg.lp.backends import lp_solver
from spg.routes.graphs import sorted_graph
from spg.routes.relaxations import relaxations
from spg.routes.reporter import Reporter
from spg.routes.solving import solve_any
from spg.runtime.clock import Clock
from spg.runtime.run import Run


def warm_up(jobs: int) -> None:
    """Solve small problems of every kind, on `jobs` processes."""
    exercises = [_graphs, _plane, after_reductions, _space, _related, _other_formulations]
    if jobs == 1:
        for exercise in exercises:
            exercise()
        return
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn")) as pool:
        for running in [pool.submit(exercise) for exercise in exercises]:
            running.result()


def after_reductions() -> None:
    """What a graph needs after its first reductions, in that order, with none of their kernels."""
    graph, run = sorted_graph(_awkward_graph())[0], Run(Options(), Clock())
    root, stop = int(graph.terminals[0]), run.stop
    tree = improve(graph, grow_tree(graph, graph.arc_cost, root), stop)
    cost = cost_of(graph, tree)
    dual = dual_ascent(graph, graph.arc_cost, root, 0, stop.flag)
    by_edge(graph, arc_bounds(graph, root, dual.bound, dual.reduced_costs))
    fewest_edges(graph, stop.flag)
    flows = FlowBound(graph, root, tree, stop)
    flows.advance(1)
    flows.dual()
    orbit(graph, graph.is_terminal.astype(np.int64), root, stop.flag)
    converged_bound(DirectedCut(graph, lambda _: None, setting_of(run)), cost, lp_solver(run), stop)
    dijkstra_steiner(graph, centroid_terminal(graph, tree), cost, 10**8, stop)
    next(cooling(graph, tree, 1, 100, run.random, stop))
    next(weighting(graph, 1, 100, run.random, stop))
    dreyfus_wagner(graph, stop.flag)
    full_components(graph, cost, 10**7, stop)


def _solve(problem: Problem, **options: Any) -> None:
    run = Run(options_with(**options), Clock())
    solve_any(problem, run, Reporter(run))


def _points(count: int, dimensions: int, metric: str) -> PointSet:
    return PointSet(np.random.default_rng(0).random((count, dimensions)), metric)


def _graphs() -> None:
    _solve(_awkward_graph(), method="directed-cut")


def _plane() -> None:
    for metric in METRICS:
        _solve(_points(60, 2, metric))
    terminals = terminals_at(np.random.default_rng(0).random((20, 2)), rectilinear=False)
    run = Run(Options(), Clock())
    packed(full_trees(terminals, run).hypergraph, terminals, run, work=10**6)
    _solve(_points(60, 2, "rectilinear"), pruning=False, method="msth")
    for preset in ("warme", "emanet-ozturan"):
        _solve(_points(60, 2, "rectilinear"), preset=preset)


def _space() -> None:
    _solve(_points(10, 3, "euclidean"))
    _solve(_points(4, 3, "rectilinear"))


def _related() -> None:
    plain = _awkward_graph()
    problem = GraphProblem(plain.edges, plain.costs, prizes=dict.fromkeys(range(11), 3))
    for options in ({}, {"reductions": "degree,root-distance"}):
        _solve(problem, **options)


def _other_formulations() -> None:
    _solve(_awkward_graph(), method="restricted-sst", time_limit=0.5)
    run = Run(Options(pruning=False), Clock())
    relaxations(_points(20, 2, "rectilinear"), run, Reporter(run))


def _awkward_graph() -> GraphProblem:
    """Two blocks that need branching: in each, any three terminals have a hub of their own."""
    edges, hubs = [], itertools.count(start=11)
    for terminals in (range(6), range(5, 11)):
        for triple, hub in zip(itertools.combinations(terminals, 3), hubs, strict=False):
            edges += [(hub, terminal) for terminal in triple]
    return GraphProblem(edges, [1] * len(edges), range(11))
