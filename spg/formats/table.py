"""Delimited text as rows of cells, under a header or not."""

import re
from dataclasses import dataclass
from functools import cached_property
from statistics import mode

import numpy as np

from spg.core.errors import InputError, nearest_hint
from spg.formats.cells import SAMPLED_LINES, Cells, find_separator, spaced_cells
from spg.formats.choices import Choices
from spg.formats.column_names import is_known_header, plain_name
from spg.formats.fields import require_width
from spg.formats.notation import in_notation
from spg.formats.words import Lines, Positions, Words

_SAMPLED_ROWS = 1000
_MAX_COLUMNS = 10_000
_LISTED_COLUMNS = 12
_BY_HEADER = "one for each column of the header (or give --no-header)"
_NUMBER_LIKE = re.compile(r"[-+\N{MINUS SIGN}]?([.,]?\d|(nan|inf|infinity)$)", re.I)


@dataclass(frozen=True)
class Table:
    """Rows of equal width.

    Attributes:
        above: The titles and the header.
        header: The columns' names as they are written, or nothing.
        rows: The position of each cell below the header, by row and column.
    """

    cells: Words
    above: Lines
    header: list[str]
    rows: Positions
    decimal: str | None

    @cached_property
    def names(self) -> list[str]:
        return list(map(plain_name, self.header))

    def filled_columns(self) -> list[int]:
        columns = range(self.rows.shape[1])
        return [column for column in columns if self.cells.filled(self.rows[:, column]).any()]

    def holds_numbers(self, column: int) -> bool:
        """Also if they are miswritten, so that such a column is refused and not passed over."""
        cells = self.rows[:_SAMPLED_ROWS, column]
        if _NUMBER_LIKE.match(self.cells[cells[0]]):
            return True
        return not np.isnan(self.cells.numbers(cells)).all()

    def counts_rows(self, column: int) -> bool:
        numbers = self.cells.numbers(self.rows[:, column])
        return len(numbers) > 1 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())

    def numbers_in(self, columns: int | list[int]) -> tuple[Words, Positions]:
        """The cells, which now read the decimal mark of these columns, and the columns."""
        positions = self.rows[:, columns]
        semicolons = isinstance(self.cells, Cells) and self.cells.separator == ";"
        return in_notation(self.cells, positions, self.decimal, semicolons), positions

    def column(self, wanted: str) -> int:
        """The column that the user means by a name, or by a number from 1."""
        for name, names in ((wanted, self.header), (plain_name(wanted), self.names)):
            if name and names.count(name) == 1:
                return names.index(name)
        if re.fullmatch(r"[0-9]{1,9}", wanted) and 1 <= int(wanted) <= self.rows.shape[1]:
            return int(wanted) - 1
        known = self.listed(list(range(self.rows.shape[1])))
        hint = nearest_hint(wanted, self.header)
        raise self.error(f"{wanted!r} does not name one column{hint}; the columns are {known}")

    def chosen_columns(self, wanted: tuple[str, ...]) -> list[int]:
        columns = [self.column(name.strip()) for names in wanted for name in names.split(",")]
        if not columns or len(set(columns)) < len(columns):
            raise self.error("--columns must name some columns, and each of them once")
        return columns

    def listed(self, columns: list[int]) -> str:
        names = [repr(self.header[k]) if self.header else str(k + 1) for k in columns]
        return ", ".join(names[:_LISTED_COLUMNS]) + (", ..." if names[_LISTED_COLUMNS:] else "")

    def error(self, cause: str) -> InputError:
        return self.cells.source.error(cause)


def is_table(words: Words) -> bool:
    """Whether a line near the top holds a number, or is a header that spg knows."""
    lines = map(words.line_of, words.lines.first[:SAMPLED_LINES])
    rows = (re.split(r'[\s,;|"]+', line, maxsplit=_MAX_COLUMNS) for line in lines)
    return any(_has_number(row) or is_known_header(row) for row in rows)


def read_table(words: Words, choices: Choices) -> Table:
    cells = _cells(words)
    top, has_header = _first_row(_top_rows(cells), choices.header)
    if top == len(cells.lines):
        raise words.source.error("has no rows below its header")
    lines = cells.lines[top - has_header :]
    width = _width(cells, lines, has_header)
    header = _texts(cells, lines, 0)[:width] if has_header else []
    rows = cells.lines.first[top:, None] + np.arange(width)
    return Table(cells, cells.lines[:top], header, rows, choices.decimal)


def _cells(words: Words) -> Words:
    separator = find_separator(words)
    if separator is None:
        return spaced_cells(words)
    cells = Cells(words.source, separator)
    if separator != "\t":
        return cells
    # Tabs that only line the columns up, alone or among spaces, are white space like any other.
    top, _ = _first_row(_top_rows(cells), None)
    if len(np.unique(cells.lines.width[top:])) == 1:
        return cells
    return spaced_cells(words)


def _top_rows(cells: Words) -> list[list[str]]:
    lines = cells.lines[:SAMPLED_LINES]
    if len(wide := lines[lines.width > _MAX_COLUMNS]):
        raise cells.error(wide.first[0], f"there are more than {_MAX_COLUMNS:,} columns")
    return [_texts(cells, lines, line) for line in range(len(lines))]


def _first_row(rows: list[list[str]], header: bool | None) -> tuple[int, bool]:
    """Where the data begin, and whether the line above is a header. The others are titles."""
    if not rows:
        return 0, False
    width = mode(len(row) for row in reversed(list(filter(_has_number, rows)) or rows))
    full = [len(row) == width and sum(map(bool, row)) >= min(width, 2) for row in rows]
    if header is not None:
        return (full.index(True) if any(full) else 0) + header, header
    for line, row in enumerate(rows):
        if _has_number(row) and not _is_numbered_header(row):
            if full[line]:
                break
        elif is_known_header(row) or _is_numbered_header(row):
            return line + 1, True
    numbered = [line for line, row in enumerate(rows) if _has_number(row)]
    if not numbered:
        return (full.index(True) if any(full) else 0), False
    top = next((line for line in numbered if full[line]), numbered[0])
    if top and full[top - 1] and width > 1:
        return top, True
    # Without a header below it, a line of another width with a number is a row that went wrong.
    top = numbered[0]
    return top, top > 0 and sum(map(bool, rows[top - 1])) > 1 and len(rows[top - 1]) < width


def _has_number(row: list[str]) -> bool:
    return any(map(_NUMBER_LIKE.match, row))


def _is_numbered_header(row: list[str]) -> bool:
    """As pandas writes above an index and columns that have no names."""
    return len(row) > 2 and row == ["", *map(str, range(len(row) - 1))]


def _width(cells: Words, lines: Lines, has_header: bool) -> int:
    """Lines may differ in the empty cells at their ends, and in no other way."""
    width = int(lines.width.min())
    longer = lines[lines.width > width]
    spare = longer.width - width
    starts = longer.first + width - (np.cumsum(spare) - spare)
    if cells.filled(np.repeat(starts, spare) + np.arange(spare.sum())).any():
        width = int(lines.width[0])
        model = _BY_HEADER if has_header else "as in the first row"
        require_width(cells, lines, width, f"{width}, {model}")
    return width


def _texts(cells: Words, lines: Lines, line: int) -> list[str]:
    return [cells[lines.first[line] + column] for column in range(lines.width[line])]
