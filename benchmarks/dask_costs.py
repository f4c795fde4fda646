"""What a task costs on Dask, on loopback. `simulated_cluster.py` charges it."""

import pickle
import statistics
from contextlib import closing
from time import perf_counter, process_time, thread_time
from typing import Any, NamedTuple

import distributed
import numpy as np

from spg.cluster.coordinator import Report, Task
from spg.cluster.crew import DaskCrew
from spg.cluster.roster import Roster
from spg.search.tree import Node

SMALL, LARGE = 4_000, 256_000  # bytes of a task, and of its report
_AT_ONCE, _ROUNDS = 32, 12


class Costs(NamedTuple):
    """In seconds. The client and the scheduler each do one thing at a time."""

    client: float
    scheduler: float
    round_trip: float


def _measure(client: Any, size: int) -> Costs:
    def hand_back(search: str, briefing: bytes, task: bytes) -> tuple[str, bytes]:
        return "", pickle.dumps(Report(pickle.loads(task).nodes, None))

    def seconds_of(count: int) -> float:
        began = perf_counter()
        for _ in range(count):
            crew.submit(Task([Node(bytes(size))], 0, 0))
        while count and not crew.is_lost:
            count -= len(crew.collect(1))
        if count:
            raise SystemExit("a task has failed")
        return perf_counter() - began

    def processor_seconds() -> np.ndarray:
        scheduler = client.run_on_scheduler(lambda: thread_time())  # a thread of this process
        return np.array([process_time() - scheduler, scheduler])

    with closing(Roster(client)) as roster, closing(DaskCrew(client, roster, None)) as crew:
        crew._work = hand_back
        round_trip = statistics.median(seconds_of(1) for _ in range(_AT_ONCE))
        before = processor_seconds()
        for _ in range(_ROUNDS):
            seconds_of(_AT_ONCE)
        return Costs(*((processor_seconds() - before) / (_AT_ONCE * _ROUNDS)).tolist(), round_trip)


def measure() -> tuple[Costs, Costs]:
    """Of a small task, and of a large one."""
    loopback = {"host": "127.0.0.1", "protocol": "tcp"}
    loopback |= dict.fromkeys(("dashboard_address", "worker_dashboard_address"), "127.0.0.1:0")
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        distributed.Client(cluster.scheduler_address, set_as_default=False) as client,
    ):
        return _measure(client, SMALL), _measure(client, LARGE)
