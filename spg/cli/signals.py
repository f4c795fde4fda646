"""Ctrl-C and SIGTERM, which mean the same."""

import signal
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from time import monotonic
from types import FrameType

_SIGNALS = (signal.SIGINT, signal.SIGTERM)
_ECHO_SECONDS = 1.0
"""`timeout`, `make` and the like pass a signal on, so that one can arrive twice."""


@contextmanager
def _handling(handler: Callable[[int, FrameType | None], object]) -> Iterator[None]:
    previous = {number: signal.signal(number, handler) for number in _SIGNALS}
    try:
        yield
    finally:
        for number, previous_handler in previous.items():
            signal.signal(number, previous_handler)


def interruptible() -> AbstractContextManager[None]:
    """Either signal raises `KeyboardInterrupt`, wherever the program is."""
    return _handling(signal.default_int_handler)


class Interruption:
    """Holds a signal back until the solver can answer it, so that no tree is lost or half written.

    A second signal ends the process at once.
    """

    def __init__(self) -> None:
        self._requested_at: float | None = None
        self._delivered = False

    def __bool__(self) -> bool:
        return self._requested_at is not None

    def held_back(self) -> AbstractContextManager[None]:
        return _handling(self._record)

    def deliver(self) -> None:
        """Raise `KeyboardInterrupt`, once, if a signal has come."""
        if self and not self._delivered:
            self._delivered = True
            raise KeyboardInterrupt

    def _record(self, number: int, _frame: FrameType | None) -> None:
        if self._requested_at is None:
            self._requested_at = monotonic()
        elif monotonic() - self._requested_at > _ECHO_SECONDS:
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
