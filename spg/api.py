"""The ways into the solver, for the library and for the command line."""

from collections.abc import Callable, Iterable

from reductions.schedule import REDUCTIONS, select
from spg.core.clock import Clock
from spg.core.errors import InputError
from spg.core.options import Options
from spg.core.problem import GraphProblem
from spg.core.result import Progress, ReducedProblem, Result
from spg.solver.graph_solver import GraphSolver
from spg.solver.run import Run
from spg.solver.warm_up import warm_up
from spg.solver.watchdog import supervise

__all__ = [
    "check_options",
    "list_reductions",
    "reduce_problem",
    "solve",
    "solve_problem",
    "warm_up",
]


def solve(
    problem: GraphProblem,
    *,
    method: str = "auto",
    reductions: str | Iterable[str] = "all",
    without: str | Iterable[str] = (),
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
        problem: From `spg.read`, or built directly.
        method: "auto", or the method that is to solve what the reductions leave.
        reductions: "all", "none", or the names of the tests to run.
        without: The names of tests to leave out.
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
    if not isinstance(problem, GraphProblem):
        raise InputError(f"solve takes a problem, as from spg.read, not a {type(problem).__name__}")
    options = Options(
        method=method,
        reductions=reductions,
        without=without,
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
    problem: GraphProblem,
    options: Options,
    clock: Clock,
    watch: Callable[[Progress], None] | None = None,
) -> Result:
    """As `solve`, on a clock that is already running. `watch` is called ten times a second."""
    run = Run(options, clock)
    solver = GraphSolver(problem, run)
    return supervise(solver.solve, run, lambda: watch(solver.progress()) if watch else None)


def reduce_problem(problem: GraphProblem, options: Options, clock: Clock) -> ReducedProblem:
    run = Run(options, clock)
    return supervise(GraphSolver(problem, run).reduce, run, lambda: None)


def check_options(options: Options) -> None:
    """Raise for a name that only the solver can know to be wrong."""
    select(options.reductions, options.without)


def list_reductions() -> list[tuple[str, str]]:
    return [(reduction.name, reduction.summary) for reduction in REDUCTIONS]
