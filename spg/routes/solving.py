"""The way to a proven tree, for each kind of problem."""

from spg.core.errors import NotApplicableError
from spg.core.full_trees import FstProblem
from spg.core.kinds import Problem
from spg.core.points import PointSet
from spg.core.problem import GraphProblem
from spg.core.result import Result
from spg.geometry.frame import Frame
from spg.geometry.fst.plane import Plane
from spg.geometry.fst.solvers import solve_given_trees, solve_hypergraph, solve_plane
from spg.geometry.line import solve_line
from spg.geometry.spanning import terminals_at
from spg.solver.graph_solver import solve_graph
from spg.solver.run import Run
from spg.solver.scoreboard import Scoreboard


def solve_any(problem: Problem, run: Run, board: Scoreboard) -> Result:
    if run.stats.method == "auto":
        run.stats.method = "directed-cut" if isinstance(problem, GraphProblem) else "msth"
    if isinstance(problem, GraphProblem):
        return solve_graph(problem, run, board)
    if isinstance(problem, FstProblem):
        return (solve_given_trees if problem.metric else solve_hypergraph)(problem, run, board)
    if len(problem.points) < 2 or problem.points.shape[1] == 1:
        return solve_line(problem, run, board)
    _require_plane(problem)
    return solve_plane(problem, run, board)


def plane_of(problem: PointSet | FstProblem, run: Run) -> Plane:
    """The full Steiner trees of a problem that has some."""
    if isinstance(problem, FstProblem):
        return Plane.given(problem)
    _require_plane(problem)
    frame = Frame(problem.points, problem.metric == "rectilinear")
    terminals = terminals_at(frame.points, frame.rectilinear)
    return Plane.generated(frame, terminals, run, run.options.pruning)


def _require_plane(problem: PointSet) -> None:
    count, dimensions = problem.points.shape
    if dimensions != 2 or count == 0:
        raise NotApplicableError(
            f"full Steiner trees need points in the plane, not {count} in {dimensions} dimensions"
        )
