"""Jobs on a Dask cluster. Each thread of a worker watches a solver process of its own."""

import logging
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress

from spg.cluster.client import client_of, dask_distributed
from spg.core.errors import InputError
from spg.core.version import __version__
from spg.studies.records import Run, RunStatus
from spg.studies.running.job import Job
from spg.studies.running.pool import ProcessPool
from spg.studies.running.venues import Venue

_POOL = ProcessPool()
"""On a worker, where it outlives each task."""


@contextmanager
def dask_cluster(address: str, jobs: int | None) -> Iterator[Venue]:
    with client_of(address) as client:
        if not client.nthreads():
            logging.getLogger("spg").info("waiting for a worker to join %s", address)

        def capacity() -> int:
            with _reaching(address):
                if client.status != "running":
                    raise OSError("the connection was lost")
                threads = max(sum(client.nthreads().values()), 1)
            return min(threads, jobs or threads)

        def collect(future: Future[Run], job: Job) -> Run:
            """Dask moves a dead worker's task to another, and gives up after a few deaths."""
            with _reaching(address), suppress(dask_distributed().KilledWorker):
                return future.result()
            cause = "each Dask worker that took this run died"
            return job.ended(RunStatus.CRASHED, 0.0, message=cause, host="")

        # Not pure: Dask would otherwise hash each job, and answer it from an earlier result.
        executor = client.get_executor(pure=False)
        yield Venue(lambda job: executor.submit(run_on_worker, job), capacity, collect)


def run_on_worker(job: Job) -> Run:
    if job.version != __version__:
        raise InputError(f"a worker has spg {__version__}, and the study needs {job.version}")
    worker = dask_distributed().get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    # Dask cannot stop a running task. It marks it so when its client has gone.
    return _POOL.run(job, lambda: task.state == "cancelled")


@contextmanager
def _reaching(address: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = str(error) or "the scheduler dropped a run, or is gone"
        raise InputError(
            f"the cluster at {address} failed: {cause}. Check that its scheduler and workers are "
            "up and have this version of spg; the same command then resumes the study"
        ) from None
