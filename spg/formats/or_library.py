"""OR-Library graphs: two counts, a line per edge, the number of terminals, the terminals."""

from functools import partial

import numpy as np

from spg.core.problem import GraphProblem
from spg.formats.fields import read_count, read_edges, read_nodes, require_width
from spg.formats.problems import ProblemReader
from spg.formats.words import Positions, Words

_EDGE_WIDTH = 3


def recognises(words: Words) -> bool:
    """Two counts and then a line of another width, which a table of points would not have."""
    widths = words.lines.width[:2].tolist()
    return widths in ([2, _EDGE_WIDTH], [2, 1]) and words[0].isdigit() and words[1].isdigit()


def readers(words: Words, _metric: str | None) -> list[ProblemReader]:
    return [partial(_read_graph, words)]


def _read_graph(words: Words) -> GraphProblem:
    node_count = read_count(words, 0, "nodes")
    edge_count = read_count(words, 1, "edges")
    body = words.lines[1:]
    # The number of terminals is alone on its line, which shows where the edges really end.
    alone = np.flatnonzero(body.width == 1)
    if not len(alone):
        cause = "the file ends early, before a line with the number of terminals"
        raise words.error(len(words) - 1, cause)
    edge_lines = body[: alone[0]]
    require_width(words, edge_lines, _EDGE_WIDTH, "two nodes and a cost")
    if len(edge_lines) != edge_count:
        if len(edge_lines) < edge_count and body.first[alone[0]] == len(words) - 1:
            raise words.error(len(words) - 1, "the file ends early, among the edges")
        raise words.error(1, f"{edge_count} edges are declared, but {len(edge_lines)} follow")
    edges, costs = read_edges(words, edge_lines.first, node_count)
    terminals = read_nodes(words, _terminal_positions(words, body.first[alone[0]]), node_count)
    return GraphProblem(edges, costs, terminals, name=words.source.problem_name)


def _terminal_positions(words: Words, count_position: int) -> Positions:
    declared = read_count(words, count_position, "terminals")
    positions = np.arange(count_position + 1, len(words))
    if len(positions) != declared:
        early = "the file ends early: " if len(positions) < declared else ""
        cause = f"{early}{declared} terminals are declared, but {len(positions)} follow"
        raise words.error(count_position, cause)
    return positions
