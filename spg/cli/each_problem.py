"""The loop of a command that works on every problem of one file."""

from collections.abc import Callable

from spg.cli.destination import Destination
from spg.cli.outcome import Outcome
from spg.core.clock import Clock
from spg.core.kinds import Problem
from spg.formats.reading import problem_readers


def for_each_problem(
    work: Callable[[Problem, Clock], None],
    path: str,
    only: int | None,
    metric: str | None,
    outcome: Outcome,
    destination: Destination | None = None,
) -> None:
    """A problem that fails is reported, and the others are still worked on."""
    clock = Clock()
    readers = problem_readers(path, only, metric)
    if destination:
        destination.expect(len(readers))
    for read_problem in readers:
        with outcome.attempt(path):
            problem = read_problem()
            if destination:
                destination.check(problem.name)
            with outcome.attempt(problem.name):
                work(problem, clock)
        clock = Clock()
