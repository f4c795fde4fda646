import math

import numpy as np
import pytest
from scipy import sparse

import spg

PAIRS = np.array([(0, 3), (1, 3), (2, 3), (0, 1), (1, 2)])
COSTS, TERMINALS = np.array([2, 2, 2, 4, 4]), np.array([0, 1, 2])
STAR = [(0, 3), (1, 3), (2, 3)]


def awkward(array, dtype):
    """Strided and read-only."""
    view = np.repeat(array.astype(dtype), 2, axis=0)[::2]
    view.flags.writeable = False
    return view


@pytest.mark.parametrize("make", [spg.from_edges, spg.GraphProblem])
@pytest.mark.parametrize("dtype", ["i1", "u1", ">i4", "u8", "f2", "f4", "g", "O"])
def test_arrays_of_any_type_give_the_same_tree(make, dtype):
    result = spg.solve(make(*(awkward(array, dtype) for array in (PAIRS, COSTS, TERMINALS))))
    assert (result.cost, result.edges) == (6, STAR)


def test_edges_may_have_any_labels_and_come_from_generators():
    names = [-1, "b", (1, 2), 2**70]
    pairs = ((names[one], names[other]) for one, other in PAIRS)
    result = spg.solve(spg.from_edges(pairs, iter(COSTS), iter(names[:3])))
    assert result.edges == [(name, 2**70) for name in names[:3]]
    assert result.edge_indices == [0, 1, 2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((PAIRS, COSTS, [0, 9]), "terminal 9 is not in the graph"),
        (([(1, 2, 3)], [1], [1]), "pair of hashable labels"),
        (([(1, math.nan)], [1], [1]), "NaN"),
        (([("a", "b")], [math.inf], ["a"]), r"edge \('a', 'b'\) has cost inf"),
        ((PAIRS, [1], [0]), "5 edges need as many costs"),
    ],
)
def test_bad_edge_lists_are_named(arguments, message):
    with pytest.raises(spg.InputError, match=message):
        spg.from_edges(*arguments)


@pytest.mark.parametrize("labels", [["a"], ["a", "a"], [[], []]])
def test_each_node_needs_a_hashable_label_of_its_own(labels):
    with pytest.raises(spg.InputError, match="label"):
        spg.GraphProblem([(0, 1)], [1], [0], labels=labels)


def test_a_bad_coordinate_names_its_point():
    with pytest.raises(spg.InputError, match="point 1"):
        spg.PointSet([(0, 0), (math.nan, 1)])


@pytest.mark.parametrize("form", ["coo", "csr", "csc", "lil", "dok"])
def test_one_triangle_is_enough(form):
    upper = sparse.coo_array((COSTS, PAIRS.T), (4, 4))
    for matrix in (upper, upper.T, sparse.coo_matrix(upper + upper.T)):
        assert spg.solve(spg.from_scipy(matrix.asformat(form), TERMINALS)).edges == STAR


@pytest.mark.parametrize("form", ["coo", "csr", "csc", "lil"])
def test_stored_zeros_are_free_edges(form):
    matrix = sparse.coo_array(([2, 2, 2, 0, 0], PAIRS.T), (4, 4)).asformat(form)
    assert spg.solve(spg.from_scipy(matrix, TERMINALS)).cost == 0


def test_repeated_entries_add_up_and_the_matrix_is_left_alone():
    matrix = sparse.coo_array((np.int8([100, 100]), ([0, 0], [1, 1])), (2, 2))
    assert spg.solve(spg.from_scipy(matrix, [0, 1])).cost == 200
    assert matrix.data.tolist() == [100, 100]


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        (sparse.csr_array([[0, 1], [2, 0]]), r"entry \(0, 1\) is 1.0, but \(1, 0\) is 2.0"),
        (sparse.csr_array([[0, math.nan], [0, 0]]), r"edge \(0, 1\) has cost nan"),
        (sparse.csr_array([[0, 1j], [0, 0]]), "real numbers"),
        (sparse.csr_array([[0, 1]]), "square"),
        (sparse.csr_array([[0]]), "terminal 1 is not in the graph"),
        (sparse.bsr_array([[0, 1], [1, 0]], blocksize=(2, 2)), "padding"),
        (np.ones((2, 2)), "csr_array"),
    ],
)
def test_bad_matrices_are_named(matrix, message):
    with pytest.raises(spg.InputError, match=message):
        spg.from_scipy(matrix, [0, 1])
