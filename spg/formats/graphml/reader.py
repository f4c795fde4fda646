"""From a GraphML file's nodes, edges and attributes to a problem."""

import logging
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from spg.core.arrays import Floats, Indices
from spg.core.errors import InputError, nearest_hint
from spg.core.problem import GraphProblem
from spg.formats.choices import NO_WEIGHT, Choices
from spg.formats.column_names import LABELS, axis_columns, geographic_columns, is_cost, plain_name
from spg.formats.fields import first_uses, read_coordinates, read_costs, require
from spg.formats.graphml.document import Document, Items
from spg.formats.labels import NO_TERMINALS, WHOLE_NUMBER, Label, find_nodes
from spg.formats.source import Source
from spg.formats.words import Positions, Spans, Words

_log = logging.getLogger(__name__)


class _Values(Words):
    """Texts as words, whose faults are reported at the lines of their elements."""

    def __init__(self, source: Source, texts: Sequence[str], offsets: Sequence[int]) -> None:
        self._file, self._offsets = source, offsets
        text = "\0".join([*texts, ""]).replace("\n", " ").replace("\0", "\n")
        super().__init__(replace(source, text=text.encode()))
        self.all: Positions = np.arange(len(texts))

    def _split(self, newlines: Positions) -> Spans:
        lengths = np.diff(newlines, prepend=-1) - 1
        return newlines - lengths, lengths

    def error(self, position: int, cause: str) -> InputError:
        return self._file.error(cause, self._offsets[position])


def recognises(source: Source) -> bool:
    return bool(re.match(rb"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)", source.text))


def read_graph(source: Source, choices: Choices) -> GraphProblem:
    document = Document(source)
    if document.first_arc is not None and not choices.undirected:
        hint = "give --undirected to read each arc as an edge"
        raise source.error(f"directed problems are not supported; {hint}", document.first_arc)
    if choices.terminals is None:
        raise source.error(f"is a GraphML graph; {NO_TERMINALS}")
    edges = _edges(source, document)
    labels, terminals = _named_nodes(source, document.nodes, choices.terminals)
    return GraphProblem(
        edges,
        _costs(source, document.edges, choices.weight),
        terminals,
        name=source.problem_name,
        coordinates=_places(source, document.nodes),
        labels=labels,
    )


def _edges(source: Source, document: Document) -> Indices:
    nodes, edges = document.nodes, document.edges
    number = dict(zip(nodes.names, range(len(nodes.names)), strict=True))
    if len(number) < len(nodes.names):
        ids = _Values(source, nodes.names, nodes.offsets)
        is_first = first_uses(np.array(list(map(number.get, nodes.names))))
        require(ids, ids.all, is_first, lambda word: f"a second node has the id {word}")
    try:
        return np.fromiter(map(number.__getitem__, edges.names), np.int32).reshape(-1, 2)
    except KeyError as error:
        offset = edges.offsets[edges.names.index(error.args[0]) // 2]
        raise source.error(f"no node has the id {error.args[0][:40]!r}", offset) from None


def _named_nodes(source: Source, nodes: Items, typed: Sequence[str]) -> tuple[list[Label], Indices]:
    """Nodes go by their ids, unless the terminals are found only among their names or labels."""
    others = [nodes.values(key) for key in nodes.attributes if key.lower() in ("name", "label")]
    errors = []
    for texts in [nodes.names, *(each for each in others if len(set(each)) == len(each))]:
        are_numbers = all(map(WHOLE_NUMBER.fullmatch, texts))
        labels: list[Label] = [*map(int, texts)] if are_numbers else [*texts]
        try:
            return labels, find_nodes(source, typed, labels)
        except InputError as error:
            errors.append(error)
    raise max(errors, key=lambda error: "did you mean" in str(error))


def _costs(source: Source, edges: Items, weight: str | None) -> Floats:
    if weight is None and edges.offsets:
        weight = _cost_attribute(source, edges)
    if weight in (None, NO_WEIGHT) or not edges.offsets:
        return np.ones(len(edges.offsets))
    if weight not in edges.attributes:
        known = ", ".join(map(repr, edges.attributes)) or "none"
        hint = nearest_hint(weight, edges.attributes)
        raise source.error(f"no edge has the attribute {weight!r}{hint}; they have {known}")
    values = _Values(source, edges.values(str(weight)), edges.offsets)
    require(values, values.all, values.filled(values.all), lambda _: f"the edge has no {weight!r}")
    return read_costs(values, values.all)


def _cost_attribute(source: Source, edges: Items) -> str | None:
    def holds_numbers(name: str) -> bool:
        value = next(iter(edges.data.get(name, {}).values()), edges.defaults.get(name, ""))
        return plain_name(name) not in LABELS and bool(re.match(r"[-+]?\.?\d", value))

    named = list(filter(is_cost, edges.attributes))
    candidates = named or list(filter(holds_numbers, edges.attributes))
    if len(candidates) > 1:
        names = ", ".join(map(repr, candidates))
        raise source.error(f"the cost may be any of the attributes {names}; choose with --weight")
    if not candidates:
        _log.info("%s: the edges have no weights, so each costs 1", source.label)
    elif not named:
        _log.info("%s: the costs are those of attribute %r", source.label, candidates[0])
    return candidates[0] if candidates else None


def _places(source: Source, nodes: Items) -> Floats | None:
    """They serve only pictures, so faulty ones are as good as none."""
    names = list(map(plain_name, nodes.attributes))
    columns = axis_columns(names) or geographic_columns(names)
    axes = [_Values(source, nodes.values(nodes.attributes[k]), nodes.offsets) for k in columns]
    with suppress(InputError):
        if axes:
            return np.hstack([read_coordinates(axis, axis.all[:, None]) for axis in axes])
    return None
