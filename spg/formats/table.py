"""Delimited text as rows of cells, under a header or not. It knows nothing of what they mean."""

import re
from dataclasses import dataclass

import numpy as np

from spg.formats.fields import require_width
from spg.formats.source import Source
from spg.formats.words import Characters, Lines, Positions, Spans, Words

_SAMPLED_LINES = 20
_NUMBER_LIKE = re.compile(r"[-+\N{MINUS SIGN}]?([.,]?\d|(nan|inf|infinity)$)", re.I)


class Cells(Words):
    """The words of a text as a separator divides them, without the blanks and quotes around them.

    A cell may be empty, but a line of empty cells is blank. Only a whole line can be a comment.
    """

    def __init__(self, source: Source, separator: str) -> None:
        self._separator = separator
        super().__init__(source)

    def _split(self, newlines: Positions) -> Spans:
        characters = self._characters
        separators = _outside_quotes(characters, self._separator, newlines)
        ends = np.sort(np.concatenate((separators, newlines)))
        starts, lengths = _trimmed(characters, np.append(0, ends[:-1] + 1), ends)
        line = np.searchsorted(newlines, ends)
        first = starts[np.searchsorted(line, np.arange(len(newlines)))]
        is_comment = (characters[first] == ord("#")) & (characters[first - 1] != ord('"'))
        quote_lines = np.searchsorted(newlines, np.flatnonzero(characters == ord('"')))
        is_open = (np.bincount(quote_lines, minlength=len(newlines)) % 2 == 1) & ~is_comment
        if is_open.any():
            cause = "a quote is not closed; a cell cannot go on in the next line"
            raise self.source.error(cause, int(newlines[is_open][0]))
        kept = ((np.bincount(line, lengths) > 0) & ~is_comment)[line]
        return starts[kept], lengths[kept]


@dataclass(frozen=True)
class Table:
    """Rows of equal width.

    Attributes:
        header: The columns' names in lower case, or nothing.
        rows: The position of each cell below the header, by row and column.
    """

    cells: Words
    header: list[str]
    rows: Positions

    def holds_numbers(self, column: int) -> bool:
        """Also if they are miswritten, so that such a column is refused and not passed over."""
        cells = self.rows[:, column]
        if _NUMBER_LIKE.match(self.cells[cells[0]]):
            return True
        return not np.isnan(self.cells.numbers(cells)).all()


def is_table(words: Words) -> bool:
    """Whether a line near the top holds a number."""
    return _first_row(_cells(words)) is not None


def read_table(words: Words) -> Table:
    """Lines above the first that holds a number are titles, and the last of them the header."""
    cells = _cells(words)
    top = _first_row(cells) or 0
    body = cells.lines[top:]
    header = _texts(cells, cells.lines, top - 1) if top else []
    if len(header) > 1:
        width = len(header)
        require_width(cells, body, width, f"{width}, one for each column of the header")
    else:
        width, header = int(body.width[0]), []
        require_width(cells, body, width, f"{width}, as in the first row")
    return Table(cells, [name.lower() for name in header], body.first[:, None] + np.arange(width))


def _cells(words: Words) -> Words:
    separator = _separator(words)
    if separator is None:
        return words
    cells = Cells(words.source, separator)
    if separator != "\t":
        return cells
    # Tabs that only line the columns up, alone or among spaces, are white space like any other.
    widths = cells.lines.width[_first_row(cells) or 0 :]
    return cells if len(np.unique(widths)) == 1 else words


def _separator(words: Words) -> str | None:
    """Judged by the last row, which is no title. A semicolon or a tab leaves commas to numbers."""
    last_lines = map(words.line_of, words.lines.first[: -_SAMPLED_LINES - 1 : -1])
    row = next((line for line in last_lines if re.search(r"\d", line)), "")
    row = re.sub(r'"[^"]*"|\s#\s.*', "", row)
    if ";" in row:
        return ";"
    if "\t" in row and not re.search(r", *\t", row):
        return "\t"
    return "," if "," in row else None


def _first_row(cells: Words) -> int | None:
    for line in range(min(len(cells.lines), _SAMPLED_LINES)):
        if any(map(_NUMBER_LIKE.match, _texts(cells, cells.lines, line))):
            return line
    return None


def _texts(cells: Words, lines: Lines, line: int) -> list[str]:
    return [cells[lines.first[line] + column] for column in range(lines.width[line])]


def _outside_quotes(characters: Characters, separator: str, newlines: Positions) -> Positions:
    """Where the separator stands after an even number of quotes in its line."""
    found = np.flatnonzero(characters == ord(separator))
    quotes = np.flatnonzero(characters == ord('"'))
    line_starts = np.append(0, newlines + 1)[np.searchsorted(newlines, found)]
    return found[(np.searchsorted(quotes, found) - np.searchsorted(quotes, line_starts)) % 2 == 0]


def _trimmed(characters: Characters, starts: Positions, ends: Positions) -> Spans:
    solid = np.flatnonzero((characters > ord(" ")) & (characters != ord('"')))
    first, after = np.searchsorted(solid, starts), np.searchsorted(solid, ends)
    filled = first < after
    starts, lengths = starts.copy(), np.zeros_like(starts)
    starts[filled] = solid[first[filled]]
    lengths[filled] = solid[after[filled] - 1] + 1 - starts[filled]
    return starts, lengths
