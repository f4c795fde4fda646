"""Plain text and CSV: whether a table is a list of edges or of points."""

from functools import partial

from spg.core.kinds import Problem
from spg.formats.choices import Choices
from spg.formats.edge_table import looks_like_edges, read_edge_table
from spg.formats.labels import NO_TERMINALS
from spg.formats.point_table import looks_like_points, read_point_table
from spg.formats.problems import ProblemReader
from spg.formats.table import is_table, read_table
from spg.formats.words import Words

recognises = is_table


def readers(words: Words, choices: Choices) -> list[ProblemReader]:
    return [partial(_read_problem, words, choices)]


def _read_problem(words: Words, choices: Choices) -> Problem:
    table = read_table(words, choices)
    if choices.terminals is None:
        if not choices.columns and looks_like_edges(table):
            raise table.error(f"looks like an edge list; {NO_TERMINALS}")
        return read_point_table(table, choices)
    if not choices.columns and looks_like_points(table) and not looks_like_edges(table):
        raise table.error("holds points, which are all terminals; leave out --terminals")
    return read_edge_table(table, choices)
