"""Points on one axis, or fewer than two: the tree joins each to the next."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from spg.core.points import PointSet
from spg.core.result import Result
from spg.solver.run import Run
from spg.solver.scoreboard import Scoreboard


def solve_line(problem: PointSet, run: Run, board: Scoreboard) -> Result:
    order = np.argsort(problem.points[:, 0], kind="stable").tolist()
    length = float(np.ptp(problem.points[:, 0])) if order else 0.0
    board.note(length, length)
    result = board.result(problem.name, length, list(pairwise(order)), None)
    points = [tuple(point) for point in problem.points.tolist()]
    return replace(result, metric=problem.metric, points=points)
