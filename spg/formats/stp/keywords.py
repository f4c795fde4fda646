"""Finding an STP problem's sections, and the lines and values in them."""

import re

from spg.formats.fields import read_count, require_width
from spg.formats.stp.outline import Outline, Section
from spg.formats.words import Lines, Words

_TEXT_VALUE = re.compile(r"""(?:"([^"]*)"|'([^']*)'|([^#]*))""")


def comment(words: Words, outline: Outline, keyword: str) -> str | None:
    """The text of a line such as `Name "b01"`."""
    for section in outline.named("comment"):
        for position in lines_of(words, section, keyword).first:
            if value := _TEXT_VALUE.match(words.rest_of_line(position)):
                return "".join(value.groups(default="")).strip()
    return None


def optional_section(words: Words, outline: Outline, name: str) -> Section | None:
    sections = outline.named(name.lower())
    if len(sections) > 1:
        cause = f"a second SECTION {name}; put a line EOF between two problems"
        raise words.error(sections[1].position, cause)
    return sections[0] if sections else None


def required_section(words: Words, outline: Outline, name: str) -> Section:
    if section := optional_section(words, outline, name):
        return section
    early = "" if outline.has_eof else "the file ends early: "
    raise words.error(outline.last_position, f"{early}there is no SECTION {name}")


def lines_of(words: Words, section: Section, keyword: str) -> Lines:
    return section.lines[words.equal(section.lines.first, keyword.lower())]


def counted_lines(words: Words, section: Section, keyword: str, count_keyword: str) -> Lines:
    """The lines that begin with `keyword`, which must be as many as the section declares."""
    what = count_keyword.lower()
    position = required_value(words, section, count_keyword)
    declared = read_count(words, position, what)
    lines = lines_of(words, section, keyword)
    if len(lines) != declared:
        cause = f"{declared} {what} are declared, but the section has {len(lines)} {keyword} lines"
        raise words.error(position, cause)
    return lines


def optional_value(words: Words, section: Section, keyword: str) -> int | None:
    """The position of the value in a line such as "Nodes 50"."""
    lines = lines_of(words, section, keyword)
    if len(lines) > 1:
        raise words.error(lines.first[1], f"a second {keyword} line")
    require_width(words, lines, 2, f"{keyword} and a number")
    return int(lines.first[0]) + 1 if len(lines) else None


def required_value(words: Words, section: Section, keyword: str) -> int:
    position = optional_value(words, section, keyword)
    if position is None:
        raise words.error(section.position, f"SECTION {section.name.title()} has no {keyword} line")
    return position
