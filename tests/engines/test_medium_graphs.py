"""Each engine, and `auto`, on graphs too large for brute force, against SciPy's MIP solver."""

import random
from functools import cache

import networkx as nx
import pytest

import spg
from reductions.reduction import Tier
from spg.engines import full_components
from spg.engines.branch_and_cut import DirectedCut, Msth, RestrictedSst
from spg.engines.dijkstra_steiner import DijkstraSteiner
from spg.engines.dreyfus_wagner import DreyfusWagner
from spg.engines.flow_branching import FlowBranching
from spg.engines.full_components import FullComponents
from spg.engines.tree_decomposition import TreeDecomposition
from spg.solver.loop import Schedule, Stage
from spg.solver.schedule import SCHEDULES
from spg.solver.turns import Turn
from tests.engines.solving import algorithms_of, assert_proven, solved
from tests.oracle import optimum_by_mip
from tests.samples import COSTS, graph_of

COUNT = 12


@cache
def medium_graph(seed, terminal_count, side):
    """A grid with holes, or a sparse random graph. Also returns its optimum."""
    r = random.Random(seed)
    if seed % 3:
        graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
        graph.remove_nodes_from(r.sample(list(graph), side))
    else:
        graph = nx.random_regular_graph(4, side * side // 3, seed)
    graph = graph.subgraph(max(nx.connected_components(graph), key=len))
    draw, edges = COSTS[["close", "spread", "tied", "tenths"][seed % 4]], list(graph.edges)
    terminals = r.sample(list(graph), terminal_count)
    graph = graph_of(spg.GraphProblem(edges, [draw(r) for _ in edges], terminals))
    return graph, optimum_by_mip(graph)


def alone(engine, on_hypergraph=None):
    parameters = full_components.Parameters(is_hasty=False) if on_hypergraph else None
    return Schedule(
        graph=(Stage(Tier.CHEAP, (Turn(engine, parameters, budget=lambda _: 10**10),)),),
        hypergraph=(Stage(Tier.CHEAP, (Turn(on_hypergraph, budget=lambda _: 10**11),)),),
    )


@pytest.mark.parametrize(
    ("engine", "on_hypergraph"),
    [
        (DreyfusWagner, None),
        (DijkstraSteiner, None),
        (FlowBranching, None),
        (DirectedCut, None),
        (RestrictedSst, None),
        (FullComponents, Msth),
        (FullComponents, TreeDecomposition),
    ],
)
def test_an_engine_finds_the_optimum_by_itself(engine, on_hypergraph):
    improved = 0
    for seed in range(COUNT):
        graph, optimum = medium_graph(seed, 11, 8 if engine is RestrictedSst else 10)
        instance = solved(graph, alone(engine, on_hypergraph), reductions="degree")
        assert_proven(instance, graph, optimum)
        assert engine.algorithm in algorithms_of(instance)
        improved += type(instance)(graph, instance.run).primal_bound > optimum * (1 + 1e-9)
    assert improved >= COUNT / 3  # The first tree was not enough.


@pytest.mark.parametrize(
    ("reductions", "most_terminals", "expected"),
    [
        ("all", 62, [DreyfusWagner]),
        ("degree", 62, [DijkstraSteiner, FlowBranching, DirectedCut]),
        ("degree", 0, [FullComponents, TreeDecomposition]),
    ],
)
def test_auto_finds_the_optimum_in_each_stage(reductions, most_terminals, expected, monkeypatch):
    monkeypatch.setattr("spg.engines.dijkstra_steiner.MAX_TERMINALS", most_terminals)
    monkeypatch.setattr("spg.solver.schedule.Parameters.edges_worth_listing", 0)
    ran = set()
    for seed in range(2 * COUNT):
        graph, optimum = medium_graph(seed, 18, 13)
        instance = solved(graph, SCHEDULES["auto"], reductions=reductions)
        assert_proven(instance, graph, optimum)
        ran |= algorithms_of(instance)
    assert ran >= {engine.algorithm for engine in expected}


@pytest.mark.parametrize("preset", ["classic", "lucena-beasley", "polzin-vahdati"])
def test_a_preset_finds_the_optimum(preset):
    for seed in range(COUNT):
        graph, optimum = medium_graph(seed, 11, 10)
        result = spg.solve(spg.GraphProblem(graph.ends, graph.cost, graph.terminals), preset=preset)
        assert (result.status, result.cost) == ("optimal", pytest.approx(optimum, rel=1e-9))
