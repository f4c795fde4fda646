"""Shrink and search in turns, until the best tree is proven or the run is stopped."""

from reductions.split import split
from spg.formulations.directed_cut.formulation import DirectedCut
from spg.formulations.restricted_sst.formulation import RestrictedSst
from spg.solver.concatenation import solve_by_components
from spg.core.errors import NotApplicableError
from spg.dynamic.components.listing import MAX_SETS
from spg.solver.attempts import attempt
from spg.solver.parts import Parts
from spg.solver.subproblem import Subproblem


def presolve(problem: Subproblem) -> None:
    problem.run.phase = "reducing"
    problem.run.schedule.shrink(problem)


def solve_presolved(problem: Subproblem) -> None:
    while not problem.finished:
        if split in problem.run.schedule and (parts := Parts.of(problem)):
            _solve_parts(problem, parts)
            return
        _search(problem)
        if not problem.finished:
            problem.run.stats.restarts += 1
            presolve(problem)


def _solve_parts(whole: Subproblem, parts: Parts) -> None:
    for part in parts.members:
        presolve(part)
    with parts.reporting():
        for part in parts.members:
            if not whole.finished:
                solve_presolved(part)


def _search(problem: Subproblem) -> None:
    """Returns early, with a smaller graph, when fixing has earned a restart."""
    problem.seek_tree()
    if problem.finished:
        return
    if problem.run.stats.method == "msth":
        if not solve_by_components(problem, 2 * 10**9) and not problem.finished:
            raise NotApplicableError(
                f"the graph has more than {MAX_SETS:,} candidate full components, or too many "
                "branches of them: the limit of method msth"
            )
        return
    if problem.run.options.method == "auto" and (attempt(problem) or problem.finished):
        return
    kind = RestrictedSst if problem.run.stats.method == "restricted-sst" else DirectedCut
    formulation = kind(problem.graph, problem.follow, problem.run.setting)
    fixed = problem.search(formulation)
    if not problem.finished:
        problem.apply(formulation.changes(fixed))
