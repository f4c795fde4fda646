"""The ways into the solver, for the library and for the command line."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeVar

from reductions.schedule import REDUCTIONS, select
from spg.core.clock import Clock
from spg.core.errors import InputError
from spg.core.full_trees import FstProblem
from spg.core.kinds import Problem
from spg.core.options import Options
from spg.core.points import PointSet
from spg.core.problem import GraphProblem
from spg.core.result import CrossCheck, Progress, ReducedProblem, Result, Status
from spg.geometry.fst.plane import Plane
from spg.routes.cross_check import cross_check
from spg.routes.relaxations import relaxations
from spg.routes.solving import plane_of, solve_any
from spg.routes.warm_up import warm_up as warm_up
from spg.solver.graph_solver import reduce_graph
from spg.solver.run import Run
from spg.solver.scoreboard import Scoreboard
from spg.solver.watchdog import supervise

Outcome = TypeVar("Outcome")
Watcher = Callable[[Progress], None]


def solve(
    problem: Problem,
    *,
    method: str = "auto",
    reductions: str | Iterable[str] = "all",
    without: str | Iterable[str] = (),
    without_rows: str | Iterable[str] = (),
    fixing: bool = True,
    restarts: bool = True,
    lp: str = "highs",
    time_limit: float | None = None,
    gap: float = 0.0,
    memory_limit: int | None = None,
    threads: int | None = None,
    seed: int = 0,
) -> Result:
    """Find the cheapest tree that joins a problem's terminals, and prove that it is.

    A limit, or Ctrl-C, ends the run early with the best tree so far and a valid lower bound. The
    result's status says which.

    Args:
        problem: From `spg.read`, or a `GraphProblem` or `PointSet`.
        method: "auto", or the method that is to solve what the reductions leave.
        reductions: "all", "none", or the names of the tests to run.
        without: The names of tests to leave out.
        without_rows: The families of LP rows to leave out.
        fixing: Whether to fix variables from the LP's duals.
        restarts: Whether to go back to the reductions when enough is fixed.
        lp: The LP solver.
        time_limit: In seconds. A first tree is always built.
        gap: Stop when the tree is proven to be within this fraction of its cost from optimal.
        memory_limit: In bytes, for the whole process.
        threads: By default, the cores available. A finished run's tree does not depend on it.
        seed: For the choices that are made at random.

    Raises:
        InputError: If an option is not valid.
        InfeasibleError: If no tree connects the terminals.

    >>> star = [(0, 3), (1, 3), (2, 3)]
    >>> result = solve(GraphProblem([*star, (0, 1), (1, 2)], [2, 2, 2, 4, 4], terminals=[0, 1, 2]))
    >>> print(result.status, result.cost, result.edges)
    optimal 6 [(0, 3), (1, 3), (2, 3)]
    """
    if not isinstance(problem, Problem):
        raise InputError(f"solve takes a problem, as from spg.read, not a {type(problem).__name__}")
    options = Options(
        method=method,
        reductions=reductions,
        without=without,
        without_rows=without_rows,
        fixing=fixing,
        restarts=restarts,
        lp=lp,
        time_limit=time_limit,
        gap=gap,
        memory_limit=memory_limit,
        threads=threads,
        seed=seed,
    )
    return solve_problem(problem, options, Clock())


def solve_problem(
    problem: Problem, options: Options, clock: Clock, watch: Watcher | None = None
) -> Result:
    """As `solve`, on a clock that is already running. `watch` is called ten times a second."""
    run = Run(options, clock)
    board = Scoreboard(run)
    return supervise(
        lambda: solve_any(problem, run, board),
        run,
        lambda: watch(board.progress()) if watch else None,
    )


def cross_check_problem(
    problem: Problem, options: Options, clock: Clock, watch: Watcher | None = None
) -> CrossCheck:
    check = cross_check(
        problem, options, lambda chosen: solve_problem(problem, chosen, Clock(), watch)
    )
    times = replace(check.result, seconds=clock.seconds, startup_seconds=clock.startup_seconds)
    return replace(check, result=times)


def reduce_problem(problem: Problem, options: Options, clock: Clock) -> ReducedProblem:
    """Points are reduced as the union of their full Steiner trees."""
    if not isinstance(problem, GraphProblem):
        problem = union_problem(full_trees(problem, options, clock, prune=True))
    run = Run(options, clock)
    return supervise(lambda: reduce_graph(problem, run), run, lambda: None)


def full_trees(
    problem: PointSet | FstProblem, options: Options, clock: Clock, *, prune: bool
) -> FstProblem:
    """Those that may be needed. Trees that were given are returned as they are."""
    if isinstance(problem, FstProblem):
        return problem
    run = Run(replace(options, pruning=prune), clock)
    plane = _uninterrupted(lambda: plane_of(problem, run), run)
    return plane.select(~plane.pruning.never).as_problem(problem.name)


def union_problem(problem: FstProblem) -> GraphProblem:
    return Plane.given(problem).as_graph(problem.name)


def relaxation_bounds(
    problem: Problem, options: Options, clock: Clock
) -> tuple[dict[str, float], dict[str, str]]:
    """The bounds, and for those that are missing, why."""
    run = Run(options, clock)
    return _uninterrupted(lambda: relaxations(problem, run, Scoreboard(run)), run)


def _uninterrupted(work: Callable[[], Outcome], run: Run) -> Outcome:
    outcome = supervise(work, run, lambda: None)
    if run.stop.reason is Status.INTERRUPTED:
        raise KeyboardInterrupt
    return outcome


def check_options(options: Options) -> None:
    """Raise for a name that only the solver can know to be wrong."""
    select(options.reductions, options.without)


def list_reductions() -> list[tuple[str, str]]:
    return [(reduction.name, reduction.summary) for reduction in REDUCTIONS]
