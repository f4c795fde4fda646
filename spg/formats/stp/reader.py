"""Reading the graphs of an STP file.

Real files are full of lines and sections that mean nothing to a solver, so unknown ones are
skipped. That is safe because the lines that count must agree with the declared numbers.
"""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from spg.core.arrays import Indices
from spg.core.problem import GraphProblem
from spg.formats.fields import read_costs, read_count, read_edges, read_nodes, require_width
from spg.formats.stp import MAGIC_NUMBER
from spg.formats.stp.outline import OUTSIDE, Outline, Section, outlines
from spg.formats.stp.refusals import refuse_misplaced_lines, refuse_other_problems
from spg.formats.words import Lines, Words

_FIRST_SECTIONS = ("comment", "comments", "graph", "terminals")
_TEXT_VALUE = re.compile(r"""(?:"([^"]*)"|'([^']*)'|([^#]*))""")


def recognises(words: Words) -> bool:
    headings = words.lines[words.equal(words.lines.first, "section")]
    names = headings.first[headings.width > 1] + 1
    has_section = any(words.equal(names, name).any() for name in _FIRST_SECTIONS)
    return has_section or words[0].upper() == MAGIC_NUMBER


def readers(words: Words) -> list[Callable[[], GraphProblem]]:
    problems = outlines(words)
    names = _names(words, problems)
    return [partial(_read_graph, words, *each) for each in zip(problems, names, strict=True)]


def _names(words: Words, problems: list[Outline]) -> list[str]:
    """A lone problem is called after its file, since many a `Name` line says only "Output"."""
    source = words.source
    if len(problems) == 1:
        return [source.stem or _stated_name(words, problems[0]) or source.problem_name]
    return [
        _stated_name(words, outline) or f"{source.problem_name}-{number}"
        for number, outline in enumerate(problems, start=1)
    ]


def _stated_name(words: Words, outline: Outline) -> str | None:
    for section in outline.named("comment"):
        for position in _lines_of(words, section, "Name").first:
            if value := _TEXT_VALUE.match(words.rest_of_line(position)):
                return "".join(value.groups(default="")).strip()
    return None


def _read_graph(words: Words, outline: Outline, name: str) -> GraphProblem:
    _require_ending(words, outline)
    refuse_other_problems(words, outline)
    graph = _required_section(words, outline, "Graph")
    if _is_point_set(words, outline, graph):
        cause = "this is a point set (coordinates and no edges), which is not supported"
        raise words.error(graph.position, cause)
    refuse_misplaced_lines(words, outline)

    node_count = read_count(words, _required_value(words, graph, "Nodes"), "nodes")
    edge_lines = _counted_lines(words, graph, "E", count_keyword="Edges")
    require_width(words, edge_lines, 4, "E, two nodes and a cost")
    edges, costs = read_edges(words, edge_lines.first + 1, node_count)
    terminals = _terminals(words, _required_section(words, outline, "Terminals"), node_count)
    return GraphProblem(edges, costs, terminals, name=name, fixed_cost=_fixed_cost(words, outline))


def _require_ending(words: Words, outline: Outline) -> None:
    """A cut in the last line leaves the counts right, so only `END` shows that all is there."""
    if outline.sections[-1].name != OUTSIDE:
        raise words.error(outline.last_position, "the file ends early: its last section has no END")


def _is_point_set(words: Words, outline: Outline, graph: Section) -> bool:
    if not outline.named("coordinates") or len(_lines_of(words, graph, "E")):
        return False
    # A graph that happens to have no edges says so, and lists its terminals.
    return not (len(_lines_of(words, graph, "Edges")) and outline.named("terminals"))


def _terminals(words: Words, section: Section, node_count: int) -> Indices:
    lines = _counted_lines(words, section, "T", count_keyword="Terminals")
    require_width(words, lines, 2, "T and a node")
    terminals = read_nodes(words, lines.first + 1, node_count)
    root = _optional_value(words, section, "Root")
    if root is not None and read_nodes(words, np.array([root]), node_count)[0] not in terminals:
        raise words.error(root, "the root is not a terminal; add a T line for it, or remove it")
    return terminals


def _fixed_cost(words: Words, outline: Outline) -> float:
    section = _optional_section(words, outline, "Presolve")
    position = _optional_value(words, section, "Fixed") if section else None
    return 0.0 if position is None else float(read_costs(words, np.array([position]))[0])


def _optional_section(words: Words, outline: Outline, name: str) -> Section | None:
    sections = outline.named(name.lower())
    if len(sections) > 1:
        cause = f"a second SECTION {name}; put a line EOF between two problems"
        raise words.error(sections[1].position, cause)
    return sections[0] if sections else None


def _required_section(words: Words, outline: Outline, name: str) -> Section:
    if section := _optional_section(words, outline, name):
        return section
    early = "" if outline.has_eof else "the file ends early: "
    raise words.error(outline.last_position, f"{early}there is no SECTION {name}")


def _lines_of(words: Words, section: Section, keyword: str) -> Lines:
    return section.lines[words.equal(section.lines.first, keyword.lower())]


def _counted_lines(words: Words, section: Section, keyword: str, count_keyword: str) -> Lines:
    """The lines that begin with `keyword`, which must be as many as the section declares."""
    what = count_keyword.lower()
    position = _required_value(words, section, count_keyword)
    declared = read_count(words, position, what)
    lines = _lines_of(words, section, keyword)
    if len(lines) != declared:
        cause = f"{declared} {what} are declared, but the section has {len(lines)} {keyword} lines"
        raise words.error(position, cause)
    return lines


def _optional_value(words: Words, section: Section, keyword: str) -> int | None:
    """The position of the value in a line such as "Nodes 50"."""
    lines = _lines_of(words, section, keyword)
    if len(lines) > 1:
        raise words.error(lines.first[1], f"a second {keyword} line")
    require_width(words, lines, 2, f"{keyword} and a number")
    return int(lines.first[0]) + 1 if len(lines) else None


def _required_value(words: Words, section: Section, keyword: str) -> int:
    position = _optional_value(words, section, keyword)
    if position is None:
        raise words.error(section.position, f"SECTION {section.name.title()} has no {keyword} line")
    return position
