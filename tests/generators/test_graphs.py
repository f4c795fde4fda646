import itertools

import networkx as nx
import numpy as np
import pytest

from spg.generators.graphs import grid, hypercube, random_graph


def connected_simple_graph(problem):
    graph = nx.Graph(problem.edges.tolist())
    assert nx.is_connected(graph)
    assert nx.number_of_selfloops(graph) == 0
    assert graph.number_of_edges() == len(problem.edges)
    assert set(problem.terminals) <= set(graph) == set(range(1, len(graph) + 1))
    return graph


@pytest.mark.parametrize("nodes", [2, 3, 9, 20])
def test_random_graphs_from_a_tree_to_a_complete_graph(nodes):
    for edges in range(nodes - 1, nodes * (nodes - 1) // 2 + 1):
        problem = random_graph(nodes, edges, terminals=2, max_cost=3, seed=edges)
        graph = connected_simple_graph(problem)
        assert (len(graph), len(problem.edges), len(problem.terminals)) == (nodes, edges, 2)
        assert set(problem.costs) <= {1, 2, 3}


@pytest.mark.parametrize(("width", "height"), list(itertools.product([2, 3, 6, 13], repeat=2)))
def test_a_grid_has_every_number_of_holes_that_fits(width, height):
    for holes in range((width - 1) // 2 * ((height - 1) // 2) + 1):
        problem = grid(width, height, holes=holes, seed=holes)
        graph = connected_simple_graph(problem)
        missing = nx.grid_2d_graph(width, height)
        missing.remove_nodes_from(map(tuple, problem.coordinates[1:]))
        assert nx.number_connected_components(missing) == holes
        assert len(graph) + len(missing) == width * height
        steps = np.diff(problem.coordinates[problem.edges], axis=1)
        assert (np.abs(steps).sum(axis=-1) == 1).all()


def test_a_hypercube_has_no_two_terminals_side_by_side():
    problem = hypercube(4)
    graph = connected_simple_graph(problem)
    assert nx.is_isomorphic(graph, nx.hypercube_graph(4))
    assert len(problem.terminals) == 8
    assert not graph.subgraph(problem.terminals.tolist()).edges
