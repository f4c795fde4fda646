"""However a run is cut up, the same optimum is proven, and nothing that was saved is lost."""

import random
import shutil

import numpy as np
import pytest

import spg
from spg import api
from spg.checkpoints.keeper import Keeper
from spg.core.long_search import LongSearch
from spg.core.options import Options
from spg.core.stop import Status
from spg.engines import smith
from spg.instances.record import Record
from spg.routes import plane
from spg.runtime.clock import Clock
from spg.solver.turns import Turns
from tests.related.oracle import Model, mixed_problem
from tests.samples import grid, hypercube
from tests.searches import assert_proven, search  # noqa: F401


@pytest.fixture(autouse=True)
def _note_every_step(monkeypatch):
    monkeypatch.setattr("spg.instances.record._PAUSE", 0)


@pytest.fixture
def sitting(tmp_path, monkeypatch):
    """Solves from the checkpoint, for so many whole steps and one that a stop cuts short."""
    advance, left = Turns.advance, [10**9]

    def counted(turns, turn):
        if type(turns._instance.record) is not Record:  # Unsaved parts could never end.
            left[0] -= 1
        if left[0] < 0:
            turns._instance.run.stop.request(Status.INTERRUPTED)
        return advance(turns, turn)

    def solve(problem, steps=10**9, name="search", **options):
        left[:] = [steps]
        long_search = LongSearch(tmp_path / name)
        return api.solve_problem(problem, Options(**options), Clock(), long_search=long_search)

    monkeypatch.setattr(Turns, "advance", counted)
    return solve


def test_many_short_sittings_prove_the_optimum(search, sitting):  # noqa: F811
    resumed = 0
    for seed in range(0, 120, 10):
        (problem, best), draw, results = search.sample(seed), random.Random(seed), []
        while not results or results[-1].status != "optimal":
            options = search.options | {"threads": draw.randint(1, 2), "seed": len(results)}
            steps = draw.randint(2, 4 + len(results))
            results.append(sitting(problem, steps, str(seed), **options))
        assert_proven(results[-1], best)
        bounds, costs = [r.lower_bound for r in results], [r.cost for r in results]
        assert (bounds, costs) == (sorted(bounds), sorted(costs, reverse=True))
        assert results[-2:][0].lower_bound <= best * (1 + 1e-12)
        resumed += len(results) - 1
    assert resumed >= 3


def test_each_checkpoint_on_the_way_leads_to_the_optimum(search, sitting, tmp_path, monkeypatch):  # noqa: F811
    """As after SIGKILL. They are taken in the midst of steps, whenever a bound has changed."""
    keepers, copies, begin, note = [], [], Keeper.__init__, api.Reporter.note

    def copy_checkpoint(reporter, *given):
        note(reporter, *given)
        keepers[-1]._save()
        copies.append(shutil.copy(tmp_path / "search", tmp_path / str(len(copies))))

    for seed in range(3):
        problem, best = search.sample(seed)
        with monkeypatch.context() as patch:
            patch.setattr(Keeper, "__init__", lambda *own: keepers.append(own[0]) or begin(*own))
            patch.setattr(api.Reporter, "note", copy_checkpoint)
            sitting(problem, **search.options)
        for copy in copies[:: 1 + len(copies) // 8]:
            assert_proven(sitting(problem, name=copy.name, **search.options), best)
        (tmp_path / "search").unlink()
        copies.clear()


def test_a_checkpoint_changes_nothing_in_a_run(search, sitting):  # noqa: F811
    problem, _ = search.sample(0)
    alone = api.solve_problem(problem, Options(**search.options), Clock())
    saved = sitting(problem, **search.options)
    assert (saved.edges, saved.stats.search_nodes) == (alone.edges, alone.stats.search_nodes)


def test_a_finished_search_is_not_done_again(search, sitting):  # noqa: F811
    problem, best = search.sample(0)
    first, again = (sitting(problem, steps, **search.options) for steps in (10**9, 0))
    assert_proven(again, best)
    assert (again.edges, again.stats.search_nodes) == (first.edges, first.stats.search_nodes)
    assert again.stats.root_bound == first.stats.root_bound


@pytest.mark.parametrize(("method", "steps"), [("auto", 20), ("directed-cut", 60)])
def test_the_nodes_that_are_done_stay_done(method, steps, sitting, monkeypatch):
    monkeypatch.setattr("spg.instances.presolved.edge_quota", lambda *_: 0)
    problem, options = hypercube(5, seed=1), {"method": method, "reductions": "none"}
    whole, count = sitting(problem, name="whole", **options), 1
    while (result := sitting(problem, steps, **options)).status != "optimal":
        count += 1
        assert result.stats.search_nodes < 2 * whole.stats.search_nodes
    assert result.cost == whole.cost
    assert count > 3


def test_a_suspension_during_a_note_does_not_put_off_the_next(sitting, monkeypatch):
    hours, state = [], Turns.state
    monkeypatch.setattr("spg.instances.record._PAUSE", 300)
    monkeypatch.setattr("spg.instances.record.thread_time", lambda: 0.0)
    monkeypatch.setattr("spg.instances.record.perf_counter", lambda: 3600.0 * len(hours))
    monkeypatch.setattr(Turns, "state", lambda turns: hours.append(1) or state(turns))
    sitting(hypercube(5, seed=1), 5, method="directed-cut", reductions="none")
    assert len(hours) == 5


def test_presolve_goes_on_from_the_graph_that_it_had_reached(sitting, monkeypatch):
    problem, sizes = grid(20, 30, seed=0), []
    best = spg.solve(problem).cost

    def stop_at_the_second_change(instance):
        sizes.append(instance.size.edges)
        if len(sizes) % 2 == 0:
            instance.run.stop.request(Status.INTERRUPTED)

    target = "spg.instances.presolved.SteinerInstance._follow_change"
    monkeypatch.setattr(target, stop_at_the_second_change)
    while (
        result := sitting(problem, reductions="degree,special-distance,dual-ascent")
    ).status != "optimal":
        assert len(sizes) < 200
    assert result.cost == best
    assert sizes[0] > sizes[2] > sizes[4]


def test_related_problems_of_any_mix(sitting, seeds):
    resumed = 0
    for seed in seeds(150):
        given, leaves = mixed_problem(seed)
        if (best := Model(given, leaves).by_brute_force()) == np.inf:
            continue
        options, steps = {"leaves": leaves, "method": "directed-cut", "reductions": "none"}, 0
        problem = spg.GraphProblem(**given)
        while (result := sitting(problem, steps, str(seed), **options)).status != "optimal":
            steps += 1
        assert result.cost == pytest.approx(best, rel=1e-9), seed
        resumed += steps
    assert resumed > 10


@pytest.mark.parametrize("metric", ["euclidean", "rectilinear"])
@pytest.mark.parametrize("method", ["msth", "directed-cut"])
def test_full_steiner_trees_are_generated_once(metric, method, sitting, monkeypatch):
    problem = spg.PointSet(np.random.default_rng(3).random((40, 2)), metric)
    options = {"method": method, "reductions": "none", "pruning": False}
    best, first = spg.solve(problem).cost, sitting(problem, 1, **options)
    monkeypatch.setattr(plane, "full_trees", None)
    at_once = sitting(problem, time_limit=0, **options)
    assert (first.status, at_once.cost) == ("interrupted", first.cost)
    assert at_once.lower_bound >= first.lower_bound
    assert_proven(sitting(problem, **options), best)


def test_a_sample_of_too_many_points_is_searched_on(sitting, monkeypatch):
    monkeypatch.setattr(smith.Smith, "defaults", smith.Parameters("CONES", 4))
    problem = spg.PointSet(np.random.default_rng(0).random((10, 3)))
    whole, count = sitting(problem, name="whole"), 1
    while (result := sitting(problem, 1)).status != "optimal":
        count += 1
    assert_proven(result, whole.cost)
    assert count > 2
