"""Limits and Ctrl-C.

Python cannot deliver a signal inside a kernel or an LP solve. So the work is done in a thread of
its own, and the calling thread stays free to raise the stop flag.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from spg.core.result import Status
from spg.solver.run import Run

Outcome = TypeVar("Outcome")

_TICK_SECONDS = 0.1


def supervise(work: Callable[[], Outcome], run: Run, tick: Callable[[], None]) -> Outcome:
    """Do the work, and meanwhile call `tick` and hold the run to its limits."""
    outcome: Future[Outcome] = Future()
    done = threading.Event()

    def work_and_report() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)
        done.set()

    patience = _enforce_limits(run)
    threading.Thread(target=work_and_report, name="spg-solver", daemon=True).start()
    try:
        while not done.wait(patience):
            patience = _enforce_limits(run)
            tick()
    except KeyboardInterrupt:
        run.stop.request(Status.INTERRUPTED)  # A second one ends the wait below.
    except BaseException:
        run.stop.request(Status.INTERRUPTED)
        raise
    return outcome.result()


def _enforce_limits(run: Run) -> float:
    """Returns the seconds until they need another look."""
    options = run.options
    if options.memory_limit is not None and _resident_bytes() > options.memory_limit:
        run.stop.request(Status.MEMORY_LIMIT)
    if options.time_limit is None:
        return _TICK_SECONDS
    left = options.time_limit - run.clock.seconds
    if left <= 0:
        run.stop.request(Status.TIME_LIMIT)
    return _TICK_SECONDS if left <= 0 else min(max(left, 0.002), _TICK_SECONDS)


def _resident_bytes() -> int:
    import psutil

    return psutil.Process().memory_info().rss
