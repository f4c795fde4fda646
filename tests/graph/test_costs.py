import numpy as np
import pytest

import spg
from spg.graph.costs import has_tied_paths, rounding_of
from tests.samples import graph_of, grid


def grid_with(costs_of):
    plain = grid(30, 10, 0)
    return graph_of(spg.GraphProblem(plain.edges, costs_of(len(plain.costs)), plain.terminals))


@pytest.mark.parametrize("unit", [1, 0.1])
def test_paths_tie_on_an_even_grid_but_not_where_a_few_costs_fall_at_random(unit):
    random = np.random.default_rng(0)
    assert has_tied_paths(grid_with(lambda count: np.full(count, unit)))
    assert not has_tied_paths(grid_with(lambda count: unit * random.integers(1, 11, count)))


@pytest.mark.parametrize(("cost", "is_exact"), [(3, True), (0.1, False), (2**45, False)])
def test_only_sums_of_modest_whole_costs_are_exact(cost, is_exact):
    assert (rounding_of(grid_with(lambda count: np.full(count, cost))) == 0) == is_exact
