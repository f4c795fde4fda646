"""Ties are broken where there are many, at a known loss to the bound and none to the optimum."""

import itertools

import numpy as np
import pytest

import spg
from spg.core.stop import Stop
from spg.lp.highs import HighsProgram
from spg.lp.perturbation import perturbed
from spg.lp.protocol import Domain
from spg.lp.safe_bound import safe_bound
from tests.lp.dense import rows_of
from tests.oracle import hypertrees
from tests.samples import hypergraph_of, problem_of

COUNT = 301
ODD_CYCLE = rows_of(np.eye(COUNT) + np.roll(np.eye(COUNT), 1, axis=1), [1] * COUNT)


@pytest.fixture
def perturbed_programs(monkeypatch):
    programs, forgo = [], HighsProgram.forgo_perturbation
    monkeypatch.setattr(HighsProgram, "forgo_perturbation", lambda lp: programs.append(forgo(lp)))
    return programs


def test_the_bound_loses_no_more_than_the_share():
    costs, share = np.full(COUNT, 2.0), 1e-3
    program = perturbed(HighsProgram, share, np.random.default_rng(0))(costs, Stop())
    program.add_rows(ODD_CYCLE)
    dual = safe_bound(costs, ODD_CYCLE, program.solve().duals, Domain.free(COUNT), 2 * COUNT)
    assert (1 - share) * COUNT <= dual.bound < (1 - share / 4) * COUNT


@pytest.mark.parametrize(
    ("costs", "share"),
    [(np.arange(COUNT) + 1.0, 1e-3), (np.arange(COUNT) % 2.0, 1e-3), (np.ones(COUNT), 1e-10)],
    ids=["few ties", "costs of 0", "too small a share"],
)
def test_otherwise_the_solver_breaks_ties_itself(costs, share, perturbed_programs):
    perturbed(HighsProgram, share, np.random.default_rng(0))(costs, Stop())
    assert not perturbed_programs


@pytest.mark.parametrize(("unit", "jitter"), [(1, 0), (7, 0), (1000, 1), (1, 1e-7)])
def test_the_optimum_is_kept(unit, jitter, perturbed_programs, monkeypatch):
    monkeypatch.setattr("spg.lp.perturbation._COLUMNS_PER_COST", 1)
    for seed in range(12):
        random = np.random.default_rng(seed)
        edges = [random.choice(6, 3, replace=False).tolist() for _ in range(7)]
        edges += itertools.pairwise(range(6))
        costs = np.array([unit * len(edge) + jitter * random.integers(2) for edge in edges])
        least = min(costs[tree].sum() for tree in hypertrees(6, edges))
        result = spg.solve(problem_of(hypergraph_of(6, edges, costs)), method="msth", seed=seed)
        assert (result.status, result.cost) == ("optimal", pytest.approx(least, rel=1e-9))
    assert bool(perturbed_programs) == (jitter % 1 == 0)
