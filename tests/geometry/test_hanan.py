import itertools

import networkx as nx
import numpy as np
import pytest

import spg
from spg.core.errors import NotApplicableError
from spg.geometry.hanan import grid_problem
from tests.oracle import assert_valid_network


def solved(points, **options):
    problem = spg.PointSet(points, "rectilinear")
    result = spg.solve(problem, **options)
    assert result.status == "optimal"
    assert_valid_network(problem, result)
    return result


def brute_force(points):
    """Dreyfus and Wagner's recursion, on every whole point of the box around the points."""
    box = np.array(list(itertools.product(*(range(top + 1) for top in points.max(axis=0)))))
    apart = np.abs(box[:, None] - box).sum(axis=2)
    trees = {1 << index: np.abs(box - point).sum(axis=1) for index, point in enumerate(points)}
    for subset in range(1, 2 ** len(points)):
        parts = [part for part in range(1, subset) if part & subset == part]
        if parts:
            forks = np.min([trees[part] + trees[subset ^ part] for part in parts], axis=0)
            trees[subset] = (apart + forks).min(axis=1)
    return trees[2 ** len(points) - 1].min()


def straight_passes(result, count):
    """The Steiner points in the middle of a straight line."""
    tree, points = nx.Graph(result.edges), np.array(result.points)
    pairs = [list(tree[node]) for node in range(count, len(points)) if tree.degree(node) == 2]
    return [pair for pair in pairs if np.count_nonzero(np.diff(points[pair], axis=0)) == 1]


@pytest.mark.parametrize("method", ["auto", "restricted-sst", "msth"])
def test_lengths_equal_brute_force(method, seeds):
    with_steiner_points = 0
    for seed in seeds(40):
        random = np.random.default_rng(seed)
        side, dimensions = [(6, 3), (3, 3), (3, 4), (2, 6)][seed % 4]
        points = random.integers(0, side, (random.integers(2, 8), dimensions))
        result = solved(points, method=method)
        assert result.cost == brute_force(points)
        steps = np.diff(np.array(result.points)[result.edges], axis=1)
        assert np.count_nonzero(steps, axis=2).max() <= 1
        assert not straight_passes(result, len(points))
        with_steiner_points += len(result.points) > len(points)
    assert with_steiner_points > 0


@pytest.mark.parametrize(
    ("points", "length"),
    [
        (np.zeros((0, 3)), 0),
        ([(1, 2, 3), (1, 2, 3)], 0),
        ([(0.1, 0.7, 1e6), (0.3, 0.8, 1e6), (0.2, 1.1, 1e6 + 0.1)], 0.7),
        (np.eye(3, 200), 3),
    ],
)
def test_degenerate_and_decimal_sets(points, length):
    assert solved(points).cost == length


def test_the_grid_as_a_graph_has_the_same_optimum():
    points = np.random.default_rng(0).random((6, 3)).round(2)
    graph = grid_problem(spg.PointSet(points, "rectilinear"))
    assert spg.solve(graph).cost == pytest.approx(solved(points).cost, rel=1e-9)


def test_a_stopped_run_returns_a_tree_and_a_bound():
    problem = spg.PointSet(np.random.default_rng(0).random((20, 3)), "rectilinear")
    result = spg.solve(problem, time_limit=0)
    assert_valid_network(problem, result)
    assert (result.status, result.lower_bound > 0) == ("time-limit", True)


@pytest.mark.parametrize(("shape", "edges"), [((101, 3), "3,060,300"), ((10, 1000), r"9.0e\+1002")])
def test_a_large_grid_is_refused(shape, edges):
    with pytest.raises(NotApplicableError, match=f"{edges} edges, more than the limit of 3,000,0"):
        solved(np.random.default_rng(0).random(shape))


@pytest.mark.parametrize(("name", "length"), [("cancer1_4D", 28), ("cancer2_4D", 21)])
def test_public_sets(shared, name, length):
    assert solved(spg.read(shared / f"data/points/space/{name}.stp").points).cost == length
