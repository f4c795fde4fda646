"""Solving the problems of some files in turn, so that a bad one does not stop the others."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from spg.cli.delivery import Delivery
from spg.cli.outcome import Outcome
from spg.cli.progress import showing_progress
from spg.cli.report import statistics_lines
from spg.cli.signals import Interruption, interruptible
from spg.cli.streams import note
from spg.core.clock import Clock, startup
from spg.core.errors import InfeasibleError
from spg.core.options import Options
from spg.core.problem import GraphProblem
from spg.core.result import Progress, Result
from spg.formats.detection import ProblemReader
from spg.formats.reading import problem_readers
from spg.formats.solutions import Solution
from spg.formats.source import STANDARD_STREAM


@dataclass
class Batch:
    """One run of `spg solve`."""

    options: Options
    delivery: Delivery
    outcome: Outcome
    quiet: bool
    verbose: bool
    _interruption: Interruption = field(default_factory=Interruption, init=False)
    _startup_reported: float = field(default=0.0, init=False)

    def solve_files(self, paths: Sequence[str], only: int | None) -> None:
        if self.delivery.file:
            self.delivery.file.expect(len(paths))
        with self._interruption.held_back():
            with startup:
                from spg import api
            api.check_options(self.options)
            for path in paths:
                with self.outcome.attempt(path):
                    self._solve_file(path, only)
                if self._interruption:
                    break

    def _solve_file(self, path: str, only: int | None) -> None:
        clock = Clock()
        readers = self._open(path, only)
        if self.delivery.file:
            self.delivery.file.expect(len(readers))
        for read_problem in readers:
            with self.outcome.attempt(path):
                problem = read_problem()
                with self.outcome.attempt(problem.name):
                    self._solve_and_deliver(problem, clock)
            if self._interruption:
                break
            clock = Clock()

    def _open(self, path: str, only: int | None) -> list[ProblemReader]:
        if not _is_pipe(path):
            return problem_readers(path, only)
        with interruptible():  # A pipe can keep its reader waiting for ever.
            self._interruption.deliver()
            return problem_readers(path, only)

    def _solve_and_deliver(self, problem: GraphProblem, clock: Clock) -> None:
        if self.delivery.file:
            self.delivery.file.check(problem.name)
        try:
            result = self._solve(problem, clock)
        except InfeasibleError:
            times = (clock.seconds, self._take_startup_seconds())
            self.delivery.deliver_infeasible(problem.name, self.options, *times)
            raise
        result = replace(result, startup_seconds=self._take_startup_seconds())
        if self.verbose:
            note(*statistics_lines(result))
        self.delivery.deliver(Solution(problem, result, self.options.thread_count))

    def _solve(self, problem: GraphProblem, clock: Clock) -> Result:
        from spg import api

        with showing_progress(problem.name, quiet=self.quiet, verbose=self.verbose) as show:

            def watch(progress: Progress) -> None:
                if self._interruption and not self.quiet:
                    note("spg: stopping with the best tree so far; Ctrl-C again quits without it")
                self._interruption.deliver()
                show(progress)

            return api.solve_problem(problem, self.options, clock, watch)

    def _take_startup_seconds(self) -> float:
        """All start-up time since the last result: imports come before any problem's clock."""
        reported, self._startup_reported = self._startup_reported, startup.seconds
        return self._startup_reported - reported


def _is_pipe(path: str) -> bool:
    with suppress(OSError):  # The reader will say what is wrong with the path.
        return path == STANDARD_STREAM or Path(path).is_fifo()
    return False
