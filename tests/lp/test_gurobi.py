"""What a user is told when Gurobi cannot run."""

import sys

import pytest

import spg
from tests.samples import grid


def test_a_missing_package_is_named_even_if_no_lp_is_needed(monkeypatch):
    monkeypatch.setitem(sys.modules, "gurobipy", None)
    with pytest.raises(spg.InputError, match="pip install gurobipy"):
        spg.solve(grid(2, 2, seed=0), lp="gurobi")


def test_a_missing_licence(monkeypatch, tmp_path):
    monkeypatch.setenv("GRB_LICENSE_FILE", str(tmp_path / "absent.lic"))
    with pytest.raises(spg.InputError, match=r"no valid licence.*GRB_LICENSE_FILE"):
        spg.solve(grid(2, 2, seed=0), lp="gurobi")


def test_the_free_licence_is_too_small():
    try:
        spg.solve(grid(25, 300, seed=0), lp="gurobi", method="directed-cut", reductions="none")
    except spg.InputError as error:
        message = str(error)
    else:
        pytest.skip("this Gurobi has a full licence")
    assert "free licence stops at 2,000" in message


def test_it_prints_nothing(capfd):
    assert (
        spg.solve(
            grid(6, 8, seed=0), lp="gurobi", method="directed-cut", reductions="none"
        ).stats.lp_solves
        > 0
    )
    assert capfd.readouterr() == ("", "")
