"""A result as text, in each of the output formats."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePath

import numpy as np
from numpy.typing import NDArray

from spg.core.arrays import Floats, Indices
from spg.core.problem import GraphProblem
from spg.core.result import Result, plain_number
from spg.core.version import __version__
from spg.formats.stp.writer import sections_text, stp_text
from spg.formats.text import quoted


@dataclass(frozen=True)
class Solution:
    """A result, with what some formats say about its problem and its run."""

    problem: GraphProblem
    result: Result
    threads: int

    @property
    def nodes(self) -> list[int]:
        """The tree's nodes. A lone terminal is a tree without edges."""
        ends = {node for edge in self.result.edges for node in edge}
        return sorted(ends.union(self.problem.terminals.tolist()))

    @property
    def edge_costs(self) -> Floats:
        """The cost of each edge of the tree: the least, where edges are parallel."""
        keys = _pair_keys(self.problem.edges)
        order = np.lexsort((self.problem.costs, keys))
        wanted = _pair_keys(np.array(self.result.edges, np.int32).reshape(-1, 2))
        return self.problem.costs[order[np.searchsorted(keys[order], wanted)]]


def _pair_keys(edges: Indices) -> NDArray[np.int64]:
    ends = np.sort(edges, axis=1).astype(np.int64)
    return ends[:, 0] << 32 | ends[:, 1]


def _json(solution: Solution) -> str:
    return json.dumps(solution.result.to_dict()) + "\n"


def _pace(solution: Solution) -> str:
    edges = "".join(f"{tail} {head}\n" for tail, head in solution.result.edges)
    return f"VALUE {plain_number(solution.result.cost)}\n{edges}"


def _dimacs(solution: Solution) -> str:
    result, nodes = solution.result, solution.nodes
    name = result.name if re.fullmatch(r"[\w.+-]+", result.name) else quoted(result.name)
    sections = {
        "Comment": [f"Name {name}", "Problem SPG", "Program spg", f"Version {__version__}"],
        "Solutions": [
            f"Solution {seconds:.6f} {plain_number(cost)}" for seconds, cost in result.improvements
        ],
        "Run": [
            f"Threads {solution.threads}",
            f"Time {result.seconds:.6f}",
            f"Dual {plain_number(result.lower_bound)}",
            f"Primal {plain_number(result.cost)}",
        ],
        "Finalsolution": [
            f"Vertices {len(nodes)}",
            *(f"V {node}" for node in nodes),
            f"Edges {len(result.edges)}",
            *(f"E {tail} {head}" for tail, head in result.edges),
        ],
    }
    return sections_text(sections, end="End")


def _stp(solution: Solution) -> str:
    """The tree as a problem of its own, whose optimum is the tree's cost."""
    problem, result = solution.problem, solution.result
    tree = GraphProblem(
        result.edges,
        solution.edge_costs,
        problem.terminals,
        name=result.name,
        fixed_cost=problem.fixed_cost,
    )
    return stp_text(tree, remark=f"A tree of cost {plain_number(result.cost)}: {result.status}")


def _csv(solution: Solution) -> str:
    edges = zip(solution.result.edges, solution.edge_costs.tolist(), strict=True)
    rows = "".join(f"{tail},{head},{plain_number(cost)}\n" for (tail, head), cost in edges)
    return f"from,to,cost\n{rows}"


SOLUTION_FORMATS: dict[str, Callable[[Solution], str]] = {
    "json": _json,
    "pace": _pace,
    "dimacs": _dimacs,
    "stp": _stp,
    "csv": _csv,
}


def format_of_extension(path: str) -> str | None:
    """The format that a path's extension names, if any."""
    extension = PurePath(path).suffix.lower().removeprefix(".")
    return extension if extension in SOLUTION_FORMATS else None
