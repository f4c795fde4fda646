"""The coordinator and the workers' searches, with an unreliable crew in this process."""

import pickle
import random
from contextlib import nullcontext

import pytest

from spg import api
from spg.cluster import spread
from spg.cluster.worker import Explorer
from spg.core.long_search import LongSearch
from spg.core.options import Options
from spg.core.stop import Status
from spg.runtime.clock import Clock
from tests.searches import assert_proven, search  # noqa: F401


class Cluster:
    """Tasks end in any order, after one node. Some reports are lost, and so are some workers."""

    def __init__(self, seed, mishaps):
        self.draw, self.mishaps = random.Random(seed), mishaps
        self.worker_count = self.capacity = 3
        self.seconds, self.reports, self.stop_after = 100.0, 0, None

    def spread(self, engine, instance, parameters):
        self.stop = instance.run.stop
        return spread.Spread(engine, instance, parameters, lambda: self.capacity, self.hire)

    def hire(self, briefing):
        return Crew(self, pickle.loads(pickle.dumps(briefing)))


class Crew:
    def __init__(self, cluster, briefing):
        self.cluster, self.briefing, self.tasks, self.explorers = cluster, briefing, {}, {}
        self.capacity, self.seconds, self.is_lost = cluster.capacity, cluster.seconds, False

    def submit(self, task):
        self.tasks[ticket := object()] = pickle.loads(pickle.dumps(task._replace(seconds=0)))
        return ticket

    def collect(self, patience):
        cluster, draw = self.cluster, self.cluster.draw
        ticket, worker = draw.choice(list(self.tasks)), draw.randrange(self.capacity)
        task = self.tasks[ticket]
        if worker not in self.explorers or draw.random() < cluster.mishaps:
            self.explorers[worker] = Explorer(self.briefing, task.primal_bound)
        report = self.explorers[worker].explore(pickle.loads(pickle.dumps(task)))
        if draw.random() < cluster.mishaps:  # Dask retries it, or gives up.
            self.is_lost = draw.random() < 0.3
            return []
        del self.tasks[ticket]
        cluster.reports += 1
        if cluster.reports == cluster.stop_after:
            cluster.stop.request(Status.INTERRUPTED)
        return [(ticket, pickle.loads(pickle.dumps(report)))]

    def close(self):
        self.tasks.clear()


@pytest.fixture
def solve_on(monkeypatch):
    monkeypatch.setattr(spread, "SECONDS_ALONE", 0)
    monkeypatch.setattr("spg.cluster.worker.secrets.randbits", random.Random(0).getrandbits)
    monkeypatch.setattr("spg.cluster.crew.cluster_at", nullcontext)
    monkeypatch.setattr("spg.instances.record._PAUSE", 0)

    def solve(cluster, problem, options, checkpoint=None):
        long_search = LongSearch(checkpoint, scheduler=cluster)
        return api.solve_problem(problem, Options(**options), Clock(), long_search=long_search)

    return solve


@pytest.mark.parametrize("mishaps", [0, 0.25])
def test_the_optimum_is_the_oracles(search, solve_on, mishaps):  # noqa: F811
    """Some samples need no branching, so it goes on until the workers have had enough to do."""
    reports = 0
    for seed in range(0, 1000, 5):
        (problem, best), cluster = search.sample(seed), Cluster(seed, mishaps)
        assert_proven(solve_on(cluster, problem, search.options), best)
        reports += cluster.reports
        if seed >= 40 and reports >= 6:
            break
    assert reports >= 6


def test_a_checkpoint_holds_the_nodes_that_are_out(search, solve_on, tmp_path, seeds):  # noqa: F811
    """Runs with the cluster and without it take turns."""
    for seed in seeds(60)[::5]:
        (problem, best), cluster, path = search.sample(seed), Cluster(seed, 0), tmp_path / str(seed)
        cluster.stop_after = 2 + seed % 3
        first = solve_on(cluster, problem, search.options, path)
        assert first.lower_bound <= best * (1 + 1e-12)
        assert_proven(solve_on(None if seed % 2 else cluster, problem, search.options, path), best)
