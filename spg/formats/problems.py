"""What a reader returns."""

from collections.abc import Callable

from spg.core.full_trees import FstProblem
from spg.core.points import PointSet
from spg.core.problem import GraphProblem

Problem = GraphProblem | PointSet | FstProblem
ProblemReader = Callable[[], Problem]

DEFAULT_METRIC = "euclidean"
"""For points, when neither the user nor the file names one."""


def metric_of(problem: Problem) -> str | None:
    """Graphs and plain hypergraphs have none."""
    return None if isinstance(problem, GraphProblem) else problem.metric
