"""Which format a text is in. A new format is a module, and a row of `FORMATS`."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from spg.core.kinds import Problem
from spg.core.problem import GraphProblem
from spg.formats import or_library, or_library_points, tables, tsplib
from spg.formats.choices import Choices
from spg.formats.fst import reader as fst
from spg.formats.graphml import reader as graphml
from spg.formats.labels import typed_labels
from spg.formats.problems import ProblemReader
from spg.formats.source import Source
from spg.formats.stp import reader as stp
from spg.formats.words import Words


class Format(NamedTuple):
    """A format that states its terminals. `readers` is given the metric asked for, if any."""

    name: str
    recognises: Callable[[Words], bool]
    readers: Callable[[Words, str | None], list[ProblemReader]]


FORMATS = (
    Format("GeoSteiner FST", fst.recognises, fst.readers),
    Format("SteinLib STP and PACE", stp.recognises, stp.readers),
    Format("TSPLIB", tsplib.recognises, tsplib.readers),
    Format("OR-Library graphs", or_library.recognises, or_library.readers),
    Format("OR-Library points", or_library_points.recognises, or_library_points.readers),
)

_SUPPORTED = f"spg reads {', '.join(each.name for each in FORMATS)}, GraphML, edges and points"
# How the files begin that people may well try, so that the refusal can say what they are.
_UNSUPPORTED = {"XML": rb"\s*<[a-zA-Z][^>\n]*>\s*<", "JSON": rb'\s*(\{\s*"|\[\s*[\[{])'}


def detect_format(source: Source, choices: Choices) -> Callable[[], list[ProblemReader]]:
    """What lists the text's problems, by the first format that recognises it."""
    if graphml.recognises(source):
        return lambda: [partial(graphml.read_graph, source, choices)]
    for kind, pattern in _UNSUPPORTED.items():
        if re.match(pattern, source.text):
            raise source.error(f"looks like {kind}, which is not supported; {_SUPPORTED}")
    source.require_short_lines()
    words = Words(source)
    if not len(words):
        raise source.error("is empty")
    for candidate in FORMATS:
        if candidate.recognises(words):
            return partial(_readers, candidate, words, choices)
    if choices.terminals is not None or tables.recognises(words):
        return partial(tables.readers, words, choices)
    hint = "an edge list needs --terminals"
    raise words.error(0, f"no known format begins with {words.quoted(0)}; {_SUPPORTED}; {hint}")


def _readers(known: Format, words: Words, choices: Choices) -> list[ProblemReader]:
    readers = known.readers(words, choices.metric)
    if choices.terminals is None:
        return readers
    return [partial(_with_terminals, read, words.source, choices.terminals) for read in readers]


def _with_terminals(read: ProblemReader, source: Source, typed: tuple[str, ...]) -> Problem:
    """The user's terminals take the place of the file's."""
    problem = read()
    if not isinstance(problem, GraphProblem):
        raise source.error("holds points, which are all terminals; leave out --terminals")
    with source.naming_errors():
        terminals = problem.nodes_of(typed_labels(problem, typed, "terminal"))
    return GraphProblem(
        problem.edges,
        problem.costs,
        terminals,
        name=problem.name,
        fixed_cost=problem.fixed_cost,
        coordinates=problem.coordinates,
    )
