"""Writing full Steiner trees, or a plain hypergraph, as an FST file."""

from collections.abc import Iterator, Sequence

import numpy as np

from spg.core.full_trees import FstProblem, FullTrees
from spg.core.result import plain_number
from spg.core.version import __version__
from spg.formats.fst import METRIC_CODES, NEEDED, NEVER, PERHAPS, VERSION
from spg.formats.fst.numbers import hexadecimal
from spg.formats.text import printable

_PER_LINE = 10


def fst_text(problem: FstProblem, spanning_length: float, seconds: float = 0.0) -> str:
    """A file that reads back as the same problem, to the last bit.

    Args:
        problem: What to write.
        spanning_length: The length of the terminals' minimum spanning tree, if they are points.
        seconds: How long it took to find the trees.
    """
    hypergraph, has_geometry = problem.trees.hypergraph, problem.metric is not None
    header = [
        VERSION,
        printable(problem.name),
        METRIC_CODES[problem.metric],
        hypergraph.node_count,
        *([_twice([spanning_length], " ")] if has_geometry else []),
        0,  # The decimal scale: numbers are in the user's units.
        _twice([0], " "),  # No least difference between two trees is promised.
        f"spg {__version__}",
        round(100 * seconds),
        len(hypergraph.cost),
    ]
    terminals = problem.trees.points[: hypergraph.node_count].tolist()
    body = [*map(_twice, terminals), *_wrapped([1] * hypergraph.node_count), *_trees(problem)]
    return "".join([*(f"{line}\n" for line in header), *(f"\t{line}\n" for line in body)])


def _trees(problem: FstProblem) -> Iterator[object]:
    hypergraph, pruning = problem.trees.hypergraph, problem.pruning
    statuses = np.select([pruning.needed, pruning.never], [NEEDED, NEVER], PERHAPS)
    pairs = np.unique(np.vstack((pruning.incompatible, pruning.incompatible[:, ::-1])), axis=0)
    first_pair = np.searchsorted(pairs[:, 0], np.arange(len(statuses) + 1))
    for tree, cost in enumerate(hypergraph.cost.tolist()):
        members = hypergraph.members[hypergraph.first[tree] : hypergraph.first[tree + 1]].tolist()
        yield len(members)
        yield " ".join(str(member + 1) for member in members)
        yield _twice([cost])
        if problem.metric:
            yield from _geometry(problem.trees, tree, members)
        yield statuses[tree]
        incompatible = (pairs[first_pair[tree] : first_pair[tree + 1], 1] + 1).tolist()
        yield len(incompatible)
        yield from _wrapped(incompatible)


def _geometry(trees: FullTrees, tree: int, members: list[int]) -> Iterator[object]:
    edges = trees.edges[trees.first_edge[tree] : trees.first_edge[tree + 1]].tolist()
    steiner_points = sorted({end for edge in edges for end in edge}.difference(members))
    numbers = {point: number for number, point in enumerate(members, start=1)}
    numbers |= {point: -number for number, point in enumerate(steiner_points, start=1)}
    yield len(steiner_points)
    yield from (_twice(trees.points[point].tolist()) for point in steiner_points)
    yield len(edges)
    yield from (f"\t{numbers[tail]}\t{numbers[head]}" for tail, head in edges)


def _twice(values: Sequence[float], separator: str = "\t") -> str:
    decimals = (str(plain_number(value)) for value in values)
    return separator.join([*decimals, *map(hexadecimal, values)])


def _wrapped(numbers: list[int]) -> Iterator[str]:
    for start in range(0, len(numbers), _PER_LINE):
        yield " ".join(map(str, numbers[start : start + _PER_LINE]))
