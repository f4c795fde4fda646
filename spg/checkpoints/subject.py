"""What a checkpoint is of: a problem, and a way to solve it."""

from dataclasses import fields
from pathlib import Path

import numpy as np

from spg.checkpoints.file import refusal
from spg.core.kinds import Problem
from spg.core.options import Options
from spg.core.points import PointSet
from spg.core.problem import GraphProblem
from spg.runtime.state import State, fingerprint, plain

_ALGORITHM = (
    *("preset", "method", "reductions", "without", "without_rows", "heuristics"),
    *("pruning", "pruning_rounds", "union_pruning", "fixing", "restarts"),
)
"""The limits, the threads, the seed and the LP solver may change from run to run."""


def subject_of(problem: Problem, options: Options) -> State:
    algorithm = {name: getattr(options, name) for name in _ALGORITHM}
    for names in ("reductions", "without", "without_rows"):
        algorithm[names] = sorted(set(algorithm[names]))
    digest = fingerprint(_essence(problem, options))
    return plain({"name": str(problem.name), "problem": digest, "algorithm": algorithm})


def require_same(saved: State, wanted: State, path: Path) -> None:
    if saved["problem"] != wanted["problem"]:
        raise refusal(path, f"is of another problem, which was called {saved['name']!r}")
    for name, then in saved["algorithm"].items():
        if then != (now := wanted["algorithm"][name]):
            raise refusal(path, f"is of a search with {name}={then!r}, not {now!r}")


def _essence(problem: Problem, options: Options) -> State:
    """All that decides the best tree. Names, labels and the places of a graph's nodes do not."""
    if isinstance(problem, PointSet):
        return {"points": problem.points, "metric": problem.metric}
    if not isinstance(problem, GraphProblem):
        return {"trees": problem.trees, "pruning": problem.pruning, "metric": problem.metric}
    variant, leaves = problem.variant, options.leaves
    return {
        "edges": problem.edges,
        "costs": problem.costs,
        "terminals": problem.terminals,
        "fixed_cost": problem.fixed_cost,
        "variant": variant and {each.name: getattr(variant, each.name) for each in fields(variant)},
        "leaves": leaves if leaves == "all" else np.unique(problem.nodes_of(leaves, "leaf")),
    }
