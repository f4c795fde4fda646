"""Every method that applies, on one problem."""

import itertools
from collections.abc import Callable
from dataclasses import replace

from reductions.schedule import select
from spg.core.errors import NotApplicableError
from spg.core.full_trees import FstProblem
from spg.core.kinds import Problem
from spg.core.options import METHODS, Options
from spg.core.problem import GraphProblem
from spg.core.result import CrossCheck, Result, Status

_TOLERANCE = 1e-8


def cross_check(
    problem: Problem, options: Options, solve: Callable[[Options], Result]
) -> CrossCheck:
    """Limits hold for each method by itself. Ctrl-C skips those that are left."""
    is_hypergraph = isinstance(problem, FstProblem) and problem.metric is None
    independent = "msth" if is_hypergraph else _independent_method(problem)
    runs: dict[str, Result] = {}
    skipped: dict[str, str] = {}
    for method in (method for method in METHODS if method != "auto"):
        if any(result.status is Status.INTERRUPTED for result in runs.values()):
            skipped[method] = "interrupted"
            continue
        chosen = replace(options, method=method)
        try:
            runs[method] = solve(_without_shortcuts(chosen) if method == independent else chosen)
        except NotApplicableError as reason:
            skipped[method] = str(reason)
    if not runs:
        raise NotApplicableError("; ".join(dict.fromkeys(skipped.values())))

    pairs = itertools.permutations(runs, 2)
    disagreement = next((pair for pair in pairs if _refutes(runs[pair[0]], runs[pair[1]])), None)
    best = min(runs.values(), key=lambda result: (result.status is not Status.OPTIMAL, result.cost))
    best = replace(best, cross_check={method: result.cost for method, result in runs.items()})
    return CrossCheck(best, runs, independent, skipped, disagreement)


def _independent_method(problem: Problem) -> str:
    """The one that suffers least without reductions and pruning."""
    return "directed-cut" if isinstance(problem, GraphProblem) else "msth"


def _without_shortcuts(options: Options) -> Options:
    names = [test.name for test in select(options.reductions, options.without)]
    return replace(options, reductions=[name for name in names if name == "degree"], pruning=False)


def _refutes(one: Result, other: Result) -> bool:
    """Whether one's tree is cheaper than the other's bound allows."""
    exact = isinstance(one.cost, int) and isinstance(other.cost, int)
    return one.cost < other.lower_bound * (1 if exact else 1 - _TOLERANCE)
