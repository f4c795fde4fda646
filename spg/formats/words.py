"""A text as arrays of words and lines, so that a column of numbers is parsed in one step."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from spg.core.arrays import Floats, Mask
from spg.core.errors import InputError
from spg.formats.source import Source

Positions = NDArray[np.intp]
"""Words, each given by its place in the text, from 0."""

Characters = NDArray[np.uint8]
Spans = tuple[Positions, Positions]
"""Where in the text each word starts, and its length."""

_EXACT_DIGITS = 15
_QUOTED_LENGTH = 40
_LOWER_CASE = np.frombuffer(bytes(range(256)).lower(), np.uint8)
_IN_NUMBER = np.isin(np.arange(256), list(b"0123456789+-.eE"))


@dataclass(frozen=True)
class Lines:
    """Some lines that are not blank: the position of each one's first word, and its word count."""

    first: Positions
    width: NDArray[np.intp]

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, chosen: slice | Mask) -> "Lines":
        return Lines(self.first[chosen], self.width[chosen])


class Words:
    """The words of a text, as white space separates them. `#` starts a comment."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._characters: Characters = np.frombuffer(source.text, np.uint8)
        newlines = np.flatnonzero(self._characters == ord("\n"))
        self._starts, self._lengths = self._split(newlines)
        words_before = np.searchsorted(self._starts, newlines, "right")
        widths = np.diff(words_before, prepend=0)
        self.lines = Lines(words_before - widths, widths)[widths > 0]

    def _split(self, newlines: Positions) -> Spans:
        in_word = (self._characters > ord(" ")) & ~_in_comment(self._characters, newlines)
        borders = np.flatnonzero(np.diff(in_word, prepend=False))
        return borders[0::2].copy(), borders[1::2] - borders[0::2]

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, position: int) -> str:
        start = self._starts[position]
        return self.source.text[start : start + self._lengths[position]].decode()

    def quoted(self, position: int) -> str:
        """A word as a message may show it, however long or strange it is."""
        word = self[position]
        return repr(word if len(word) <= _QUOTED_LENGTH else word[:_QUOTED_LENGTH] + "...")

    def rest_of_line(self, position: int) -> str:
        """The text after a word, as it was written: with any comment."""
        return self.line_of(position).removeprefix(self[position]).strip()

    def line_of(self, position: int) -> str:
        """A word's line from that word on, as it was written."""
        start = self._starts[position]
        return self.source.text[start : self.source.text.index(b"\n", start)].decode().strip()

    def line_number(self, position: int) -> int:
        return self.source.line_number(int(self._starts[position]))

    def error(self, position: int, cause: str) -> InputError:
        """The error for a fault in the line of a word."""
        return self.source.error(cause, int(self._starts[position]))

    def equal(self, positions: Positions, keyword: str) -> Mask:
        """Which words are the lower-case `keyword`, in any case."""
        matches: Mask = self._lengths[positions] == len(keyword)
        if matches.any():
            spellings = _LOWER_CASE[self._spellings(positions[matches], len(keyword))]
            matches[matches] = spellings.view(f"S{len(keyword)}")[:, 0] == keyword.encode()
        return matches

    def numbers(
        self, positions: Positions, parse: Callable[[Characters], Floats] | None = None
    ) -> Floats:
        """The words' values, in the shape of `positions`. NaN stands for what is no number.

        `parse` reads a notation other than the decimal one, from words of one length.
        """
        parse = parse or _parse_numbers
        values = np.full(positions.shape, np.nan)
        lengths = self._lengths[positions]
        for length in np.flatnonzero(np.bincount(lengths.ravel())[1:]) + 1:
            alike = lengths == length
            values[alike] = parse(self._spellings(positions[alike], int(length)))
        return values

    def _spellings(self, positions: Positions, length: int) -> Characters:
        """A row of characters per word, for words of one length."""
        return sliding_window_view(self._characters, length)[self._starts[positions]]


def _in_comment(characters: Characters, newlines: NDArray[np.intp]) -> Mask:
    switches = np.zeros(len(characters), np.bool_)
    hashes = np.flatnonzero(characters == ord("#"))
    if not len(hashes):
        return switches
    lines, first_in_line = np.unique(np.searchsorted(newlines, hashes), return_index=True)
    switches[hashes[first_in_line]] = switches[newlines[lines]] = True
    return np.logical_xor.accumulate(switches)


def _parse_numbers(spellings: Characters) -> Floats:
    length = spellings.shape[1]
    digits = spellings - np.uint8(ord("0"))  # Lower characters wrap round to high values.
    if length <= _EXACT_DIGITS and (digits <= 9).all():
        return np.asarray(digits @ 10 ** np.arange(length, dtype=np.int64)[::-1], np.float64)
    texts = spellings.view(f"S{length}")[:, 0]
    try:
        with np.errstate(over="ignore", under="ignore"):
            values = texts.astype(np.float64)
    except ValueError:
        values = np.array([_number_or_nan(text) for text in texts.tolist()])
    # Python's own syntax is wider than a data file's: it takes 1_000.
    return np.where(_IN_NUMBER[spellings].all(axis=1), values, np.nan)


def _number_or_nan(text: bytes) -> float:
    with suppress(ValueError):
        return float(text)
    return math.nan
