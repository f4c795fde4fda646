"""The ways into the solver, for the library and for the command line.

What solving a graph does not need is imported where it is used, since start-up time counts.
"""

import math
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import ExitStack, closing
from dataclasses import fields, replace
from os import PathLike
from pathlib import Path
from time import monotonic
from typing import Any, Literal, TypeVar

# First, from a shallow stack: deep in a chain of imports, Python 3.11 can take far longer over it.
import numba  # noqa: F401

from reductions.presolve import every_reduction, select
from spg.core.errors import InputError, unknown_name
from spg.core.full_trees import FstProblem
from spg.core.kinds import Problem
from spg.core.long_search import CHECKPOINT_SECONDS, LongSearch
from spg.core.options import METHODS, Options
from spg.core.points import PointSet
from spg.core.presets import options_with
from spg.core.problem import GraphProblem
from spg.core.result import CrossCheck, Progress, ReducedProblem, Result, Size, Status, cost_text
from spg.interop.networkx_graphs import NetworkxProblem
from spg.routes.compile_ahead import compiling_ahead
from spg.routes.cross_check import cross_check
from spg.routes.kinds import takes_grid
from spg.routes.reporter import Reporter
from spg.routes.solving import solve_any
from spg.runtime.clock import Clock, startup
from spg.runtime.run import Run
from spg.runtime.watchdog import is_working as is_working
from spg.runtime.watchdog import supervise

Outcome = TypeVar("Outcome")
Watcher = Callable[[Progress], object]
"""Stops the run by returning a true value."""

_NETWORKX_METHODS = ("kou", "mehlhorn")
_SECONDS_BETWEEN_TREES = 1.0
_TINY_EDGES = 120


def solve(
    problem: Problem,
    *,
    leaves: Literal["all"] | Iterable[Hashable] = (),
    preset: str | None = None,
    method: str | None = None,
    reductions: str | Iterable[str] | None = None,
    without: str | Iterable[str] = (),
    without_rows: str | Iterable[str] = (),
    fixing: bool | None = None,
    restarts: bool | None = None,
    union_pruning: bool | None = None,
    lp: str = "highs",
    time_limit: float | None = None,
    gap: float = 0.0,
    memory_limit: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    certificate: str | PathLike[str] | None = None,
    checkpoint: str | PathLike[str] | None = None,
    checkpoint_every: float = CHECKPOINT_SECONDS,
    scheduler: Any = None,
    progress: Watcher | None = None,
) -> Result:
    """Find the cheapest tree that joins a problem's terminals, and prove that it is.

    A limit, or Ctrl-C, ends the run early with the best tree so far and a valid lower bound. The
    result's status says which.

    Args:
        problem: A `GraphProblem` or `PointSet`, as from `spg.read` or `spg.from_networkx`.
        leaves: Terminals of a graph that the tree must not pass through, or "all" of them.
        preset: The name of a published algorithm, to run whole. Other options override it.
        method: "auto" by default, or the method that is to solve what the reductions leave.
        reductions: "all" by default, "none", or the names of the tests to run.
        without: The names of tests to leave out.
        without_rows: The families of LP rows to leave out.
        fixing: Whether to fix variables from the LP's duals, as by default.
        restarts: Whether to go back to the reductions when enough is fixed, as by default.
        union_pruning: Whether reductions of their union prune full Steiner trees, as by default.
        lp: The LP solver.
        time_limit: In seconds. A first tree is always built.
        gap: Stop when the tree is proven to be within this fraction of its cost from optimal.
        memory_limit: In bytes, for the whole process. By default, most of what it can have.
        threads: By default, the cores available. A finished run's tree does not depend on it.
        seed: For the choices that are made at random.
        certificate: For a plain graph, the file to which a proof of the lower bound is written.
        checkpoint: The file in which the search is saved, and from which it goes on if that exists.
        checkpoint_every: The seconds between two savings. It is also saved when it stops.
        scheduler: The address of a Dask scheduler, or a `distributed.Client`, whose workers then
            share the search. The cost is the same as without, but the tree may differ.
        progress: Called in this thread with a `Progress`, about ten times a second and at the end.
            If it returns true, the run stops as "interrupted".

    Raises:
        InputError: If an option is not valid, or the checkpoint is damaged or of another problem.
        InfeasibleError: If no tree connects the terminals.

    >>> star = [(0, 3), (1, 3), (2, 3)]
    >>> result = solve(GraphProblem([*star, (0, 1), (1, 2)], [2, 2, 2, 4, 4], terminals=[0, 1, 2]))
    >>> print(result.status, result.cost, result.edges)
    optimal 6 [(0, 3), (1, 3), (2, 3)]
    """
    options = options_with(
        preset,
        leaves=leaves,
        method=method,
        reductions=reductions,
        without=without,
        without_rows=without_rows,
        fixing=fixing,
        restarts=restarts,
        union_pruning=union_pruning,
        lp=lp,
        time_limit=time_limit,
        gap=gap,
        memory_limit=memory_limit,
        threads=threads,
        seed=seed,
    )
    run, long_search = Run(options, Clock()), LongSearch(checkpoint, checkpoint_every, scheduler)
    if certificate is None:
        result = _solve_for_library(problem, run, progress, long_search)
    else:
        long_search.refuse_certificate()
        result = _certify_for_library(problem, run, certificate, progress)
    if run.had_ctrl_c and result.status is not Status.INTERRUPTED:
        raise KeyboardInterrupt  # The result would not show it, and the caller would carry on.
    return result


def steiner_tree(
    G: Any,  # noqa: N803 (NetworkX's name)
    terminal_nodes: Iterable[Hashable] = (),
    weight: Hashable | None = "weight",
    method: str | None = None,
    *,
    prizes: Mapping[Any, float] | str | None = None,
    node_costs: Mapping[Any, float] | str | None = None,
    scores: Mapping[Any, float] | str | None = None,
    groups: Iterable[Iterable[Hashable]] | str | None = None,
    roots: Iterable[Hashable] | None = None,
    directed: bool | None = None,
    progress: Watcher | None = None,
    **options: Any,
) -> Any:
    """The cheapest tree in a NetworkX graph that joins the terminals, as a new graph.

    It stands in for NetworkX's approximation of the same name. The tree has the class of `G`, and
    the attributes and edge keys that `G` has. The keywords from `prizes` to `directed` pose a
    related problem, as for `from_networkx`. Its tree may be a forest, one node, or empty.

    Args:
        G: A NetworkX graph. A directed one needs roots.
        terminal_nodes: The nodes to join.
        weight: The edge attribute that holds the cost, as for `from_networkx`.
        method: As for `solve`. NetworkX's "kou" and "mehlhorn" mean "auto".
        progress: As for `solve`.
        options: Those of `solve`, such as `time_limit` and `leaves`.

    Warns:
        RuntimeWarning: If a limit, or `progress`, ends the run before the tree is proven optimal.

    Raises:
        InputError: If an argument is not valid.
        InfeasibleError: If no tree connects the terminals.
        KeyboardInterrupt: On Ctrl-C. Use `solve` to get the best tree so far instead.

    >>> import networkx as nx
    >>> tree = steiner_tree(nx.wheel_graph(7), [1, 3, 5])
    >>> sorted(tree.edges)
    [(0, 1), (0, 3), (0, 5)]
    """
    if method not in (None, *_NETWORKX_METHODS, *METHODS):
        raise unknown_name("method", method, (*METHODS, *_NETWORKX_METHODS))
    related = {"prizes": prizes, "node_costs": node_costs, "scores": scores, "groups": groups}
    given = NetworkxProblem(G, terminal_nodes, weight, roots=roots, directed=directed, **related)
    own_method = method if method in METHODS else None
    return given.subgraph(solve_or_warn(given.problem, progress, method=own_method, **options))


def solve_or_warn(problem: Problem, progress: Watcher | None = None, **options: Any) -> Result:
    """For the functions that return a bare tree, which cannot show that it is not optimal."""
    names = options.keys() & {field.name for field in fields(LongSearch)}
    long_search = LongSearch(**{name: options.pop(name) for name in names})
    run = Run(options_with(**options), Clock())
    result = _solve_for_library(problem, run, progress, long_search)
    if run.had_ctrl_c:
        raise KeyboardInterrupt
    if result.status is not Status.OPTIMAL:
        warnings.warn(
            f"the tree is not proven optimal ({result.status}): "
            f"it costs {cost_text(result.cost)}, "
            f"and none costs less than {cost_text(result.lower_bound)}",
            RuntimeWarning,
            stacklevel=3,
        )
    return result


def _check_arguments(problem: object, progress: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            "solve takes a problem, as from spg.read or spg.from_networkx, "
            f"not a {type(problem).__name__}"
        )
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {progress!r}")


def _certify_for_library(
    problem: Problem, run: Run, path: str | PathLike[str], progress: Watcher | None
) -> Result:
    _check_arguments(problem, progress)
    if not isinstance(path, str | PathLike):
        raise InputError(f"certificate must be the path of a file, not {path!r}")
    result = _certify(problem, run, Path(path), None, progress, None)
    _report_end(result, run.size, progress)
    return result


def _solve_for_library(
    problem: Problem, run: Run, progress: Watcher | None, long_search: LongSearch
) -> Result:
    _check_arguments(problem, progress)
    reporter = Reporter(run)
    if progress is None and not long_search and _is_over_at_once(problem, run.options):
        with closing(run):
            return replace(solve_any(problem, run, reporter), problem=problem)
    result = _solve(problem, run, reporter, progress, None, long_search)
    _report_end(result, reporter.progress().size, progress)
    return result


def _report_end(result: Result, size: Size, progress: Watcher | None) -> None:
    if progress is not None:
        bounds = result.cost, result.lower_bound
        progress(Progress("done", size, *bounds, result.stats.search_nodes, result.seconds))


def _is_over_at_once(problem: Problem, options: Options) -> bool:
    """Then nothing needs watching, and a second thread would take as long as the work."""
    is_tiny = isinstance(problem, GraphProblem) and len(problem.edges) <= _TINY_EDGES
    is_unlimited = options.time_limit is None and options.memory_limit is None
    return is_tiny and is_unlimited and options.method == "auto"


def solve_problem(
    problem: Problem,
    options: Options,
    clock: Clock,
    watch: Watcher | None = None,
    on_tree: Callable[[Result], None] | None = None,
    long_search: LongSearch | None = None,
) -> Result:
    """As `solve`, on a clock that is already running. The calling thread runs both callbacks.

    `watch` is called ten times a second. While the run lasts, `on_tree` gets each better tree, at
    most one a second, as the result that an interruption would give.
    """
    run = Run(options, clock)
    return _solve(problem, run, Reporter(run), watch, on_tree, long_search)


def _solve(
    problem: Problem,
    run: Run,
    reporter: Reporter,
    watch: Watcher | None,
    on_tree: Callable[[Result], None] | None,
    long_search: LongSearch | None,
) -> Result:
    if run.options.leaves and not isinstance(problem, GraphProblem):
        raise InputError("only the terminals of a graph can be made leaves")
    passed_cost, passed_at = math.inf, -math.inf

    def tick() -> None:
        nonlocal passed_cost, passed_at
        save_if_due()
        now = reporter.progress()
        is_due = now.cost < passed_cost and monotonic() - passed_at >= _SECONDS_BETWEEN_TREES
        if on_tree and is_due and (best := reporter.best_so_far()):
            on_tree(replace(best, problem=problem))
            passed_cost, passed_at = now.cost, monotonic()
        if watch and watch(now):
            run.stop.request(Status.INTERRUPTED)

    with ExitStack() as helpers:
        save_if_due = _prepare(long_search or LongSearch(), problem, run, reporter, helpers)
        if _may_compile_ahead(problem, run.options):
            helpers.enter_context(compiling_ahead())
        result = supervise(
            lambda: solve_any(problem, run, reporter), run, tick, reporter.best_so_far
        )
    return replace(result, problem=problem)


def _prepare(
    long_search: LongSearch, problem: Problem, run: Run, reporter: Reporter, helpers: ExitStack
) -> Callable[[], None]:
    """Join the cluster and read the checkpoint. Returns what saves it when that is due."""
    keeper = None
    if long_search.checkpoint is not None:
        with startup:
            from spg.checkpoints.keeper import Keeper
        path, interval = Path(long_search.checkpoint), long_search.checkpoint_every
        keeper = Keeper(path, interval, problem, run, reporter)
    if long_search.scheduler is not None:
        with startup:
            from spg.cluster.crew import cluster_at

            run.cluster = helpers.enter_context(cluster_at(long_search.scheduler))
    return helpers.enter_context(keeper.keeping()) if keeper else lambda: None


def _may_compile_ahead(problem: Problem, options: Options) -> bool:
    """A second process needs a core, and memory that no limit would count."""
    has_room = options.thread_count > 1 and options.memory_limit is None
    return has_room and isinstance(problem, GraphProblem)


def certify_problem(
    problem: Problem,
    options: Options,
    clock: Clock,
    path: Path,
    text: bytes | None = None,
    watch: Watcher | None = None,
    on_tree: Callable[[Result], None] | None = None,
) -> Result:
    """As `solve_problem`, with a certificate. `text` is that of the problem's file."""
    return _certify(problem, Run(options, clock), path, text, watch, on_tree)


def _certify(
    problem: Problem,
    run: Run,
    path: Path,
    text: bytes | None,
    watch: Watcher | None,
    on_tree: Callable[[Result], None] | None,
) -> Result:
    with startup:
        from spg.certificates.certify import certified

    def solve_first(first: Options) -> Result:
        return solve_problem(problem, first, run.clock, watch, on_tree)

    return certified(problem, run, solve_first, path, text, watch)


def cross_check_problem(
    problem: Problem, options: Options, clock: Clock, watch: Watcher | None = None
) -> CrossCheck:
    check = cross_check(
        problem, options, lambda chosen: solve_problem(problem, chosen, Clock(), watch)
    )
    times = replace(check.result, seconds=clock.seconds, startup_seconds=clock.startup_seconds)
    return replace(check, result=times)


def reduce_problem(problem: Problem, options: Options, clock: Clock) -> ReducedProblem:
    """Points are reduced as the union of their full Steiner trees, or as their Hanan grid."""
    if isinstance(problem, PointSet) and takes_grid(problem):
        with startup:
            from spg.geometry.hanan import grid_problem
        problem = grid_problem(problem)
    elif not isinstance(problem, GraphProblem):
        problem = union_problem(full_trees(problem, options, clock, prune=True))
    with startup:
        from spg.routes.reducing import reduce_graph
    run = Run(options, clock)
    return supervise(lambda: reduce_graph(problem, run), run)


def full_trees(
    problem: PointSet | FstProblem, options: Options, clock: Clock, *, prune: bool
) -> FstProblem:
    """Those that may be needed. Trees that were given are returned as they are."""
    if isinstance(problem, FstProblem):
        return problem
    with startup:
        from spg.routes.geometric import plane_of
    run = Run(replace(options, pruning=prune), clock)
    plane = _uninterrupted(lambda: plane_of(problem, run), run)
    return plane.select(~plane.pruning.never).as_problem(problem.name)


def union_problem(problem: FstProblem) -> GraphProblem:
    with startup:
        from spg.geometry.fst.plane import Plane
    return Plane.given(problem).as_graph(problem.name)


def relaxation_bounds(
    problem: Problem, options: Options, clock: Clock
) -> tuple[dict[str, float], dict[str, str]]:
    """The bounds, and for those that are missing, why."""
    with startup:
        from spg.routes.relaxations import relaxations
    run = Run(options, clock)
    return _uninterrupted(lambda: relaxations(problem, run, Reporter(run)), run)


def _uninterrupted(work: Callable[[], Outcome], run: Run) -> Outcome:
    outcome = supervise(work, run)
    if run.stop.reason is Status.INTERRUPTED:
        raise KeyboardInterrupt
    return outcome


def warm_up(jobs: int) -> None:
    """Compile every kernel, on `jobs` processes."""
    from spg.routes.warm_up import warm_up

    warm_up(jobs)


def check_options(options: Options) -> None:
    """Raise for a name that only the solver can know to be wrong."""
    select(options.reductions, options.without)


def list_reductions(*, related: bool = True) -> list[tuple[str, str]]:
    """Names and summaries, with or without the tests that only related problems have."""
    summaries: dict[str, str] = {}
    for test in every_reduction():
        if related or test.valid_for == "graph":
            summaries.setdefault(test.name, test.summary)
    return list(summaries.items())
