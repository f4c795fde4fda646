"""What a reader returns."""

from collections.abc import Callable

from spg.core.kinds import Problem
from spg.core.problem import GraphProblem

ProblemReader = Callable[[], Problem]

DEFAULT_METRIC = "euclidean"
"""For points, when neither the user nor the file names one."""


def metric_of(problem: Problem) -> str | None:
    """Graphs and plain hypergraphs have none."""
    return None if isinstance(problem, GraphProblem) else problem.metric
