"""The kinds of problem."""

from spg.core.full_trees import FstProblem
from spg.core.points import PointSet
from spg.core.problem import GraphProblem

Problem = GraphProblem | PointSet | FstProblem
