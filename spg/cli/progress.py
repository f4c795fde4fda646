"""Showing a run as it goes: a live display on a terminal, and plain lines elsewhere."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from time import monotonic

from spg.cli.report import bounds_text, phase_text, search_text, size_text
from spg.cli.streams import note
from spg.core.result import Progress

Watch = Callable[[Progress], None]

LIVE_DELAY_SECONDS = 0.3
"""A quick solve neither flickers nor waits for Rich to be imported."""

_LINE_SECONDS = 1.0
_HEARTBEAT_SECONDS = 30.0


@contextmanager
def showing_progress(
    name: str, greatest_score: float | None = None, *, quiet: bool, verbose: bool
) -> Iterator[Watch]:
    """A function to call with each new state of the run. `greatest_score` makes costs scores."""
    with ExitStack() as displays:
        if quiet:
            yield lambda _: None
        elif verbose:
            yield PlainLines(name, greatest_score, pause_seconds=0.0).show
        elif _can_redraw():
            yield _DelayedLive(name, greatest_score, displays).show
        else:
            yield PlainLines(name, greatest_score, pause_seconds=_LINE_SECONDS).show


def _can_redraw() -> bool:
    return sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"


class PlainLines:
    """A line when something has changed, with a pause between two, and now and then regardless."""

    def __init__(self, name: str, greatest_score: float | None, pause_seconds: float) -> None:
        self._name = name
        self._greatest_score = greatest_score
        self._pause_seconds = pause_seconds
        self._shown: Progress | None = None

    def show(self, progress: Progress) -> None:
        waited = progress.seconds - (self._shown.seconds if self._shown else 0.0)
        changed = self._shown is None or replace(self._shown, seconds=progress.seconds) != progress
        if waited >= (self._pause_seconds if changed else _HEARTBEAT_SECONDS):
            self._shown = progress
            bounds = bounds_text(progress, self._greatest_score)
            parts = phase_text(progress), size_text(progress.size), bounds, search_text(progress)
            state = "; ".join(filter(None, parts))
            note(f"{self._name}: {progress.seconds:.1f} s, {state}")


class _DelayedLive:
    def __init__(self, name: str, greatest_score: float | None, displays: ExitStack) -> None:
        self._name = name
        self._greatest_score = greatest_score
        self._displays = displays
        self._began = monotonic()
        self._draw: Watch | None = None

    def show(self, progress: Progress) -> None:
        if self._draw is None and monotonic() - self._began >= LIVE_DELAY_SECONDS:
            from spg.cli.live import live_display

            display = live_display(self._name, self._greatest_score)
            self._draw = self._displays.enter_context(display)
        if self._draw:
            self._draw(progress)
