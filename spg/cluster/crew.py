"""Tasks by way of Dask, which places them, moves their data, and retries a dead worker's."""

import logging
import pickle
import uuid
import warnings
from collections.abc import Hashable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import closing, contextmanager, suppress
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any

from spg.cluster.build import if_same_build
from spg.cluster.client import client_of
from spg.cluster.coordinator import Report, Task
from spg.cluster.roster import Roster
from spg.cluster.spread import Spread
from spg.cluster.worker import Briefing
from spg.engines.protocol import TreeSearch
from spg.instances.instance import Instance


class Cluster:
    """What a `Run` sees of one."""

    def __init__(self, client: Any, roster: Roster) -> None:
        self._client, self._roster = client, roster

    @property
    def worker_count(self) -> int:
        return len(self._roster.threads)

    def spread(self, search: TreeSearch, instance: Instance, parameters: Any) -> Spread:
        def hire(briefing: Briefing) -> DaskCrew:
            return DaskCrew(self._client, self._roster, briefing)

        return Spread(search, instance, parameters, lambda: self._roster.capacity, hire)


@contextmanager
def cluster_at(scheduler: object) -> Iterator[Cluster]:
    with client_of(scheduler) as client, closing(Roster(client)) as roster:
        yield Cluster(client, roster)


class DaskCrew:
    """The workers of a cluster, for one search."""

    def __init__(self, client: Any, roster: Roster, briefing: Briefing) -> None:
        self._client, self._roster, self._began = client, roster, monotonic()
        self._name, self._work = uuid.uuid4().hex, if_same_build()
        self._out: dict[Future[Any], list[str] | None] = {}  # with the workers that may take it
        self._ended: SimpleQueue[Future[Any]] = SimpleQueue()
        self._has_failed, self._briefing = False, None
        # As a task, not by `scatter`, so that Dask can make it again when all its holders die.
        with self._surviving_failures(), warnings.catch_warnings(action="ignore"):
            self._briefing = client.submit(bytes, pickle.dumps(briefing), key=f"spg-{self._name}")

    @property
    def capacity(self) -> int:
        return self._roster.capacity

    @property
    def seconds(self) -> float:
        return monotonic() - self._began

    @property
    def is_lost(self) -> bool:
        present = self._roster.threads.keys()
        return self._has_failed or any(
            only and present.isdisjoint(only) for only in self._out.values()
        )

    def submit(self, task: Task) -> Hashable:
        only = list(self._roster.threads) if self._roster.has_others else None
        future = Future[Any]()
        with self._surviving_failures():
            # Not pure: Dask would otherwise hash each task, and answer it from an earlier result.
            executor = self._client.get_executor(pure=False, workers=only)
            future = executor.submit(self._work, self._name, self._briefing, pickle.dumps(task))
        self._out[future] = only
        future.add_done_callback(self._ended.put)
        return future

    def collect(self, patience: float) -> list[tuple[Hashable, Report]]:
        ended: list[Future[Any]] = []
        with suppress(Empty):
            ended.append(self._ended.get(timeout=patience))
            while True:
                ended.append(self._ended.get_nowait())
        return [(future, report) for future in ended if (report := self._report_of(future))]

    def _report_of(self, future: Future[Any]) -> Report | None:
        del self._out[future]
        with self._surviving_failures():
            _, report = future.result()
            if report is not None:
                return pickle.loads(report)
        self._has_failed = True  # or a worker with another build took it before it was known
        return None

    @contextmanager
    def _surviving_failures(self) -> Iterator[None]:
        """The coordinator still has the task's nodes."""
        try:
            yield
        except (Exception, CancelledError) as error:
            is_gone = isinstance(error, OSError | CancelledError)
            if not (is_gone or self._has_failed) and self._client.status == "running":
                logging.getLogger("spg").warning(
                    "a worker's task failed (%s: %s), so its nodes are searched again",
                    *(type(error).__name__, error),
                )
            self._has_failed = True

    def close(self) -> None:
        for future in self._out:
            future.cancel()
        self._briefing = None
