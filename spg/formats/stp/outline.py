"""Where an STP file's problems, and their sections, begin and end."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from spg.formats.stp import MAGIC_NUMBER
from spg.formats.words import Lines, Words

OUTSIDE = ""
"""The name under which the lines between sections are kept."""

_HEADER = MAGIC_NUMBER.lower()
_MARKS = (_HEADER, "section", "end", "eof")
_SPELLINGS = {"comments": "comment"}


@dataclass(frozen=True)
class Section:
    """A name in lower case, the position of the word that opens it, and the lines inside."""

    name: str
    position: int
    lines: Lines


@dataclass
class Outline:
    """One problem's sections, and the position of its last word."""

    sections: list[Section] = field(default_factory=list)
    last_position: int = 0
    has_eof: bool = False

    def named(self, name: str) -> list[Section]:
        return [section for section in self.sections if section.name == name]


def outlines(words: Words) -> list[Outline]:
    """An outline per problem. A new one begins at a header, or at a section after `EOF`."""
    lines = words.lines
    marked = np.flatnonzero(np.any([words.equal(lines.first, mark) for mark in _MARKS], axis=0))
    problems = [Outline([Section(OUTSIDE, 0, lines[: marked[0]])])]
    begun = False
    for line, next_line in pairwise([*marked.tolist(), len(lines)]):
        position = int(lines.first[line])
        mark = words[position].lower()
        if begun and (mark == _HEADER or (mark == "section" and problems[-1].has_eof)):
            problems.append(Outline())
        begun = begun or mark in (_HEADER, "section")
        name = _section_name(words, position, lines.width[line]) if mark == "section" else OUTSIDE
        problem = problems[-1]
        problem.sections.append(Section(name, position, lines[line + 1 : next_line]))
        problem.last_position = int(lines.first[next_line - 1])
        problem.has_eof = problem.has_eof or (begun and mark == "eof")
    return problems


def _section_name(words: Words, position: int, width: int) -> str:
    name = "".join(words[position + offset] for offset in range(1, width)).lower()
    return _SPELLINGS.get(name, name) or "unnamed"
