import networkx as nx
import numpy as np
import pytest

from spg.geometry.frame import Frame
from spg.geometry.spanning import terminals_at


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("dimensions", [1, 2, 4])
def test_the_spanning_tree_is_minimal_in_spite_of_ties(order, dimensions):
    random = np.random.default_rng(0)
    for count in [1, 2, 8, 9, 17, 60, 130]:
        points = np.unique(random.integers(0, 12, (count, dimensions)), axis=0).astype(float)
        terminals = terminals_at(points, order == 1)
        complete = nx.from_numpy_array(np.linalg.norm(points[:, None] - points, order, axis=2))
        expected = nx.minimum_spanning_tree(complete).size("weight")
        assert terminals.tree_lengths.sum() == pytest.approx(expected)
        assert len(points) == 1 or nx.is_tree(nx.Graph(terminals.tree_edges.tolist()))


def test_decimal_rectilinear_points_become_whole_and_come_back_exactly():
    given = np.array([[1000.1, -0.2], [1000.35, 0.1], [1000.1, -0.2]])
    frame = Frame(given, rectilinear=True)
    assert frame.points.tolist() == [[0, 0], [25, 30]]
    assert (frame.scale, frame.place.tolist()) == (100, [0, 1, 0])
    assert frame.restore(np.array([[25.0, 0.0]])).tolist() == [[1000.35, -0.2]]
