"""Callbacks, Ctrl-C and memory, and a solver's thread that does not answer."""

import _thread
import threading

import networkx as nx
import numpy as np
import pytest

import spg
from spg import api
from spg.core.options import Options
from spg.routes.reporter import Reporter
from spg.runtime import watchdog
from spg.runtime.clock import Clock
from tests.oracle import assert_valid, assert_valid_network
from tests.samples import grid, hypercube

POINTS = np.random.default_rng(0).random((12, 2))
PROBLEMS = {
    "graph": lambda: grid(8, 6, seed=0),
    "euclidean": lambda: spg.PointSet(POINTS),
    "rectilinear": lambda: spg.PointSet(POINTS, "rectilinear"),
    "grid": lambda: spg.PointSet(POINTS.reshape(-1, 3), "rectilinear"),
    "trees": lambda: api.full_trees(spg.PointSet(POINTS), Options(), Clock(), prune=False),
}


def after_the_first_tree(monkeypatch, action):
    """Have the solver's thread do something, once."""
    note, pending = Reporter.note, [action]

    def note_and_act(reporter, upper, *others):
        note(reporter, upper, *others)
        if upper < np.inf and pending:
            pending.pop()()

    monkeypatch.setattr(Reporter, "note", note_and_act)


@pytest.fixture
def stuck(monkeypatch):
    """The solver's thread stands still from its first tree until the test is over."""
    over = threading.Event()
    after_the_first_tree(monkeypatch, over.wait)
    monkeypatch.setattr(watchdog, "_GRACE_SECONDS", 0.01)
    yield
    over.set()
    for thread in threading.enumerate():
        if thread.name == "spg-solver":
            thread.join()


@pytest.mark.parametrize("kind", PROBLEMS)
def test_the_best_tree_is_passed_on_and_returned_without_the_solver(kind, stuck):
    problem, trees, threads = PROBLEMS[kind](), [], set()

    def on_tree(result):
        trees.append(result)
        threads.add(threading.current_thread())

    result = api.solve_problem(problem, Options(), Clock(), lambda _: bool(trees), on_tree)
    assert api.is_working()
    assert threads == {threading.current_thread()}
    assert (result.status, result.edges) == ("interrupted", trees[0].edges)
    assert result.lower_bound <= spg.solve(problem).cost <= result.cost * (1 + 1e-9)
    if kind == "graph":
        assert_valid(problem, result)
    else:
        assert_valid_network(spg.PointSet(POINTS) if kind == "trees" else problem, result)


def test_a_callback_sees_the_run_and_can_stop_it():
    problem, seen = hypercube(9, seed=0), []
    result = spg.solve(problem, progress=lambda now: seen.append(now) or now.lower_bound > 0)
    assert result.status == "interrupted"
    assert_valid(problem, result)
    assert (seen[-1].phase, seen[-1].cost) == ("done", result.cost)


def test_a_callbacks_error_is_passed_on(stuck):
    with pytest.raises(ZeroDivisionError):
        spg.solve(hypercube(4), progress=lambda _: 1 / 0)


def test_ctrl_c_ends_solve_with_a_tree(stuck):
    def press(now):
        if now.phase != "done" and now.cost < np.inf:
            _thread.interrupt_main()

    assert spg.solve(hypercube(4), progress=press).status == "interrupted"


def test_ctrl_c_ends_steiner_tree_with_none(stuck):
    def press(now):
        if now.phase != "done":
            _thread.interrupt_main()

    with pytest.raises(KeyboardInterrupt):
        spg.steiner_tree(nx.wheel_graph(7), [1, 3, 5], progress=press)


def test_a_failed_allocation_ends_with_the_best_tree(monkeypatch):
    after_the_first_tree(monkeypatch, lambda: np.empty(2**60, np.uint8))
    result = spg.solve(hypercube(6))
    assert result.status == "memory-limit"
    assert_valid(hypercube(6), result)


def test_the_machines_memory_is_a_limit_by_default(monkeypatch, stuck):
    monkeypatch.setattr("spg.runtime.run.default_budget", lambda: 1)
    assert spg.solve(hypercube(6)).status == "memory-limit"
