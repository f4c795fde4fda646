"""A Dask task. Its arguments are bytes, so that the scheduler needs no spg to pass them on."""

import pickle
import threading

from spg.cluster.client import dask_distributed
from spg.cluster.worker import Explorer

_SEARCHES_KEPT = 4  # Engines race, and blocks are searched side by side.
_of_thread = threading.local()


def do_task(search: str, briefing: bytes, task: bytes) -> bytes:
    worker, wanted = dask_distributed().get_worker(), pickle.loads(task)
    own = worker.state.tasks[worker.get_current_task()]
    kept: dict[str, Explorer] = vars(_of_thread).setdefault("explorers", {})
    # It is taken out meanwhile, so that one that fails is not used again.
    explorer = kept.pop(search, None) or Explorer(pickle.loads(briefing), wanted.primal_bound)
    report = explorer.explore(wanted, lambda: own.state == "cancelled")
    kept[search] = explorer
    if len(kept) > _SEARCHES_KEPT:
        kept.pop(next(iter(kept))).run.close()
    return pickle.dumps(report)
