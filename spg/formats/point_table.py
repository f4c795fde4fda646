"""Plain text and CSV with a point per line: which of a table's columns are the coordinates."""

import logging
from functools import partial

import numpy as np

from spg.core.points import PointSet
from spg.formats.fields import read_coordinates
from spg.formats.problems import DEFAULT_METRIC, ProblemReader
from spg.formats.table import Table, is_table, read_table
from spg.formats.words import Words

_AXES = ("x", "y", "z")
_LABELS = {"", "#", "id", "index", "label", "name", "no", "node", "nr", "number", "pin", "point"}
_TOTALS = {"total", "totals", "grand total", "sum"}
_EDGE_ENDS = ({"from", "to"}, {"source", "target"}, {"tail", "head"}, {"node1", "node2"})
_EDGE_COSTS = {"cost", "weight", "length", "distance"}

_log = logging.getLogger(__name__)

recognises = is_table


def readers(words: Words, metric: str | None) -> list[ProblemReader]:
    return [partial(_read_point_set, words, metric or DEFAULT_METRIC)]


def _read_point_set(words: Words, metric: str) -> PointSet:
    table = read_table(words)
    _refuse_totals(table)
    numeric = _numeric_columns(table)
    columns = _named_axes(table) or _unnamed_axes(table, numeric)
    points = read_coordinates(table.cells, table.rows[:, columns])
    label = words.source.label
    if unused := [repr(table.header[column]) for column in numeric if column not in columns]:
        _log.info("%s: not read as coordinates: %s", label, ", ".join(unused))
    elif len(columns) == 3 and not table.header:
        _log.info("%s: three columns of numbers are read as points in space", label)
    return PointSet(points, metric, name=words.source.problem_name)


def _refuse_totals(table: Table) -> None:
    label = table.rows[-1, 0]
    if table.cells[label].lower().rstrip(":") in _TOTALS:
        raise table.cells.error(label, "this looks like a row of totals; remove it, or rename it")


def _numeric_columns(table: Table) -> list[int]:
    return [
        column
        for column in range(table.rows.shape[1])
        if not (table.header and table.header[column] in _LABELS) and table.holds_numbers(column)
    ]


def _named_axes(table: Table) -> list[int]:
    header = table.header
    if not {"x", "y"} <= set(header):
        return []
    if any(header.count(axis) > 1 for axis in _AXES):
        raise table.cells.error(table.rows[0, 0] - 1, "the header names an axis twice")
    return [header.index(axis) for axis in _AXES if axis in header]


def _unnamed_axes(table: Table, numeric: list[int]) -> list[int]:
    """The columns of numbers, which labels may stand before or after."""
    names, first_row = set(table.header), table.rows[0]
    if any(ends <= names for ends in _EDGE_ENDS) or (len(names) == 3 and names & _EDGE_COSTS):
        raise table.cells.source.error("looks like an edge list, which is not supported")
    if len(numeric) < min(2, len(first_row)):
        cause = "a point needs two or more columns of numbers, and edge lists are not supported"
        raise table.cells.error(first_row[0], cause)
    for column in np.setdiff1d(np.arange(numeric[0], numeric[-1]), numeric):
        if table.cells[position := first_row[column]]:
            cause = f"{table.cells.quoted(position)} stands between coordinates, but is not one"
            raise table.cells.error(position, cause)
    return numeric
