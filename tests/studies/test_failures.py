"""Real processes, really killed."""

import signal

import psutil
import pytest

from spg.core.options import Options
from spg.formats.choices import Choices
from spg.studies.conduct import Plan
from spg.studies.inputs import find_inputs
from spg.studies.records import Configuration
from spg.studies.running.pool import ProcessPool
from tests.cli.conftest import run as run
from tests.studies.running import has_ended, make_set, rows, solvers_of, started, wait_for


def test_a_killed_study_resumes_and_a_killed_worker_costs_one_run(run, tmp_path):
    hard, out = make_set(tmp_path / "hard", easy=0, hard=2), tmp_path / "out"
    first, last = make_set(tmp_path / "first"), make_set(tmp_path / "last")
    command = ("bench", first, hard, last, "-o", out, "--jobs", 1, "--time-limit", "inf")

    def solver_after(row_count, study):
        """The solver process, once it is at work on the run after so many."""
        wait_for(lambda: len(rows(out)) == row_count)
        [solver] = solvers_of(study)
        used = solver.cpu_times().user
        wait_for(lambda: solver.cpu_times().user > used + 0.1)
        return solver

    with started("spg.cli", *command) as study:
        solver = solver_after(2, study)
        assert "another study is running" in run(*command).err
        solver.kill()
        wait_for(lambda: len(rows(out)) == 3)
        [orphan] = wait_for(lambda: solvers_of(study))
        study.kill()
    wait_for(lambda: has_ended(orphan))
    before = rows(out)
    assert [row["status"] for row in before] == ["optimal", "optimal", "crashed"]
    assert "signal 9" in before[2]["message"]

    with started("spg.cli", *command) as study:
        wait_for(lambda: solvers_of(study))
        study.send_signal(signal.SIGINT)
        assert study.wait() == 130
    assert rows(out) == before
    assert (out / "report.html").exists()


def test_a_study_killed_half_way_ends_with_every_row_once(tmp_path):
    folder, out = make_set(tmp_path / "set"), tmp_path / "out"
    command = ("bench", folder, "-o", out, "--jobs", 1, "--seeds", 100, "--quiet")
    with started("spg.cli", *command) as study:
        before = wait_for(lambda: rows(out)[:-1])
        study.kill()
    assert len(rows(out)) < 200
    with started("spg.cli", *command) as study:
        assert study.wait() == 0
    after = rows(out)
    assert after[: len(before)] == before
    assert len(after) == len({(row["instance"], row["seed"]) for row in after}) == 200


def test_a_frozen_worker_is_replaced(tmp_path, monkeypatch):
    inputs = find_inputs([make_set(tmp_path / "set", easy=1)], None, Choices())
    plan = Plan(
        "bench", inputs, Choices(), Options(time_limit=0.5), [Configuration("all")], [0], True
    )
    [job], pool = plan.jobs(set()), ProcessPool()
    others = set(psutil.Process().children())
    try:
        assert pool.run(job, lambda: False).cost == 11
        [solver] = set(psutil.Process().children()) - others
        solver.suspend()
        with monkeypatch.context() as impatience:
            impatience.setattr("spg.studies.running.process.GRACE_SECONDS", 0.0)
            assert pool.run(job, lambda: False).status == "hung"
        assert has_ended(solver)
        assert pool.run(job, lambda: False).cost == 11
    finally:
        pool.close()


def test_a_dask_cluster_gets_the_optima_and_survives_a_worker(tmp_path):
    distributed = pytest.importorskip("distributed")
    folder, hard = make_set(tmp_path / "set"), make_set(tmp_path / "hard", easy=0, hard=1)

    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        local_directory=str(tmp_path),
    ) as cluster:
        bench = ("spg.cli", "bench", "--scheduler", cluster.scheduler_address)
        with started(*bench, folder, "-o", tmp_path / "dask", "--seeds", 5) as study:
            assert study.wait() == 0
        found = [(row["status"], row["cost"]) for row in rows(tmp_path / "dask")]
        assert found == [("optimal", "11")] * 5 + [("optimal", "12")] * 5

        def busy_solvers():
            workers = [psutil.Process(nanny.pid) for nanny in cluster.workers.values() if nanny.pid]
            return [each for one in workers for each in one.children() if each.cpu_percent(0.1) > 9]

        with started(*bench, hard, "-o", tmp_path / "endless") as study:
            solver = wait_for(busy_solvers)[0]
            solver.parent().kill()
            wait_for(lambda: has_ended(solver))
            heir = wait_for(busy_solvers)[0]
            assert study.poll() is None
        wait_for(lambda: has_ended(heir))
        assert rows(tmp_path / "endless") == []
