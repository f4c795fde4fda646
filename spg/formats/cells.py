"""Delimited text as cells: which character separates them, and where each one is."""

import re

import numpy as np

from spg.core.arrays import Mask
from spg.formats.source import Source
from spg.formats.words import Characters, Positions, Spans, Words, in_comment, runs_of

SAMPLED_LINES = 50

_QUOTE = ord('"')
_DECIMAL_COMMA = re.compile(r"(?<!\S)[-+]?\d[\d.]*,\d+([eE][-+]?\d+)?(?!\S)")


class Cells(Words):
    """The words of a text as a separator divides them, without the blanks and quotes around them.

    A cell may be empty, but a line of empty cells is blank. Only a whole line can be a comment.
    """

    def __init__(self, source: Source, separator: str) -> None:
        self.separator = separator
        super().__init__(source)

    def _split(self, newlines: Positions) -> Spans:
        characters = self._characters
        is_comment = self._comment_lines(newlines)
        is_end = characters == ord(self.separator)
        if b'"' in self.source.text:
            is_end &= ~_in_quotes(self.source, characters == _QUOTE, newlines, is_comment)
        is_end[newlines] = True
        ends = np.flatnonzero(is_end)
        last = np.flatnonzero(characters[ends] == ord("\n"))
        widths = np.diff(last, prepend=-1)
        starts = np.append(0, ends[:-1] + 1)
        _trim(characters, starts, ends)
        if _unquote(characters, starts, ends):
            _trim(characters, starts, ends)
        ends -= starts
        kept = (np.add.reduceat(ends, last + 1 - widths) > 0) & ~is_comment
        if kept[:-1].all() and not kept[-1]:  # The usual case needs no copy.
            return starts[: -widths[-1]], ends[: -widths[-1]]
        return starts[np.repeat(kept, widths)], ends[np.repeat(kept, widths)]

    def _comment_lines(self, newlines: Positions) -> Mask:
        starts = np.append(0, newlines[:-1] + 1)
        _trim(self._characters, starts, newlines.copy())
        is_comment: Mask = self._characters[starts] == ord("#")
        if re.match(rb"#[,;]\w", self.source.text):  # The header of a column of row numbers.
            is_comment[0] = False
        return is_comment


class QuotedWords(Words):
    """Words that white space separates, except between quotes."""

    def _split(self, newlines: Positions) -> Spans:
        characters = self._characters
        is_quote = characters == _QUOTE
        every_line = np.ones(len(newlines), np.bool_)
        maybe_quoted = _in_quotes(self.source, is_quote.copy(), newlines, every_line)
        is_text = ~in_comment((characters == ord("#")) & ~maybe_quoted, newlines)
        quoted = _in_quotes(self.source, is_quote & is_text, newlines, ~every_line)
        starts, lengths = runs_of(((characters > ord(" ")) | quoted) & is_text)
        ends = starts + lengths
        _unquote(characters, starts, ends)
        return starts, ends - starts


def spaced_cells(words: Words) -> Words:
    return QuotedWords(words.source) if b'"' in words.source.text else words


def find_separator(words: Words) -> str | None:
    """Judged by the last rows, which are no titles. None stands for white space."""
    lines = [words.line_of(first) for first in words.lines.first[-SAMPLED_LINES:]]
    lines = [line for line in lines if re.search(r"\d", line)] or lines
    rows = [re.sub(r"\s#\s.*", "", re.sub(r'"[^"]*"', "q", line)) for line in lines]
    for sample in (rows, rows[-1:]):
        for separator in ";\t|,":
            if 2 * sum(_separates(separator, row) for row in sample) > len(sample):
                return separator
    return None


def _separates(separator: str, row: str) -> bool:
    if separator == "\t" and re.search(r", *\t", row):
        return False
    if separator == "," and " " in row:
        row = _DECIMAL_COMMA.sub("", row)
    return separator in row


def _in_quotes(source: Source, is_quote: Mask, newlines: Positions, may_be_open: Mask) -> Mask:
    """Which characters follow an odd number of quotes in their line. It uses up `is_quote`."""
    is_open = np.logical_xor.reduceat(is_quote, np.append(0, newlines[:-1] + 1))
    if (is_open & ~may_be_open).any():
        cause = "a quote is not closed; a cell cannot go on in the next line"
        raise source.error(cause, int(newlines[is_open & ~may_be_open][0]))
    is_quote[newlines[is_open]] = True
    return np.logical_xor.accumulate(is_quote, out=is_quote)


def _trim(characters: Characters, starts: Positions, ends: Positions) -> None:
    """Move each span's borders past its blanks."""
    filled = starts < ends
    leading = np.flatnonzero(filled & _is_blank(characters[starts]))
    trailing = np.flatnonzero(filled & _is_blank(characters[ends - 1]))
    if not (len(leading) or len(trailing)):
        return
    blanks, lengths = runs_of(_is_blank(characters))
    run = np.searchsorted(blanks, starts[leading], "right") - 1
    starts[leading] = np.minimum(blanks[run] + lengths[run], ends[leading])
    run = np.searchsorted(blanks, ends[trailing] - 1, "right") - 1
    ends[trailing] = np.maximum(blanks[run], starts[trailing])


def _is_blank(characters: Characters) -> Mask:
    return (characters == ord(" ")) | (characters == ord("\t"))


def _unquote(characters: Characters, starts: Positions, ends: Positions) -> bool:
    """Move the borders inside a pair of quotes, and say if there was any."""
    opened = np.flatnonzero(characters[starts] == _QUOTE)
    quoted = opened[(characters[ends[opened] - 1] == _QUOTE) & (ends[opened] > starts[opened] + 1)]
    starts[quoted] += 1
    ends[quoted] -= 1
    return bool(len(quoted))
