"""The graph kernels, against NetworkX."""

import itertools

import networkx as nx
import numpy as np
import pytest

from spg.graph.blocks import block_graphs, blocks_of
from spg.graph.bottleneck import bottlenecks_of
from spg.graph.max_flow import augment, beyond_sources, new_flow
from spg.graph.paths import distances_from
from spg.graph.voronoi import nearest_terminals
from tests.oracle import optimum_of
from tests.samples import as_networkx, small_graphs, tails_of


def test_distances_from_the_terminals():
    for graph in small_graphs(200, costs="spread"):
        expected = nx.multi_source_dijkstra_path_length(as_networkx(graph), set(graph.terminals))
        found = distances_from(graph, graph.arc_cost, graph.terminals)
        assert dict(enumerate(found)) == expected


def test_nearest_terminals_pass_no_other_terminal():
    for graph in small_graphs(200, costs="tied"):
        whole, nearest = as_networkx(graph), nearest_terminals(graph, 3)
        others = set(whole) - set(graph.terminals)
        reach = [
            nx.single_source_dijkstra_path_length(whole.subgraph({*others, base}), base)
            for base in graph.terminals
        ]
        for node in others:
            expected = sorted([np.inf, *(lengths.get(node, np.inf) for lengths in reach)])
            assert nearest.distance[node].tolist() == expected[:3]


def test_bottlenecks_are_the_longest_edges_on_spanning_tree_paths():
    for graph in small_graphs(100, costs="spread"):
        tree = nx.minimum_spanning_tree(as_networkx(graph))
        nodes = np.arange(len(tree), dtype=np.int32)
        line = bottlenecks_of(len(nodes), nodes, graph.ends, graph.cost)
        for one, other in itertools.combinations(nodes, 2):
            path = itertools.pairwise(nx.shortest_path(tree, one, other))
            left, right = sorted(line.position[[one, other]])
            assert line.longest[0, left:right].max() == max(tree.edges[e]["weight"] for e in path)


def test_the_optima_of_the_blocks_add_up():
    split = 0
    for graph in small_graphs(400, costs="tied"):
        parts = block_graphs(graph, blocks_of(graph))
        assert all(nx.is_biconnected(as_networkx(part)) for part, _ in parts)
        assert sum(optimum_of(part) for part, _ in parts) == optimum_of(graph)
        split += len(parts) > 1
    assert split > 30


def test_maximum_flow_equals_both_extreme_cuts():
    random = np.random.default_rng(0)
    for graph in small_graphs(200):
        capacities = random.integers(0, 4, len(graph.head)).astype(float)
        tails, sink = tails_of(graph), len(graph.is_terminal) - 1
        network = nx.DiGraph()
        network.add_weighted_edges_from(zip(tails, graph.head, capacities, strict=True), "capacity")
        flow = new_flow(graph, capacities)
        flow.is_source[0] = True
        value = 1000 - augment(graph, flow, sink, 1000.0, 0.0)
        assert value == pytest.approx(nx.maximum_flow_value(network, 0, sink))
        for side in (flow.level >= 0, beyond_sources(graph, flow, 0.0)):
            assert capacities[~side[tails] & side[graph.head]].sum() == value
