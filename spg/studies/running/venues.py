"""Where jobs run: on this machine, or on a Dask cluster."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice

from spg.studies.records import Run
from spg.studies.running.job import Job
from spg.studies.running.pool import ProcessPool

_LOOK_SECONDS = 1.0


@dataclass(frozen=True)
class Venue:
    """`capacity` is asked again and again, since a cluster can grow."""

    submit: Callable[[Job], Future[Run]]
    capacity: Callable[[], int]
    collect: Callable[[Future[Run], Job], Run] = lambda future, _: future.result()

    def runs(self, jobs: Iterable[Job]) -> Iterator[Run]:
        """As they end. Only the jobs that are running are held in memory."""
        waiting = iter(jobs)
        running: dict[Future[Run], Job] = {}
        while True:
            for job in islice(waiting, max(self.capacity() - len(running), 0)):
                running[self.submit(job)] = job
            if not running:
                return
            for future in wait(running, _LOOK_SECONDS, FIRST_COMPLETED).done:
                yield self.collect(future, running.pop(future))


@contextmanager
def this_machine(jobs: int) -> Iterator[Venue]:
    pool, leaving, threads = ProcessPool(), threading.Event(), ThreadPoolExecutor(jobs)
    try:
        yield Venue(lambda job: threads.submit(pool.run, job, leaving.is_set), lambda: jobs)
    finally:
        leaving.set()
        threads.shutdown(cancel_futures=True)
        pool.close()
