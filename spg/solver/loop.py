"""Shrink and search in turns, until the best tree is proven or the run is stopped."""

import math

from reductions.split import split
from spg.formulations.directed_cut.formulation import DirectedCut
from spg.formulations.restricted_sst.formulation import RestrictedSst
from spg.solver.attempts import (
    attempt,
    is_too_small_to_reduce,
    lp_work_of_table,
    solve_by_table,
)
from spg.solver.concatenation import insist_on_components
from spg.solver.parts import Parts
from spg.solver.subproblem import Subproblem


def solve(problem: Subproblem) -> None:
    if not problem.finished and is_too_small_to_reduce(problem):
        solve_by_table(problem)
    presolve(problem)
    _solve_presolved(problem)


def presolve(problem: Subproblem) -> None:
    problem.run.phase = "reducing"
    problem.run.schedule.shrink(problem, thoroughly=problem.deserves_care)


def _solve_presolved(problem: Subproblem) -> None:
    while not problem.finished:
        if split in problem.run.schedule and (parts := Parts.of(problem)):
            _solve_parts(problem, parts)
            return
        _search(problem)


def _solve_parts(whole: Subproblem, parts: Parts) -> None:
    for part in parts.members:
        presolve(part)
    with parts.reporting():
        for part in parts.members:
            if not whole.finished:
                _solve_presolved(part)


def _search(problem: Subproblem) -> None:
    """Returns early, with a smaller graph, when fixing has earned a restart."""
    problem.seek_tree()
    if problem.finished:
        return
    if problem.run.stats.method == "msth":
        insist_on_components(problem)
        return
    is_auto = problem.run.options.method == "auto"
    if is_auto and (attempt(problem) or problem.finished):
        return
    size = problem.size
    if not problem.deserves_care:
        # An LP is dear and may never end, so a better tree and a smaller graph come first.
        problem.keep_pace(min(10 * size.nodes * size.edges, 2 * 10**9))
        problem.deserves_care = True
        presolve(problem)
        return
    kind = RestrictedSst if problem.run.stats.method == "restricted-sst" else DirectedCut
    problem.run.route = None
    formulation = kind(problem.graph, problem.scout.follow_lp, problem.run.setting)
    fixed = problem.search(formulation, lp_work_of_table(problem) if is_auto else math.inf)
    if fixed is not None:
        problem.apply(formulation.changes(fixed))
        problem.run.stats.restarts += 1
        presolve(problem)
    elif not problem.finished:
        solve_by_table(problem)
