"""`auto` solves graphs as small as these by its table, so the search is called directly."""

import itertools
import random

import numpy as np
import pytest

from reductions.reduction import Tier
from spg import GraphProblem
from spg.engines import flow_branching
from spg.engines.branch_and_cut import DirectedCut
from spg.engines.flow_branching import FlowBranching, Parameters
from spg.engines.full_components import FullComponents
from spg.graph.digraph import only
from spg.solver import schedule
from spg.solver.loop import Schedule, Stage
from spg.solver.turns import Turn
from tests.engines.solving import algorithms_of, assert_proven, solved
from tests.oracle import optimum_of
from tests.samples import graph_of, grid, hypercube, small_graphs


def by_flows(**parameters):
    turn = Turn(FlowBranching, Parameters(**parameters))
    return Schedule((Stage(None, (turn,), split=False),))


@pytest.mark.parametrize("fixing", [True, False])
@pytest.mark.parametrize(
    "parameters",
    [{}, {"blocks_kept": 0, "least_kept": 1, "nodes_under_way": 1}],
    ids=["best first", "few keep their flows"],
)
def test_agrees_with_brute_force(fixing, parameters, seeds):
    branched = 0
    for graph in small_graphs(len(seeds(200))):
        instance = solved(graph, by_flows(**parameters), fixing=fixing, without="split")
        assert_proven(instance, graph, optimum_of(graph))
        branched += instance.run.stats.search_nodes > 1
    assert branched >= 5


def gadgets(seed):
    """Set covers that share their hubs, and fall apart once those are in the tree or out."""
    r = random.Random(seed)
    edges, terminals, number = [(0, hub) for hub in (1, 2, 3)], [0], itertools.count(4)
    for _ in range(3):
        sets, elements = ([next(number) for _ in range(3)] for _ in range(2))
        edges += [(one, hub) for one in sets for hub in r.sample([1, 2, 3], 2)]
        edges += [(one, e) for k, one in enumerate(sets) for e in elements if e != elements[k]]
        terminals += elements
    return graph_of(GraphProblem(edges, [r.randint(20, 22) for _ in edges], terminals))


def test_nodes_that_fall_apart_are_solved_in_parts(seeds):
    """The LP takes just those nodes, as no other graph has so few terminals."""
    in_parts = 0
    for graph in map(gadgets, seeds(10)):
        whole = Turn(
            FlowBranching,
            Parameters(share_of_presolve=1000),
            when=lambda instance, _, graph=graph: instance.graph.size == graph.size,
        )
        stages = Stage(None, (whole,), split=False), Stage(Tier.MEDIUM, (Turn(DirectedCut),))
        instance = solved(graph, Schedule(stages), reductions="split")
        assert_proven(instance, graph, optimum_of(graph))
        assert not any(test.edges_removed for test in instance.run.stats.reductions)
        in_parts += DirectedCut.algorithm in algorithms_of(instance)
    assert in_parts


def test_threads_do_not_change_the_search():
    graph = graph_of(hypercube(5, seed=0))
    one, two = (solved(graph, by_flows(), threads=count) for count in (1, 2))
    assert one.run.stats.search_nodes == two.run.stats.search_nodes > 4
    assert np.array_equal(one.incumbent, two.incumbent)


def test_a_race_with_the_lp_agrees_with_brute_force():
    turns = Turn(FlowBranching, budget=lambda _: 1, share=lambda _: 1000), Turn(DirectedCut)
    raced = 0
    for graph in small_graphs(150):
        instance = solved(graph, Schedule((Stage(Tier.CHEAP, turns),)), reductions="degree")
        assert_proven(instance, graph, optimum_of(graph))
        raced += len(algorithms_of(instance)) == 2
    assert raced >= 3


def test_a_work_limit_leaves_true_bounds():
    instance = solved(graph_of(hypercube(6, seed=0)), by_flows(), work_limit=1)
    assert instance.stop.reason == "work-limit"
    assert 0 < instance.dual_bound < instance.primal_bound


def cyclic_cover(seed):
    """Sets on a ring, all turned from one. The root reaches each, and a few cost a hair more."""
    r = random.Random(seed)
    size = r.randint(5, 8)
    steps = r.sample(range(size), r.randint(2, 3))
    edges = [(2 * size, one) for one in range(size)]
    costs = [10**9 + (r.random() < 0.1) for _ in edges]
    edges += [(one, size + (one + step) % size) for one in range(size) for step in steps]
    costs += [10**9] * (len(edges) - size)
    return graph_of(GraphProblem(edges, costs, range(size, 2 * size + 1)))


def test_branching_on_orbits_loses_no_optimum(seeds, monkeypatch):
    """With no heuristics, the search itself must come upon the best tree."""
    sizes, find = [], flow_branching.orbit

    def counted(*given):
        sizes.append((found := find(*given)).sum())
        return found

    monkeypatch.setattr(flow_branching, "orbit", counted)
    for graph in map(cyclic_cover, seeds(100)):
        instance = solved(graph, by_flows(), heuristics="none", without="split")
        assert_proven(instance, graph, optimum_of(graph))
    assert max(sizes) > 1


def test_symmetry_shortens_the_search(monkeypatch):
    whole = hypercube(5, seed=0)
    graph = graph_of(GraphProblem(whole.edges, np.ones(len(whole.edges)), whole.terminals))
    with_orbits = solved(graph, by_flows(), heuristics="none")
    monkeypatch.setattr(flow_branching, "orbit", lambda _, kinds, node, __: only(node, len(kinds)))
    without = solved(graph, by_flows(), heuristics="none")
    assert with_orbits.primal_bound == without.primal_bound
    assert with_orbits.run.stats.search_nodes < without.run.stats.search_nodes


@pytest.mark.parametrize("restarts", [True, False])
def test_a_better_tree_restarts_the_search(restarts, seeds):
    turn = Turn(FlowBranching, Parameters(worth_a_restart=0))
    stages, count = Schedule((Stage(Tier.CHEAP, (turn,), split=False),)), 0
    for graph in small_graphs(len(seeds(300)), costs="close"):
        instance = solved(graph, stages, reductions="flow-bound", restarts=restarts)
        assert_proven(instance, graph, optimum_of(graph))
        count += instance.run.stats.restarts
    assert bool(count) == restarts


@pytest.mark.parametrize("reductions", ["all", "none"])
def test_the_flows_prune_the_listing_only_while_their_test_is_on(reductions, monkeypatch):
    """Otherwise an ablation would credit the listing with their work."""
    guided, guide = [], FullComponents._by_flows
    monkeypatch.setattr(FullComponents, "_by_flows", lambda own: guided.append(1) or guide(own))
    monkeypatch.setattr(schedule.Parameters, "before_flows", 0)
    whole = grid(30, 100, seed=0)
    graph = graph_of(GraphProblem(whole.edges, np.ones(len(whole.edges)), whole.terminals))
    solved(graph, schedule.auto(), reductions=reductions, work_limit=1e6)
    assert bool(guided) == (reductions == "all")
