"""The best tree so far in the `--output` file, so that a run that is killed leaves one."""

import time
from collections.abc import Callable
from contextlib import suppress

from spg.core.errors import InputError
from spg.core.result import Result

_REST_PER_WRITE = 10
"""After a write, wait so many times as long as it took: large trees must not hold up the solver."""


class Drafts:
    def __init__(self, write: Callable[[Result], None]) -> None:
        self._write = write
        self._waiting: Result | None = None
        self._due = 0.0

    def offer(self, result: Result) -> None:
        self._waiting = result
        self.write_if_due()

    def write_if_due(self) -> None:
        started = time.monotonic()
        if self._waiting is None or started < self._due:
            return
        with suppress(InputError):  # If the fault lasts, the final write reports it.
            self._write(self._waiting)
        ended = time.monotonic()
        self._waiting, self._due = None, ended + _REST_PER_WRITE * (ended - started)
