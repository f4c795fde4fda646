"""Plain text and CSV with an edge per line: which columns are its ends, and which its cost."""

import logging
from contextlib import suppress

import numpy as np

from spg.core.arrays import Floats, Indices
from spg.core.errors import InputError
from spg.core.problem import GraphProblem
from spg.formats.choices import NO_WEIGHT, Choices
from spg.formats.column_names import (
    LABELS,
    axis_columns,
    end_columns,
    end_place_columns,
    is_cost,
)
from spg.formats.fields import read_coordinates, read_costs, require
from spg.formats.labels import Label, find_nodes, read_labels
from spg.formats.table import Table

_NAME_THE_ENDS = "name the columns of the two ends and of the cost, as in --columns 2,3,4"

_log = logging.getLogger(__name__)


def looks_like_edges(table: Table) -> bool:
    if end_columns(table.names):
        return True
    has_cost = any(map(is_cost, table.header))
    return has_cost and len(table.header) == 3 and not axis_columns(table.names)


def read_edge_table(table: Table, choices: Choices) -> GraphProblem:
    source = table.cells.source
    ends, cost = _columns(table, choices)
    positions = table.rows[:, ends]
    require(table.cells, positions, table.cells.filled(positions), lambda _: "an end is missing")
    costs = np.ones(len(positions)) if cost is None else read_costs(*table.numbers_in(cost))
    edges, labels = read_labels(table.cells, positions)
    _refuse_lost_rows(table, ends, labels, choices)
    return GraphProblem(
        edges,
        costs,
        find_nodes(source, choices.terminals or (), labels),
        name=source.problem_name,
        coordinates=_places(table, edges, len(labels)),
        labels=labels,
    )


def _columns(table: Table, choices: Choices) -> tuple[list[int], int | None]:
    """Those of the ends, and that of the cost unless every edge costs 1."""
    chosen = table.chosen_columns(choices.columns) if choices.columns else []
    if chosen and len(chosen) not in (2, 3):
        raise table.error(f"for an edge list, {_NAME_THE_ENDS}")
    ends, cost = chosen[:2] or end_columns(table.names), chosen[2] if chosen[2:] else None
    if choices.weight not in (None, NO_WEIGHT):
        cost = table.column(str(choices.weight))
    if not chosen and any(table.names.count(table.names[end]) > 1 for end in ends):
        raise table.error(f"the header names an end twice; {_NAME_THE_ENDS}")
    ends = ends or _unnamed_ends(table, cost)
    if choices.weight == NO_WEIGHT:
        return ends, None
    if cost in ends:
        raise table.error(f"column {table.listed([cost])} cannot be both an end and the cost")
    return ends, _cost_column(table, ends) if cost is None else cost


def _content(table: Table) -> list[int]:
    """The columns that are not empty, and do not just name or number the rows."""
    columns = table.filled_columns()
    if table.header:
        described = [column for column in columns if table.names[column] not in LABELS]
        return described if len(described) >= min(len(columns), 2) else columns
    # Among numbers alone, 1, 2, 3 may as well be the first ends of a path.
    has_text = len(columns) > 3 and not all(map(table.holds_numbers, columns[1:3]))
    return columns[1:] if has_text and table.counts_rows(columns[0]) else columns


def _unnamed_ends(table: Table, cost: int | None) -> list[int]:
    """The first two of up to three columns, unless another choice is plain to see."""
    columns = [column for column in _content(table) if column != cost]
    if table.header:
        columns = [column for column in columns if not is_cost(table.header[column])]
    if len(columns) < 2:
        raise table.cells.error(table.rows[0, 0], "an edge needs two ends, and then a cost")
    texts = [column for column in columns if not table.holds_numbers(column)]
    if len(texts) == 2 and texts[1] == texts[0] + 1 and (len(columns) == 3 or texts == columns[:2]):
        return texts
    if len(columns) > 3 or any(_has_fractions(table, column) for column in columns[:2]):
        raise table.error(f"it is not clear which columns are the edges' ends; {_NAME_THE_ENDS}")
    return columns[:2]


def _has_fractions(table: Table, column: int) -> bool:
    with suppress(InputError):
        cells, positions = table.numbers_in(column)
        numbers = cells.numbers(positions)
        return bool(np.isfinite(numbers).all() and (numbers != np.floor(numbers)).any())
    return False


def _cost_column(table: Table, ends: list[int]) -> int | None:
    taken = [*ends, *end_place_columns(table.names)]
    others = [column for column in _content(table) if column not in taken]
    named = [k for k, name in enumerate(table.header) if is_cost(name) and k not in taken]
    candidates = named or list(filter(table.holds_numbers, others))
    label = table.cells.source.label
    if len(candidates) == 1:
        if table.header and not named:
            _log.info("%s: the costs are those of column %s", label, table.listed(candidates))
        return candidates[0]
    if candidates:
        columns = table.listed(candidates)
        raise table.error(f"the cost may be any of the columns {columns}; choose with --weight")
    if others:
        hint = f"choose a column with --weight, or give --weight {NO_WEIGHT} to count edges"
        raise table.cells.error(table.rows[0, 0], f"no column holds numbers for the costs; {hint}")
    _log.info("%s: there is no column of costs, so every edge costs 1", label)
    return None


def _refuse_lost_rows(table: Table, ends: list[int], labels: list[Label], choices: Choices) -> None:
    """An edge must not pass for a title, a header or a comment."""
    cells, above = table.cells, table.above
    is_header = end_columns(table.names) or any(map(is_cost, table.header))
    if len(above) and choices.header is None and not is_header:
        known = set(map(str, labels))
        for position in (above[above.width > max(ends)].first[:, None] + ends).ravel():
            if cells[position] in known:
                cause = f"{cells.quoted(position)} is a node, in what looks like a header"
                raise cells.error(position, f"{cause}; give --header or --no-header")
    hashed = table.rows[:, ends][cells.begin_with(table.rows[:, ends], "#")]
    if len(hashed) and (offset := (b"\n" + cells.source.text).find(b"\n#")) >= 0:
        cause = f"is this a comment, or a node like {cells.quoted(hashed[0])}?"
        raise cells.source.error(f"{cause} Remove the comment, or put the node in quotes", offset)


def _places(table: Table, edges: Indices, node_count: int) -> Floats | None:
    """They serve only pictures, so faulty ones are as good as none."""
    if columns := end_place_columns(table.names):
        with suppress(InputError):
            places = np.empty((node_count, 2))
            places[edges.ravel()] = read_coordinates(*table.numbers_in(columns)).reshape(-1, 2)
            return places
    return None
