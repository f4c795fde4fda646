"""A Dask task. Its arguments are bytes, so that the scheduler needs no spg to pass them on."""

import ctypes
import pickle
import sys
import threading
from contextlib import suppress
from functools import cache

from spg.cluster.client import dask_distributed
from spg.cluster.worker import Explorer

_SEARCHES_KEPT = 4  # Engines race, and blocks are searched side by side.
_of_thread = threading.local()
_MALLOC_SETTINGS = {-1: 2**26, -3: 2**25}  # M_TRIM_THRESHOLD and M_MMAP_THRESHOLD, at glibc's most


def do_task(search: str, briefing: bytes, task: bytes) -> bytes:
    _reuse_freed_memory()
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


@cache
def _reuse_freed_memory() -> None:
    """Dask has glibc give it back at once, and the page faults slow the flows by a tenth."""
    if sys.platform == "linux":
        with suppress(AttributeError):  # another C library
            for setting, size in _MALLOC_SETTINGS.items():
                ctypes.CDLL(None).mallopt(setting, size)
