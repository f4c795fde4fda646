"""Plain text and CSV with a point per line: which of a table's columns are the coordinates."""

import logging

import numpy as np

from spg.core.points import PointSet
from spg.formats.choices import Choices
from spg.formats.column_names import LABELS, axis_columns, geographic_columns
from spg.formats.fields import read_coordinates
from spg.formats.labels import NO_TERMINALS
from spg.formats.problems import DEFAULT_METRIC
from spg.formats.table import Table

_TOTALS = {"total", "totals", "grand total", "sum", "summe", "gesamt"}

_log = logging.getLogger(__name__)


def looks_like_points(table: Table) -> bool:
    return bool(_named_axes(table))


def read_point_table(table: Table, choices: Choices) -> PointSet:
    _refuse_totals(table)
    source = table.cells.source
    columns = table.chosen_columns(choices.columns) if choices.columns else _axes(table)
    points = read_coordinates(*table.numbers_in(columns))
    if table.header and geographic_columns([table.names[column] for column in columns]):
        _log.warning(
            "%s: latitude and longitude are read as planar coordinates, so distances are "
            "distorted; project them first, as to UTM",
            source.label,
        )
    return PointSet(points, choices.metric or DEFAULT_METRIC, name=source.problem_name)


def _refuse_totals(table: Table) -> None:
    label = table.rows[-1, 0]
    if table.cells[label].lower().rstrip(":") in _TOTALS:
        raise table.cells.error(label, "this looks like a row of totals; remove it, or rename it")


def _axes(table: Table) -> list[int]:
    numeric = [
        column
        for column in range(table.rows.shape[1])
        if not (table.header and table.names[column] in LABELS) and table.holds_numbers(column)
    ]
    named = _named_axes(table)
    columns, label = named or _unnamed_axes(table, numeric), table.cells.source.label
    if unused := [column for column in numeric if column not in columns]:
        _log.info("%s: not read as coordinates: %s", label, table.listed(unused))
    elif len(columns) > 2 and not named:
        count = "three" if len(columns) == 3 else len(columns)
        hint = "--columns chooses among them, and --terminals makes them an edge list"
        _log.info("%s: %s columns of numbers are read as points in space; %s", label, count, hint)
    return columns


def _named_axes(table: Table) -> list[int]:
    names = table.names
    columns = axis_columns(names) or geographic_columns(names)
    if any(names.count(names[column]) > 1 for column in columns):
        cause = "the header names an axis twice; choose with --columns"
        raise table.cells.error(table.above.first[-1], cause)
    return columns


def _unnamed_axes(table: Table, numeric: list[int]) -> list[int]:
    """The columns of numbers, which labels may stand before or after."""
    first_row = table.rows[0]
    if len(numeric) < min(2, len(first_row)):
        cause = f"a point needs two or more columns of numbers; for an edge list, {NO_TERMINALS}"
        raise table.cells.error(first_row[0], cause)
    for column in np.setdiff1d(np.arange(numeric[0], numeric[-1]), numeric):
        if table.cells[position := first_row[column]]:
            cause = f"{table.cells.quoted(position)} stands between coordinates, but is not one"
            hint = "choose them with --columns, or give --terminals for an edge list"
            raise table.cells.error(position, f"{cause}; {hint}")
    return numeric
