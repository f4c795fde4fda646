"""Solving the problems of some files in turn, so that a bad one does not stop the others."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from spg.cli.comparison import both_trees, comparison_lines
from spg.cli.delivery import Delivery
from spg.cli.each_problem import is_pipe
from spg.cli.outcome import ExitCode, Outcome
from spg.cli.progress import showing_progress
from spg.cli.reading_options import chosen_leaves
from spg.cli.report import statistics_lines
from spg.cli.signals import Interruption, interruptible
from spg.cli.streams import note
from spg.core.errors import InfeasibleError
from spg.core.kinds import Problem
from spg.core.long_search import LongSearch
from spg.core.options import Options
from spg.core.result import CrossCheck, Progress, Result
from spg.formats.choices import Choices
from spg.formats.problems import ProblemReader
from spg.formats.reading import problem_readers
from spg.formats.solution import Solution, greatest_score_of
from spg.runtime.clock import Clock, startup


@dataclass
class Batch:
    """One run of `spg solve`."""

    options: Options
    long_search: LongSearch
    delivery: Delivery
    outcome: Outcome
    choices: Choices
    leaves: Sequence[str]
    cross_check: bool
    quiet: bool
    verbose: bool
    _interruption: Interruption = field(default_factory=Interruption, init=False)
    _texts: list[bytes] | None = field(default=None, init=False)
    _startup_reported: float = field(default=0.0, init=False)

    def solve_files(self, paths: Sequence[str], only: int | None) -> None:
        self.delivery.expect(len(paths))
        with self._interruption.held_back():
            with startup:
                import numpy.ma  # noqa: F401 (The first np.unique would import it on the clock.)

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
        self.delivery.expect(len(readers))
        for read_problem in readers:
            with self.outcome.attempt(path):
                problem = read_problem()
                with self.outcome.attempt(problem.name):
                    self._solve_and_deliver(problem, clock)
            if self._interruption:
                break
            clock = Clock()

    def _open(self, path: str, only: int | None) -> list[ProblemReader]:
        self._texts = [] if self.delivery.proof else None  # Only a proof needs every digit.
        if not is_pipe(path):
            return problem_readers(path, only, self.choices, self._texts)
        with interruptible():  # A pipe can keep its reader waiting for ever.
            self._interruption.deliver()
            return problem_readers(path, only, self.choices, self._texts)

    def _solve_and_deliver(self, problem: Problem, clock: Clock) -> None:
        self.delivery.check(problem)
        try:
            result, check = self._solve(problem, clock)
        except InfeasibleError:
            times = (clock.seconds, self._take_startup_seconds())
            self.delivery.deliver_infeasible(problem, self.options, *times)
            raise
        result = replace(result, startup_seconds=self._take_startup_seconds())
        if self.verbose:
            note(*statistics_lines(result))
        self.delivery.deliver(Solution(problem, result, self.options.thread_count))
        if check:
            self._compare(check)

    def _compare(self, check: CrossCheck) -> None:
        if check.disagreement:
            cause = f"the cross-check failed: {' and '.join(check.disagreement)} disagree"
            self.outcome.report(ExitCode.FAULT, f"{check.result.name}: {cause}")
            note(*both_trees(check))
        self.delivery.explain(comparison_lines(check))

    def _solve(self, problem: Problem, clock: Clock) -> tuple[Result, CrossCheck | None]:
        from spg import api

        options = replace(self.options, leaves=chosen_leaves(problem, self.leaves))
        drafts = self.delivery.drafts(problem, options.thread_count)
        name, greatest_score = problem.name, greatest_score_of(problem)
        with showing_progress(name, greatest_score, quiet=self.quiet, verbose=self.verbose) as show:

            def watch(progress: Progress) -> None:
                if self._interruption and not self.quiet:
                    note("spg: stopping with the best tree so far; Ctrl-C again quits without it")
                self._interruption.deliver()
                show(progress)
                if drafts:
                    drafts.write_if_due()

            if self.cross_check:
                check = api.cross_check_problem(problem, options, clock, watch)
                return check.result, check
            on_tree = drafts.offer if drafts else None
            if self.delivery.proof:
                proof, text = self.delivery.proof.take(name), b"".join(self._texts or [])
                return api.certify_problem(
                    problem, options, clock, proof, text, watch, on_tree
                ), None
            file = self.delivery.checkpoint
            long_search = replace(self.long_search, checkpoint=file.take(name) if file else None)
            return api.solve_problem(problem, options, clock, watch, on_tree, long_search), None

    def _take_startup_seconds(self) -> float:
        """All start-up time since the last result: imports come before any problem's clock."""
        reported, self._startup_reported = self._startup_reported, startup.seconds
        return self._startup_reported - reported
