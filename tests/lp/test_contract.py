"""What every LP back end must do."""

import numpy as np
import pytest

from spg.core.stop import Stop
from spg.lp.gurobi import GurobiSession
from spg.lp.highs import HighsProgram
from spg.lp.protocol import Domain
from spg.lp.safe_bound import proves_infeasible
from tests.lp.dense import rows_of

TRIANGLE = rows_of([[1, 1, 0], [0, 1, 1], [1, 0, 1]], [1, 1, 1])


@pytest.fixture(params=["highs", "gurobi"])
def program(request):
    solver = HighsProgram if request.param == "highs" else GurobiSession().program
    program = solver(np.array([2.0, 2.0, 3.0]), Stop())
    program.add_rows(TRIANGLE)
    return program


def test_gives_values_and_duals_in_silence(program, capfd):
    optimum = program.solve()
    assert optimum.values == pytest.approx([0.5, 0.5, 0.5])
    assert optimum.duals == pytest.approx([0.5, 1.5, 1.5])
    assert capfd.readouterr() == ("", "")


def test_solves_without_its_own_perturbation(program):
    program.forgo_perturbation()
    assert program.solve().values == pytest.approx([0.5, 0.5, 0.5])


def test_rows_come_and_go(program):
    program.add_rows(rows_of([[1, 1, 1], [1, 1, 1]], [1, 2], [False, True]))
    optimum = program.solve()
    assert optimum.values == pytest.approx([1, 1, 0])
    assert optimum.is_loose[3]
    program.delete_rows(np.array([False, False, False, True, True]))
    program.forget_basis()
    assert program.solve().values == pytest.approx([0.5, 0.5, 0.5])


def test_columns_are_fixed_and_freed(program):
    program.set_domain(Domain(np.array([False, False, True]), np.array([False, True, True])))
    assert program.solve().values == pytest.approx([0, 1, 1])
    program.set_domain(Domain.free(3))
    assert program.solve().values == pytest.approx([0.5, 0.5, 0.5])


def test_infeasibility_comes_with_a_proof(program):
    domain = Domain(np.zeros(3, bool), np.array([False, False, True]))
    program.set_domain(domain)
    assert proves_infeasible(TRIANGLE, program.solve().ray, domain)
