"""Each program against brute force on small graphs, and against the directed cut on grids."""

import math
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

import spg
from spg.core.stop import Stop
from spg.dynamic.components.listing import full_components
from spg.dynamic.components.sets import _likely_cost, intern_draft, new_sets, slots_for
from spg.dynamic.dijkstra_steiner import dijkstra_steiner
from spg.dynamic.dreyfus_wagner import dreyfus_wagner
from spg.dynamic.root import centroid_terminal
from spg.graph.stack import push
from spg.graph.trees import cost_of, steiner_tree_in
from spg.runtime.kernel import kernel
from tests.oracle import is_steiner_tree, optimum_of
from tests.samples import graph_of, grid, problem_of, small_graphs


@cache
def solved_graphs():
    solved = [(graph, optimum_of(graph)) for graph in small_graphs(1200)]
    for seed in range(150):
        plain = grid(8, 6 + seed % 9, seed)
        costs = [plain.costs, plain.costs % 2 + 1, np.ones(len(plain.costs)), plain.costs / 7]
        problem = spg.GraphProblem(plain.edges, costs[seed % 4], plain.terminals)
        solved.append((graph_of(problem), spg.solve(problem, method="directed-cut").cost))
    return solved


def root_of(graph):
    return centroid_terminal(graph, np.zeros(len(graph.cost), np.bool_))


def assert_holds_optimum(graph, edges, best):
    tree = steiner_tree_in(graph, edges)
    assert is_steiner_tree(graph.ends[tree].tolist(), graph.terminals.tolist())
    assert math.isclose(cost_of(graph, tree), best, rel_tol=1e-12)


def test_dreyfus_wagner():
    for graph, best in solved_graphs():
        edges = np.bincount(graph.edge, dreyfus_wagner(graph, Stop().flag)) > 0
        assert_holds_optimum(graph, edges, best)


@pytest.mark.parametrize("slack", [1 + 1e-12, 2])
def test_dijkstra_steiner(slack):
    for graph, best in solved_graphs():
        done, edges = dijkstra_steiner(graph, root_of(graph), best * slack, 10**7, Stop())
        assert done
        assert_holds_optimum(graph, edges, best)


def test_dijkstra_steiner_from_every_root():
    for graph, best in solved_graphs()[-150::5]:
        for root in graph.terminals.tolist():
            _, edges = dijkstra_steiner(graph, root, 2 * best, 10**7, Stop())
            assert_holds_optimum(graph, edges, best)


def test_the_root_is_the_terminal_in_the_middle_of_the_incumbent():
    ring = [(node, (node + 1) % 18) for node in range(18)]
    graph = graph_of(spg.GraphProblem(ring, [1] * 18, range(0, 18, 2)))
    for gap in range(1, 18, 2):
        assert centroid_terminal(graph, (graph.ends != gap).all(axis=1)) == (gap + 9) % 18


def test_dijkstra_steiner_finds_nothing_under_the_optimum():
    for graph, best in solved_graphs()[::5]:
        assert dijkstra_steiner(graph, root_of(graph), best * 0.999, 10**7, Stop()) == (True, None)


@pytest.mark.parametrize("slack", [1 + 1e-12, 2])
def test_few_full_components_are_kept_and_they_hold_the_optimum(slack):
    kept = possible = 0
    for graph, best in solved_graphs():
        hypergraph, edges = full_components(graph, best * slack, 10**7, Stop())
        assert np.bincount(edges.owners, graph.cost[edges.members]) == pytest.approx(
            hypergraph.cost
        )
        assert spg.solve(problem_of(hypergraph)).cost == pytest.approx(best, rel=1e-9, abs=0)
        kept, possible = kept + len(hypergraph.cost), possible + 2 ** len(graph.terminals)
    assert kept < possible / 10


@pytest.mark.parametrize("work", [1, 100, 3000, 20_000])
def test_running_out_of_work_claims_nothing(work):
    graph = graph_of(grid(12, 25, seed=0))
    assert dijkstra_steiner(graph, root_of(graph), 1e6, work, Stop()) == (False, None)
    assert full_components(graph, 1e6, work, Stop()) is None


def test_the_order_in_which_lanes_run_changes_nothing():
    def backwards(work, lanes):
        return [work(lane) for lane in reversed(list(lanes))]

    for graph, best in solved_graphs()[-150::3]:
        one = full_components(graph, 2 * best, 10**7, Stop())
        other = full_components(graph, 2 * best, 10**7, Stop(), share_out=backwards)
        assert np.array_equal(one.edges.members, other.edges.members)
        assert np.array_equal(one.edges.first, other.edges.first)


@pytest.mark.parametrize("seed", range(6))
def test_a_hub_with_more_arcs_and_terminals_than_it_has_bits(seed):
    """It must join the last four terminals of a path, whose last three edges are dear."""
    count = 90
    path = np.random.default_rng(seed).permutation(count).tolist()
    edges = [*pairwise(path), *((count, node) for node in path)]
    costs = [10] * (count - 4) + [180] * 3 + [99] * count
    graph = graph_of(spg.GraphProblem(edges, costs, path))
    hypergraph, _ = full_components(graph, 10**4, 10**8, Stop())
    assert np.count_nonzero(np.diff(hypergraph.first) == 4) == count - 3
    assert spg.solve(problem_of(hypergraph)).cost == 10 * (count - 4) + 4 * 99


def test_a_hasty_listing_gives_up_sooner_or_is_the_same():
    same = given_up = 0
    for graph, best in solved_graphs()[-150::3]:
        for work in (10**4, 10**5, 10**6, 10**7):
            whole = full_components(graph, 2 * best, work, Stop())
            hasty = full_components(graph, 2 * best, work, Stop(), is_hasty=True)
            if hasty is None:
                given_up += whole is not None
            else:
                assert np.array_equal(hasty.edges.members, whole.edges.members)
                assert np.array_equal(hasty.hypergraph.cost, whole.hypergraph.cost)
                same += 1
    assert same > 50
    assert given_up > 5


@kernel
def guess_beside_a_triple(sets, size):
    for place in range(3):
        push(sets.draft, place)
    code = sets.table[intern_draft(sets, 5.0)]["code"]
    return _likely_cost(sets, size, code, 9.0)


@pytest.mark.parametrize(("size", "guess"), [(4, 5.0), (3, 9.0), (2, 9.0)])
def test_a_guess_reads_no_set_that_another_thread_may_be_writing(size, guess):
    sets = new_sets(3, 4)
    assert guess_beside_a_triple(sets._replace(slots=slots_for(sets, 4)), size) == guess
