import numpy as np

import spg
from spg.core.options import Options
from spg.routes.reporter import Reporter
from spg.routes.solving import solve_any
from spg.runtime.clock import Clock
from spg.runtime.run import Run
from tests.samples import grid, hypercube


def test_the_method_is_the_engine_that_did_the_work():
    stats = spg.solve(hypercube(7)).stats
    assert (stats.method, stats.lp_solves) == ("flow-branching", 0)
    assert stats.method in [engine.name for engine in stats.engines]


def test_no_engine_is_named_if_the_reductions_left_nothing():
    for method in ("auto", "restricted-sst"):
        stats = spg.solve(grid(9, 12, seed=0), method=method, without="flow-bound").stats
        assert (stats.method, stats.engines, stats.reduced.edges) == (method, [], 0)


def test_progress_is_that_of_all_blocks(monkeypatch):
    monkeypatch.setattr("spg.solver.decomposition._EDGES_WORTH_A_THREAD", 0)
    cube, shifts = hypercube(4), [0, 15, 30]  # Each shares a terminal with the next.
    edges = np.vstack([cube.edges + shift for shift in shifts])
    terminals = np.unique([cube.terminals + shift for shift in shifts])
    run = Run(Options(method="directed-cut", reductions="split", threads=1), Clock())
    reporter, seen = Reporter(run), []
    monkeypatch.setattr(Run, "charge", lambda *_: seen.append(reporter.progress()))
    result = solve_any(spg.GraphProblem(edges, np.ones(len(edges)), terminals), run, reporter)
    sizes, nodes = [each.size.edges for each in seen], [each.search_nodes for each in seen]
    assert sizes[0] > 2 * len(cube.edges)
    assert (sizes, nodes) == (sorted(sizes, reverse=True), sorted(nodes))
    assert nodes[-1] == result.stats.search_nodes >= 3
