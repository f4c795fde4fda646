"""The names that people give to columns and attributes, and what they mean."""

import re
from collections.abc import Iterable, Sequence

LABELS = {"", "id", "index", "label", "name", "no", "node", "nr", "number", "pin", "point"}
LABELS |= {"fid", "objectid", "row", "unnamed0", "edge", "edgeid", "nodeid", "pointid", "key"}
COSTS = {"cost", "costs", "weight", "length", "distance", "dist", "len", "price"}
COSTS |= {"kosten", "länge", "laenge", "longueur", "coût"}

_ENDS = (
    *(("from", "to"), ("source", "target"), ("tail", "head"), ("start", "end"), ("u", "v")),
    *(("origin", "destination"), ("source", "destination"), ("src", "dst"), ("von", "nach")),
    *(("node1", "node2"), ("nodea", "nodeb"), ("id1", "id2")),
)
_LONGITUDES = ("longitude", "lon", "lng", "long")
_LATITUDES = ("latitude", "lat")
_END_PLACES = (
    ("fromx", "fromy", "tox", "toy"),
    ("x1", "y1", "x2", "y2"),
    ("sourcex", "sourcey", "targetx", "targety"),
    ("startx", "starty", "endx", "endy"),
)


def plain_name(name: str) -> str:
    """A name without its case, its punctuation and a unit in brackets.

    >>> plain_name("From_Node"), plain_name("Length (km)")
    ('fromnode', 'length')
    """
    return re.sub(r"[(\[].*|[\W_]", "", name.casefold())


def is_cost(name: str) -> bool:
    """As `Cost`, `length_m` and `edge weight` are."""
    return not COSTS.isdisjoint(re.split(r"[\W_]+", name.casefold()))


def end_columns(names: Sequence[str]) -> list[int]:
    """Among plain names, the places of an edge's two ends, or nothing."""
    short = [re.sub(r"(node)?(id|name)?$", "", name, count=1) for name in names]
    return _first_present(names, _ENDS) or _first_present(short, _ENDS)


def axis_columns(names: Sequence[str]) -> list[int]:
    short = [re.sub(r"coord(inate)?$|^(coord|pos|point)", "", name) for name in names]
    axes = (("x", "y", "z"), ("x", "y"), ("easting", "northing"))
    return _first_present(names, axes) or _first_present(short, axes)


def geographic_columns(names: Sequence[str]) -> list[int]:
    """The longitude first, as the x of a map."""
    return _first_present(names, [(x, y) for x in _LONGITUDES for y in _LATITUDES])


def end_place_columns(names: Sequence[str]) -> list[int]:
    """The x and y of an edge's one end, and then of its other."""
    return _first_present(names, _END_PLACES)


def is_known_header(texts: Sequence[str]) -> bool:
    names = list(map(plain_name, texts))
    return bool(end_columns(names) or axis_columns(names) or geographic_columns(names))


def _first_present(names: Sequence[str], groups: Iterable[tuple[str, ...]]) -> list[int]:
    present = set(names)
    group = next((group for group in groups if present.issuperset(group)), ())
    return [names.index(name) for name in group]
