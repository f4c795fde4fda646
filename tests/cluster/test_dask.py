"""On a real scheduler and real workers, all on loopback."""

import logging
import os
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack, closing
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import spg
from spg.cluster import coordinator, roster, spread
from tests.samples import hypercube
from tests.studies.running import wait_for

distributed = pytest.importorskip("distributed")

FLOWS = hypercube(6, seed=1), {}
LP = hypercube(5, seed=0), {"reductions": "none", "method": "directed-cut"}
SMITH = spg.PointSet(np.random.default_rng(0).random((12, 4))), {}
ENDLESS = spg.PointSet(np.random.default_rng(0).random((24, 4)))


@cache
def optimum(problem):
    return pytest.approx(spg.solve(problem).cost, rel=1e-9)


class Cluster:
    def __init__(self, folder, home, started):
        self.folder, self.home, self.started = folder, home, started
        self.scheduler = started.enter_context(
            distributed.LocalCluster(
                n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0", protocol="tcp"
            )
        )
        self.address = self.scheduler.scheduler_address
        self.client = started.enter_context(distributed.Client(self.address, set_as_default=False))

    def add_worker(self, name, home=None):
        command = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            self.address,
            "--name",
            name,
        ]
        command += ["--no-nanny", "--no-dashboard", "--nthreads", "1", "--host", "127.0.0.1"]
        command += ["--dashboard-address", "127.0.0.1:0", "--local-directory", self.folder]
        environment = os.environ | {"PYTHONPATH": str(home or self.home)}
        worker = subprocess.Popen(
            command, cwd=self.folder, env=environment, stderr=subprocess.DEVNULL
        )
        self.started.enter_context(worker)
        self.started.callback(worker.kill)
        wait_for(lambda: name in self.tasks_by_worker())
        return worker

    def tasks_by_worker(self):
        workers = self.client.run(
            lambda dask_worker: (dask_worker.name, dask_worker.state.executed_count)
        )
        return dict(workers.values())

    def other_spg(self):
        for package in ("spg", "reductions"):
            ignored = shutil.ignore_patterns("__pycache__")
            shutil.copytree(self.home / package, self.folder / "other" / package, ignore=ignored)
        (self.folder / "other/spg/core/version.py").write_text('__version__ = "0.0.7"\n')
        return self.folder / "other"


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    monkeypatch.setattr(spread, "SECONDS_ALONE", 0)
    monkeypatch.setattr(coordinator.Coordinator, "_budget", lambda *_: 0.02)
    with ExitStack() as started:
        yield Cluster(tmp_path, Path(spg.__file__).parents[1], started)


def test_each_kind_of_search_is_shared(cluster):
    cluster.add_worker("one")
    cluster.add_worker("two")
    for problem, options in (FLOWS, LP, SMITH):
        before, seen = cluster.tasks_by_worker(), []
        result = spg.solve(problem, scheduler=cluster.address, progress=seen.append, **options)
        assert (result.status, result.cost) == ("optimal", optimum(problem))
        assert sum(cluster.tasks_by_worker().values()) > sum(before.values()) + 2
        assert any(now.workers == 2 and now.open_nodes > 1 for now in seen)
    assert min(cluster.tasks_by_worker().values()) > 0
    wait_for(lambda: not cluster.scheduler.scheduler.tasks)


def test_workers_die_and_join(cluster):
    """In turn: one of two dies, the other dies too, and a third joins."""
    one, two = cluster.add_worker("one"), cluster.add_worker("two")
    events = [one.kill, two.kill, lambda: cluster.add_worker("three")]

    def disturb(now):
        if events and now.open_nodes > 1 and min(cluster.tasks_by_worker().values(), default=2) > 1:
            events.pop(0)()
            wait_for(lambda: len(cluster.client.nthreads()) == {2: 1, 1: 0, 0: 1}[len(events)])
        return not events and cluster.tasks_by_worker()["three"] > 3

    result = spg.solve(ENDLESS, scheduler=cluster.client, progress=disturb, time_limit=600)
    assert (result.status, events) == ("interrupted", [])
    assert cluster.client.status == "running"


def test_the_optimum_is_proven_though_a_worker_is_killed(cluster):
    workers, (problem, options) = [cluster.add_worker("one"), cluster.add_worker("two")], LP

    def kill_one(_):
        if len(workers) == 2 and cluster.tasks_by_worker()["two"] > 1:
            workers.pop().kill()

    result = spg.solve(problem, scheduler=cluster.address, progress=kill_one, **options)
    assert (result.status, result.cost, len(workers)) == ("optimal", optimum(problem), 1)


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="no signal suspends a process")
def test_a_suspended_worker_holds_up_no_other(cluster, monkeypatch):
    monkeypatch.setattr(roster, "_WORKER_SECONDS", 0)
    suspended, _ = cluster.add_worker("suspended"), cluster.add_worker("awake")
    suspended.send_signal(signal.SIGSTOP)
    with closing(roster.Roster(cluster.client)) as workers:
        wait_for(lambda: workers.capacity == 1)
        suspended.send_signal(signal.SIGCONT)
        wait_for(lambda: workers.capacity == 2)


def test_the_search_goes_on_without_its_scheduler(cluster, caplog):
    cluster.add_worker("one")
    counts = []

    def close_scheduler(now):
        if not counts and cluster.tasks_by_worker()["one"] > 2:
            counts.append(now.search_nodes)
            cluster.client.close()
            cluster.scheduler.close()
        if counts and now.workers == 0:
            counts.append(now.search_nodes)
        return len(set(counts[1:])) > 3

    result = spg.solve(ENDLESS, scheduler=cluster.address, progress=close_scheduler, time_limit=600)
    assert result.status == "interrupted"
    assert "the Dask scheduler does not answer, so the search goes on here" in caplog.messages


def test_a_worker_with_another_version_is_refused_by_name(cluster, caplog):
    cluster.add_worker("stale", cluster.other_spg())
    refusal = r"the worker 'stale' at tcp://127.0.0.1:\d+ is refused: it has spg 0.0.7"
    with pytest.raises(spg.InputError, match=refusal):
        spg.solve(FLOWS[0], scheduler=cluster.address)
    cluster.add_worker("good")
    with caplog.at_level(logging.WARNING):
        result = spg.solve(SMITH[0], scheduler=cluster.address, time_limit=600)
    assert (result.status, result.cost) == ("optimal", optimum(SMITH[0]))
    assert "'stale'" in caplog.text
    tasks = cluster.tasks_by_worker()
    assert tasks["good"] > 2
    assert tasks["stale"] <= 1  # It may have held the problem.


@pytest.mark.parametrize("scheduler", ["", 8786, "nonsense://127.0.0.1:1"])
def test_a_bad_address_is_bad_input(scheduler):
    with pytest.raises(spg.InputError, match="scheduler"):
        spg.solve(hypercube(3), scheduler=scheduler)
