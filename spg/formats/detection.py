"""Which format a text is in. A new format is a module, and a row of `FORMATS`."""

import re
from collections.abc import Callable
from typing import NamedTuple

from spg.core.problem import GraphProblem
from spg.formats import or_library
from spg.formats.stp import reader as stp
from spg.formats.words import Words

ProblemReader = Callable[[], GraphProblem]


class Format(NamedTuple):
    name: str
    recognises: Callable[[Words], bool]
    readers: Callable[[Words], list[ProblemReader]]


FORMATS = (
    Format("SteinLib STP and PACE graphs", stp.recognises, stp.readers),
    Format("OR-Library graphs", or_library.recognises, or_library.readers),
)

# How the files begin that people may well try, so that the refusal can say what they are.
_UNSUPPORTED = {
    "a TSPLIB point set": rb"(?s).*NODE_COORD_SECTION",
    "a GeoSteiner FST file": rb"V\d *\n",
    "GraphML or other XML": rb"<[?!a-zA-Z]",
    "an OR-Library point set": rb"\d+[ \t]*\n\s*[-+.\d]",
    "a table of points or edges": rb"(.*\n)?.*\d[ \t,;]+[-+.\d]|.*[,;\t].*\n.*[,;\t]",
}
_GLANCE_BYTES = 1024


def detect_format(words: Words) -> Format:
    """The first format that recognises the text."""
    if not len(words):
        raise words.source.error("is empty")
    for candidate in FORMATS:
        if candidate.recognises(words):
            return candidate
    supported = "spg reads " + ", and ".join(known.name for known in FORMATS)
    beginning = words.source.text.lstrip()[:_GLANCE_BYTES]
    for kind, pattern in _UNSUPPORTED.items():
        if re.match(pattern, beginning):
            raise words.source.error(f"looks like {kind}, which is not supported; {supported}")
    raise words.error(0, f"no known format begins with {words.quoted(0)}; {supported}")
