import numpy as np
import pytest

import spg
from spg import GraphProblem
from spg.api import reduce_problem, solve_problem
from spg.core.errors import SolverError
from spg.core.options import Options
from spg.routes.check import check_tree
from spg.runtime.clock import Clock
from tests.oracle import assert_optimal, assert_valid, optimum
from tests.samples import grid, hypercube, small_problem


def test_the_search_branches_fixes_and_restarts():
    problem = hypercube(5, seed=1)
    best = spg.solve(problem, reductions="none", method="directed-cut", fixing=False)
    assert (best.stats.fixed, best.stats.restarts) == (0, 0)
    assert best.stats.search_nodes > 1
    assert best.stats.root_bound < best.cost

    fixed = spg.solve(problem, reductions="none", method="directed-cut", restarts=False)
    assert fixed.stats.fixed > 0
    assert fixed.stats.restarts == 0
    assert_optimal(problem, fixed, best.cost)

    problem = grid(20, 40, seed=1)
    restarted = spg.solve(problem, reductions="none", method="directed-cut")
    assert restarted.stats.restarts > 0
    assert_optimal(problem, restarted, spg.solve(problem).cost)


def test_blocks_are_searched_one_by_one():
    cube = hypercube(5)
    edges = np.concatenate([cube.edges, np.where(cube.edges, cube.edges + 40, 0)])
    terminals = [*cube.terminals, *cube.terminals[1:] + 40]
    problem = GraphProblem(edges, np.ones(len(edges)), terminals)
    result = spg.solve(problem, reductions="split", method="directed-cut")
    assert_optimal(problem, result, 40)
    assert result.stats.reduced.nodes == 64  # The cut node counts in both.


def test_a_free_edge_that_leads_nowhere_does_not_change_the_tree():
    for seed in (54, 118):
        problem = small_problem(seed)
        assert 0 in problem.costs
        best = optimum(problem.edges, problem.costs, problem.terminals)
        assert_optimal(problem, spg.solve(problem, reductions="none", method="directed-cut"), best)


@pytest.mark.parametrize("base", [10**10, 10**13, 2**48])
def test_large_whole_costs_are_exact(base):
    small = hypercube(4, seed=2)
    problem = GraphProblem(small.edges, small.costs % 3 + base, small.terminals)
    best = optimum(problem.edges, problem.costs, problem.terminals)
    assert_optimal(problem, spg.solve(problem, reductions="none", method="directed-cut"), best)


@pytest.mark.parametrize("scale", [1e-200, 1e-12, 1e25, 1e200])
def test_the_scale_of_the_costs_does_not_matter(scale):
    plain = hypercube(4, seed=3)
    result = spg.solve(GraphProblem(plain.edges, plain.costs * scale, plain.terminals))
    assert result.status == "optimal"
    assert result.cost / scale == pytest.approx(spg.solve(plain).cost, rel=1e-9)


@pytest.mark.parametrize(
    ("limit", "status"),
    [
        ({"time_limit": 0}, "time-limit"),
        ({"time_limit": 0.3}, "time-limit"),
        ({"memory_limit": 1}, "memory-limit"),
        ({"gap": 0.2}, "gap-limit"),
    ],
)
def test_a_limit_leaves_a_valid_tree_and_bound(limit, status):
    problem = hypercube(9, seed=0)
    result = spg.solve(problem, **limit)
    assert result.status == status
    assert_valid(problem, result)
    assert result.lower_bound <= 30_269  # Some tree costs that.
    assert result.gap <= limit.get("gap", 1)


def test_ctrl_c_leaves_a_valid_tree():
    def press_ctrl_c(progress):
        raise KeyboardInterrupt

    problem = hypercube(9, seed=0)
    result = solve_problem(problem, Options(), Clock(), press_ctrl_c)
    assert result.status == "interrupted"
    assert_valid(problem, result)


def test_the_tree_does_not_depend_on_the_threads():
    problem = grid(50, 400, seed=0)
    assert spg.solve(problem, threads=1).edges == spg.solve(problem, threads=3).edges


def test_terminals_that_are_cut_off_are_named():
    with pytest.raises(
        spg.InfeasibleError, match="terminals 1, 9 cannot be reached from terminal 4"
    ):
        spg.solve(GraphProblem([(1, 2), (4, 5)], [1, 1], [1, 4, 5, 9]))


def test_a_reduced_problem_has_the_same_optimum():
    for problem in [*map(small_problem, range(300)), hypercube(4, seed=1), grid(20, 40, seed=1)]:
        left = reduce_problem(problem, Options(), Clock()).problem
        assert spg.solve(left).cost == pytest.approx(spg.solve(problem).cost, rel=1e-9)


@pytest.mark.parametrize(
    ("edges", "fault"),
    [([], "empty"), ([0, 1, 2], "not a tree"), ([0], "misses"), ([2, 3], "leaf")],
)
def test_the_final_check_refuses(edges, fault):
    problem = GraphProblem([(0, 1), (1, 2), (0, 2), (2, 3)], [1, 1, 1, 1], [0, 2])
    with pytest.raises(SolverError, match=fault):
        check_tree(problem.edges[edges], problem.terminals)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scale", [5e-324, 1e-300, 1e60])
@pytest.mark.parametrize("method", ["auto", "directed-cut"])
def test_the_flow_relaxation_takes_costs_of_any_size(scale, method):
    cube = hypercube(5, seed=0)
    scaled = spg.GraphProblem(cube.edges, (cube.costs * 100_003 + 1) * scale, cube.terminals)
    options = {"method": method, "reductions": "flow-bound"}
    expected = (
        spg.solve(spg.GraphProblem(cube.edges, cube.costs * 100_003 + 1, cube.terminals)).cost
        * scale
    )
    assert spg.solve(scaled, **options).cost == pytest.approx(expected, rel=1e-9, abs=0)
