"""The way to a proven tree, for each kind of problem."""

from spg.core.errors import NotApplicableError
from spg.core.full_trees import FstProblem
from spg.core.kinds import Problem
from spg.core.options import SMITH_METHODS
from spg.core.points import PointSet
from spg.core.problem import GraphProblem
from spg.core.result import Result
from spg.geometry.frame import Frame
from spg.geometry.fst.plane import Plane
from spg.geometry.fst.solvers import solve_given_trees, solve_hypergraph, solve_plane
from spg.geometry.hanan import solve_on_grid
from spg.geometry.line import solve_line
from spg.geometry.smith.solver import solve_by_smith
from spg.geometry.spanning import terminals_at
from spg.solver.graph_solver import solve_graph
from spg.solver.run import Run
from spg.solver.scoreboard import Scoreboard


def solve_any(problem: Problem, run: Run, board: Scoreboard) -> Result:
    if run.stats.method == "auto":
        run.stats.method = _fastest_method(problem)
    if run.stats.method in SMITH_METHODS:
        require_euclidean_points(problem)
    if isinstance(problem, GraphProblem):
        return solve_graph(problem, run, board)
    if isinstance(problem, FstProblem):
        return (solve_given_trees if problem.metric else solve_hypergraph)(problem, run, board)
    if len(problem.points) < 2 or problem.points.shape[1] == 1:
        return solve_line(problem, run, board)
    if run.stats.method in SMITH_METHODS:
        return solve_by_smith(problem, run, board)
    if takes_grid(problem):
        return solve_on_grid(problem, run, board)
    _require_plane(problem)
    return solve_plane(problem, run, board)


def _fastest_method(problem: Problem) -> str:
    if isinstance(problem, GraphProblem) or takes_grid(problem):
        return "directed-cut"
    return "smith" if takes_smith(problem) else "msth"


def require_euclidean_points(problem: Problem) -> PointSet:
    if not isinstance(problem, PointSet) or problem.metric != "euclidean":
        raise NotApplicableError("Smith's enumeration needs points with the Euclidean metric")
    return problem


def takes_smith(problem: Problem) -> bool:
    """Whether these are points that only Smith's enumeration solves."""
    if not isinstance(problem, PointSet):
        return False
    return problem.metric == "euclidean" and problem.points.shape[1] > 2


def takes_grid(problem: Problem) -> bool:
    """Whether these are points that are solved on their Hanan grid."""
    if not isinstance(problem, PointSet):
        return False
    return problem.metric == "rectilinear" and problem.points.shape[1] > 2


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
