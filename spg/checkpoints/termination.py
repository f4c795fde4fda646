"""SIGTERM in a program that has no handler for it, such as a batch job's script."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from spg.core.stop import Status, Stop


@contextmanager
def deferring_termination(stop: Stop) -> Iterator[None]:
    """The signal stops the run, and ends the process only when the block has ended."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    received: list[int] = []

    def defer(number: int, _frame: object) -> None:
        received.append(number)
        stop.request(Status.INTERRUPTED)

    signal.signal(signal.SIGTERM, defer)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if received:
            signal.raise_signal(signal.SIGTERM)
