import itertools
import random

import networkx as nx
import numpy as np
import pytest

import spg
from reductions.reduction import Tier
from spg import GraphProblem
from spg.bounds.edge_count import edge_quota, fewest_edges
from spg.bounds.flow_bound import FlowBound
from spg.bounds.reduced_costs import arc_bounds
from spg.core.stop import Stop
from spg.engines.flow_branching import FlowBranching
from spg.graph.trees import steiner_tree_on
from spg.solver.loop import Schedule, Stage, Turn
from tests.engines.solving import assert_proven, solved
from tests.oracle import optimum, optimum_of, subsets
from tests.samples import arcs_of, as_networkx, graph_of, grid, hypercube, small_graphs

EVEN_COSTS = [
    lambda r: 1,
    lambda r: r.randint(10, 13),
    lambda r: r.randint(100, 110),
    lambda r: r.randint(10, 12) / 70,
    lambda r: r.randint(10, 11) * 1e-7 + r.choice([0, 1e-13]),
    lambda r: r.randint(10, 11) * 10**10 + r.randint(0, 2),
]


def overlapping(seed):
    """Hubs border whole pairs of terminals, so none share just one. A few edges spoil that."""
    r = random.Random(seed)
    count, draw = r.randint(4, 5), r.choice(EVEN_COSTS)
    links = list(itertools.pairwise(range(count)))
    links += r.sample(list(itertools.combinations(range(count), 2)), r.randint(2, 5))
    hubs = list(enumerate(links, 2 * count))
    edges = [(hub, 2 * pair + side) for hub, pairs in hubs for pair in pairs for side in (0, 1)]
    edges += [r.sample(range(2 * count + len(hubs)), 2) for _ in range(r.choice([0, 0, 1, 2]))]
    return GraphProblem(edges, [draw(r) for _ in edges], range(2 * count))


def least_count(graph):
    return optimum(graph.ends, np.ones(len(graph.cost)), graph.terminals)


def any_tree(graph):
    return steiner_tree_on(graph, np.ones(len(graph.is_terminal), bool))


def test_no_tree_has_fewer_edges(seeds):
    graphs = [*small_graphs(len(seeds(600))), *(graph_of(overlapping(seed)) for seed in seeds(300))]
    stopped, tight = np.ones(1, bool), 0
    for graph in graphs:
        fewest, least = fewest_edges(graph, Stop().flag), least_count(graph)
        assert fewest_edges(graph, stopped) <= fewest <= least
        tight += fewest_edges(graph, stopped) < fewest == least
    assert tight > 15


@pytest.mark.parametrize(("dimension", "edges"), [(3, 5), (4, 10), (5, 20), (6, 39), (8, 148)])
def test_it_proves_the_trees_of_hypercubes(dimension, edges):
    assert fewest_edges(graph_of(hypercube(dimension)), Stop().flag) == edges
    result = spg.solve(hypercube(dimension))
    assert (result.status, result.cost, result.stats.search_nodes) == ("optimal", edges, 0)


def test_there_is_no_quota_where_it_cannot_pay():
    cube = hypercube(5, seed=0)
    uneven = GraphProblem(cube.edges, cube.costs - 99, cube.terminals)
    graphs = map(graph_of, (cube, uneven, grid(9, 5, seed=0)))
    quotas = [edge_quota(graph, np.arange(len(graph.cost)) < 20, Stop().flag) for graph in graphs]
    assert quotas == [20, 0, 0]


def trees_of(graph):
    """The cheapest that spans each set of nodes."""
    whole = as_networkx(graph)
    number = {frozenset(ends): edge for edge, ends in enumerate(graph.ends.tolist())}
    for others in subsets(np.flatnonzero(~graph.is_terminal)):
        if nx.is_connected(part := whole.subgraph([*graph.terminals, *others])):
            tree = nx.minimum_spanning_tree(part)
            if all(tree.degree[node] > 1 for node in others):
                yield [number[frozenset(ends)] for ends in tree.edges]


@pytest.mark.parametrize("steps", [60, 300])
def test_trees_pay_the_bounds_of_flows_with_a_quota(steps, seeds):
    raised = 0
    for seed in seeds(60):
        graph = graph_of(overlapping(seed))
        root, quota = int(graph.terminals[0]), int(least_count(graph))
        plain, flows = (FlowBound(graph, root, any_tree(graph), Stop(), q) for q in (0, quota))
        for each in (plain, flows):
            each.advance(steps)
        dual = flows.dual()
        raised += dual.bound > 1.001 * plain.dual().bound
        if_used = arc_bounds(graph, root, dual.bound, dual.reduced_costs)
        assert dual.reduced_costs.min() >= 0
        slack = 0 if (graph.cost % 1 == 0).all() else 1e-14
        for edges in trees_of(graph):
            arcs, cost = arcs_of(graph, edges, root), graph.cost[edges].sum() * (1 + slack)
            assert dual.bound + dual.reduced_costs[arcs].sum() <= cost
            assert if_used[arcs].max() <= cost
    assert raised > 3


def test_the_rebate_goes_once_the_quota_is_met():
    graph = graph_of(hypercube(6, seed=0))
    plain, flows = (FlowBound(graph, None, any_tree(graph), Stop(), quota) for quota in (0, 39))
    others = np.flatnonzero(~graph.is_terminal)[:12]
    flows.advance(1000)
    assert flows.unit < plain.unit / 2
    flows = flows.requiring(*others)
    flows.advance(1000)
    assert flows.arc_values.sum() > 39
    assert flows.unit == pytest.approx(plain.unit)


@pytest.mark.parametrize("reductions", ["none", "flow-bound", "all"])
def test_a_search_with_no_heuristics_stays_exact(reductions, seeds):
    schedule = Schedule((Stage(Tier.DEEPEST, (Turn(FlowBranching),)),))
    for problem in [*map(overlapping, seeds(100)), *(hypercube(4, seed) for seed in range(10))]:
        graph = graph_of(problem)
        instance = solved(graph, schedule, reductions=reductions, heuristics="none")
        assert_proven(instance, graph, optimum_of(graph))
