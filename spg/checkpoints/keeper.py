"""Starting a run from its checkpoint, and keeping that up to date."""

import logging
import math
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from time import monotonic

import numpy as np

from spg.checkpoints.file import read_checkpoint, write_checkpoint
from spg.checkpoints.subject import require_same, subject_of
from spg.checkpoints.termination import deferring_termination
from spg.core.errors import InputError
from spg.core.kinds import Problem
from spg.core.stats import EngineStats, ReductionStats, Size, Stats
from spg.core.version import __version__
from spg.routes.reporter import Reporter
from spg.runtime.run import Run
from spg.runtime.state import State

_log = logging.getLogger("spg")


class Keeper:
    """It works in the thread that watches the run, so the search goes on while it writes."""

    def __init__(
        self, path: Path, interval: float, problem: Problem, run: Run, reporter: Reporter
    ) -> None:
        self._path, self._interval, self._run, self._reporter = path, interval, run, reporter
        self._subject = subject_of(problem, run.options)
        self._saved_at, self._is_failing = monotonic(), False
        _require_writable(path)
        run.saved = {"instances": {}}
        if path.exists():
            self._resume(read_checkpoint(path))

    def _resume(self, checkpoint: State) -> None:
        require_same(checkpoint["subject"], self._subject, self._path)
        run, bound = self._run, checkpoint["lower_bound"]
        run.saved = checkpoint["solver"]
        run.stats.add(_stats_of(checkpoint["stats"]))
        # The same random numbers would only find the same trees again.
        run.random = np.random.default_rng([run.options.seed, run.stats.search_nodes])
        self._reporter.start_from(bound)
        _log.info("resuming from %s", self._path)

    @contextmanager
    def keeping(self) -> Iterator[Callable[[], None]]:
        """Gives a function that saves when that is due. However the block ends, it saves again."""
        with deferring_termination(self._run.stop):
            try:
                yield self._save_if_due
            finally:
                if self._reporter.progress().cost < math.inf:  # A refused problem leaves no file.
                    self._save()

    def _save_if_due(self) -> None:
        if monotonic() - self._saved_at >= self._interval:
            self._save()

    def _save(self) -> None:
        """A failure is only a warning, as the search is still whole, and so is the last file."""
        try:
            write_checkpoint(self._path, self._checkpoint())
        except (OSError, MemoryError) as error:
            if not self._is_failing:
                cause = getattr(error, "strerror", None) or str(error) or "out of memory"
                _log.warning(
                    "cannot write the checkpoint %s: %s. The last one is kept, if there is one, "
                    "and the search is not affected",
                    *(self._path, cause),
                )
            self._is_failing = True
        else:
            if self._is_failing:
                _log.warning("the checkpoint %s is being written again", self._path)
            self._is_failing = False
        self._saved_at = monotonic()

    def _checkpoint(self) -> State:
        now, stats = self._reporter.progress(), self._run.stats
        counts = replace(stats, search_nodes=now.search_nodes, cuts=stats.cuts.copy())
        return {
            "written_by": __version__,
            "subject": self._subject,
            "lower_bound": now.lower_bound,
            "stats": asdict(counts),
            "solver": self._run.saved,
        }


def _stats_of(saved: State) -> Stats:
    stats = Stats(**saved)
    stats.reduced = Size(**saved["reduced"])
    stats.reductions = [ReductionStats(**each) for each in saved["reductions"]]
    stats.engines = [EngineStats(**each) for each in saved["engines"]]
    stats.attempts = [EngineStats(**each) for each in saved["attempts"]]
    return stats


def _require_writable(path: Path) -> None:
    """Better found now than after days of search."""
    try:
        if path.exists() and not path.is_file():
            raise OSError("it is no regular file")
        tempfile.TemporaryFile(dir=Path(os.path.realpath(path)).parent).close()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot write the checkpoint {path}: {cause}") from None
