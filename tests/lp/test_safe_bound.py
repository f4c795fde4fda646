import itertools
from fractions import Fraction

import numpy as np
import pytest

from spg.lp.protocol import Domain
from spg.lp.safe_bound import proves_infeasible, safe_bound
from tests.lp.dense import meets, rows_of


@pytest.mark.parametrize("scale", [1, 1e-300, 1e-7, 0.1, 2**50, 1e280])
def test_any_duals_give_a_bound_that_holds_in_exact_arithmetic(scale):
    random = np.random.default_rng(0)
    positive = 0
    for _ in range(300):
        costs = random.integers(1, 6, 5) * float(scale)
        rows = rows_of(random.integers(-1, 3, (3, 5)), [1, 1, 2], random.random(3) < 0.3)
        must = random.random(5) < 0.1
        domain = Domain(must, must | (random.random(5) < 0.9))
        bound, reduced = safe_bound(
            costs, rows, random.normal(1, 1, 3) * scale, domain, 8.0 * scale
        )
        for bits in itertools.product([0, 1], repeat=5):
            values = np.array(bits)
            if meets(rows, values) and ((must <= values) & (values <= domain.may)).all():
                extra = np.abs(reduced[values == (reduced > 0)])
                claimed = sum(map(Fraction, [bound, *extra]))
                assert claimed <= sum(map(Fraction, costs[values == 1]))
                positive += bound > 0
    assert positive > 100


def test_exact_duals_give_the_exact_optimum_near_two_to_the_53():
    costs = np.array([2.0**52 + 1, 2.0**52 + 2])
    dual = safe_bound(costs, rows_of([[1, 1]], [1]), costs[:1], Domain.free(2), 2.0**53 - 1)
    assert (dual.bound, dual.reduced_costs.tolist()) == (2**52 + 1, [0, 1])


@pytest.mark.parametrize("nonsense", [np.nan, np.inf, -np.inf, 1e308])
def test_nonsense_duals_prove_nothing(nonsense):
    rows, duals = rows_of([[1, 1]], [1], [True]), np.array([nonsense])
    assert safe_bound(np.ones(2), rows, duals, Domain.free(2), 2.0).bound == 0
    assert not proves_infeasible(rows, duals, Domain.free(2))


def test_a_ray_proves_infeasibility_only_if_it_is_one():
    assert proves_infeasible(rows_of([[1, 1]], [3]), np.ones(1), Domain.free(2))
    assert not proves_infeasible(rows_of([[1, 1]], [2]), np.ones(1), Domain.free(2))
