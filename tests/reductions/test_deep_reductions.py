"""On graphs too large for brute force, where extension trees grow to their full depth."""

import random

import networkx as nx
import numpy as np
import pytest

import spg
from reductions import extended
from reductions.presolve import select
from reductions.reduction import Tier
from spg.core.options import Options
from spg.core.stop import Stop
from spg.dynamic.dreyfus_wagner import dreyfus_wagner
from spg.graph.changes import no_changes
from spg.graph.presolved import PresolvedGraph
from spg.graph.trees import cost_of, steiner_tree_in
from spg.instances.graph import GraphInstance
from spg.runtime.clock import Clock
from spg.runtime.run import Run
from tests.oracle import optimum_of
from tests.reductions.test_each_reduction import KnownOptimum
from tests.samples import COSTS, graph_of, grid


def holed_grid(seed):
    r = random.Random(seed)
    holed = nx.convert_node_labels_to_integers(nx.grid_2d_graph(r.randint(5, 9), r.randint(5, 9)))
    holed.remove_nodes_from(r.sample(list(holed), len(holed) // 8))
    holed = holed.subgraph(max(nx.connected_components(holed), key=len))
    draw = COSTS[r.choice(["unit", "tied", "free", "close", "spread", "tenths"])]
    edges = list(holed.edges)
    return spg.GraphProblem(edges, [draw(r) for _ in edges], r.sample(list(holed), r.randint(4, 8)))


def streets(seed):
    """Its terminals are houses with ways to a few corners. Some lie far from the street."""
    r = random.Random(seed)
    width, is_dense = r.randint(3, 7), r.random() < 0.5
    count = 10 // width * width if is_dense else width * r.randint(3, 6)
    edges = [(node, node + 1) for node in range(count - 1) if (node + 1) % width or node % 3 == 0]
    edges += [(node, node + width) for node in range(count - width)]
    edges += [(node, node + 1) for node in range(count - 1) if count <= width]
    draw = COSTS[r.choice(list(COSTS))]
    costs, houses = [draw(r) for _ in edges], range(count, count + r.randint(4, 8) * (1 + is_dense))
    for house in houses:
        corner, setback = r.randrange(count), r.choice([0, 0, 1, 20]) * draw(r)
        for step in r.sample([0, 1, 2, width, width + 1], r.randint(2, 3)):
            edges.append((house, (corner + step) % count if r.random() < 0.9 else r.choice(houses)))
            costs.append(setback + draw(r))
        edges.append((house, corner))
        costs.append(setback + draw(r))
    return spg.GraphProblem(edges, costs, list(houses))


def least_cost(graph):
    if not len(graph.terminals):
        return 0
    if len(graph.terminals) > 8:
        return optimum_of(graph)
    edges = np.bincount(graph.edge, dreyfus_wagner(graph, Stop().flag)) > 0
    return cost_of(graph, steiner_tree_in(graph, edges))


@pytest.mark.parametrize("slack", [1, 1.5], ids=["by reduced costs", "by distances"])
@pytest.mark.parametrize("sample", [holed_grid, streets])
@pytest.mark.parametrize("names", ["extended", "implied-profit", "extended implied-profit"])
def test_keeps_the_optimum_round_after_round(names, sample, slack, seeds, monkeypatch):
    monkeypatch.setattr(extended, "_EDGES_PER_PAIR", 30)
    reductions, edges_before, edges_after = select(names.split(), ()), 0, 0
    for seed in seeds(100):
        presolved = PresolvedGraph(graph_of(sample(seed)))
        best = least_cost(presolved.graph)
        edges_before += len(presolved.graph.cost)
        for _ in range(3):
            if len(presolved.graph.terminals):
                cutoff = slack * best * (1 + 1e-14) - presolved.fixed_cost
                context = KnownOptimum(presolved.graph, cutoff)
                context.reductions = reductions
                presolved.apply(reductions[-1].find(presolved.graph, context))
            assert presolved.connected
            assert presolved.fixed_cost + least_cost(presolved.graph) == pytest.approx(
                best, 1e-13, 0
            )
        edges_after += len(presolved.graph.cost)
    assert edges_after < edges_before * (0.5 if "extended" in names else 0.97)


def test_extended_keeps_the_optimum_with_the_duals_of_the_flows(seeds):
    by_flows = by_ascent = 0
    for seed in seeds(100):
        presolved = PresolvedGraph(graph := graph_of(holed_grid(seed)))
        if best := least_cost(graph):
            context = KnownOptimum(graph, best * 1.05)
            by_ascent += extended.extended.find(graph, context).deleted.sum()
            (flows := context.new_flows()).advance(300)
            context.flow_dual = flows.dual
            presolved.apply(changes := extended.extended.find(graph, context))
            by_flows += changes.deleted.sum()
            assert presolved.fixed_cost + least_cost(presolved.graph) == pytest.approx(best, 1e-12)
    assert by_flows > by_ascent / 2 > 0


def test_large_graphs_are_extended_before_any_heuristic(monkeypatch):
    for name in "_MANY_EDGES", "_MANY_TERMINALS":
        monkeypatch.setattr(extended, name, 0)
    monkeypatch.setattr("spg.instances.graph._EDGES_WORTH_SKIPPING", 0)
    removed = 0
    for seed in range(20):
        graph = graph_of(grid(16, 7, seed))
        instance = GraphInstance(graph, Run(Options(threads=1), Clock()))
        instance.presolve(Tier.EARLY)
        assert not instance.heuristics.has_started
        assert instance.fixed_cost + least_cost(instance.graph) == least_cost(graph)
        removed += instance.run.stats.of_reduction("extended").edges_removed
    assert removed > 100


def test_a_test_looks_again_only_at_what_changed(monkeypatch):
    monkeypatch.setattr("spg.instances.graph._EDGES_WORTH_SKIPPING", 0)
    instance = GraphInstance(graph_of(grid(5, 3, 0)), Run(Options(threads=1), Clock()))
    graph = instance.graph
    assert instance.fresh_nodes("one").all()
    assert not instance.fresh_nodes("one").any()
    instance.apply(no_changes(graph, 0)._replace(deleted=np.arange(len(graph.cost)) == 7))
    assert set(np.flatnonzero(instance.fresh_nodes("one"))) == set(graph.ends[7])
    assert instance.fresh_nodes("other").all()
