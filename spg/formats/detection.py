"""Which format a text is in. A new format is a module, and a row of `FORMATS`."""

import re
from collections.abc import Callable
from typing import NamedTuple

from spg.formats import or_library, or_library_points, point_table, tsplib
from spg.formats.fst import reader as fst
from spg.formats.problems import ProblemReader
from spg.formats.stp import reader as stp
from spg.formats.words import Words


class Format(NamedTuple):
    """`readers` is given the metric that the user asked for, if any."""

    name: str
    recognises: Callable[[Words], bool]
    readers: Callable[[Words, str | None], list[ProblemReader]]


FORMATS = (
    Format("GeoSteiner FST", fst.recognises, fst.readers),
    Format("SteinLib STP and PACE", stp.recognises, stp.readers),
    Format("TSPLIB", tsplib.recognises, tsplib.readers),
    Format("OR-Library graphs", or_library.recognises, or_library.readers),
    Format("OR-Library points", or_library_points.recognises, or_library_points.readers),
    Format("tables of points", point_table.recognises, point_table.readers),
)

# How the files begin that people may well try, so that the refusal can say what they are.
_UNSUPPORTED = {"GraphML or other XML": rb"\s*<[?!a-zA-Z]", "JSON": rb'\s*(\{\s*"|\[\s*[\[{])'}


def detect_format(words: Words) -> Format:
    """The first format that recognises the text."""
    if not len(words):
        raise words.source.error("is empty")
    supported = "spg reads " + ", ".join(known.name for known in FORMATS)
    for kind, pattern in _UNSUPPORTED.items():
        if re.match(pattern, words.source.text):
            raise words.source.error(f"looks like {kind}, which is not supported; {supported}")
    for candidate in FORMATS:
        if candidate.recognises(words):
            return candidate
    raise words.error(0, f"no known format begins with {words.quoted(0)}; {supported}")
