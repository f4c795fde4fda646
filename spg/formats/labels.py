"""Nodes by the names that a file gives them, and by what the user types for those."""

import csv
import logging
import os
import re
import unicodedata
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from itertools import chain, compress

import numpy as np

from spg.core.arrays import Indices
from spg.core.errors import InputError, nearest_hint
from spg.core.problem import GraphProblem
from spg.formats.source import Source, load
from spg.formats.words import Positions, Words

Label = int | str

NO_TERMINALS = "name the nodes to join with --terminals or --terminals-file"

WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")

_WHOLE_NUMBERS = re.compile(rf"(?:(?:{WHOLE_NUMBER.pattern})(?:\.0)?\n)*+")
_LIST_HEADERS = {"terminal", "terminals", "node", "nodes", "name", "id", "label"}

_log = logging.getLogger(__name__)


def read_labels(words: Words, positions: Positions) -> tuple[Indices, list[Label]]:
    """A node from 0 for each word, and each node's label: numbers, if all are whole numbers."""
    nodes, lines = words.distinct(positions)
    if _WHOLE_NUMBERS.fullmatch(lines):  # A data frame may have made 7.0 of some sevens.
        values = np.fromstring(lines.replace(".0", ""), np.int64, sep="\n")
        values, merged = np.unique(values, return_inverse=True)
        return merged.astype(np.int32)[nodes], values.tolist()
    if words.source.is_guessed and not lines.isascii():
        hint = "if names look wrong, give --encoding"
        _log.info("%s: is not UTF-8, and is read as Windows-1252; %s", words.source.label, hint)
    labels: list[Label] = [*lines.split("\n")[:-1]]
    if '""' not in lines:
        return nodes, labels
    texts, merged = np.unique(
        np.array(lines.replace('""', '"').split("\n")[:-1], object), return_inverse=True
    )
    return merged.astype(np.int32)[nodes], texts.tolist()


def find_nodes(source: Source, typed: Sequence[str], labels: Sequence[Hashable]) -> Indices:
    """The terminals that the user named, as places in `labels`."""
    with source.naming_errors():
        return _places(typed, labels, "terminal")


def typed_labels(problem: GraphProblem, typed: Sequence[str], role: str) -> list[Hashable]:
    """What results call the nodes that the user named."""
    labels = problem.labels or np.union1d(problem.edges, problem.terminals).tolist()
    return [labels[place] for place in _places(typed, labels, role)]


def read_node_list(path: str | os.PathLike[str], encoding: str | None) -> tuple[str, ...]:
    """The lines of a file of names, without comments."""
    source = load(path, encoding)
    lines = (line.strip(" \t,;") for line in source.text.decode().split("\n"))
    if names := tuple(line for line in lines if line and not line.startswith("#")):
        return names
    raise source.error("names no nodes")


def _places(typed: Sequence[str], labels: Sequence[Hashable], role: str) -> Indices:
    place = _places_of_parts(typed, labels)
    texts = [text if text in place else _as_in_files(text) for text in typed]
    if texts[1:] and texts[0] not in place and texts[0].strip('"').lower() in _LIST_HEADERS:
        del texts[0]
    names = list(chain.from_iterable(_names_in(text, place) for text in texts))
    if typed and not names:
        raise InputError(f"no {role} is named")
    for name in names:
        if name not in place:
            raise InputError(
                f"{role} {name!r} is not in the graph{_hint(name, list(map(str, labels)))}"
            )
    return np.array([place[name] for name in names], np.int32)


def _as_in_files(text: str) -> str:
    return unicodedata.normalize("NFC", re.sub(r"[^\S\t]", " ", text)).strip()


def _places_of_parts(typed: Sequence[str], labels: Sequence[Hashable]) -> dict[str, int]:
    """Only of the labels that may be meant, since a graph can have millions."""
    texts = list(map(_as_in_files, typed))
    cells = list(chain.from_iterable(map(_cells, texts)))
    parts = {*typed, *texts, *cells, *" ".join(cells).split()}
    wanted = parts | set(map(int, filter(WHOLE_NUMBER.fullmatch, parts)))
    places = compress(range(len(labels)), map(wanted.__contains__, labels))
    return {str(labels[place]): place for place in places}


def _names_in(text: str, known: Mapping[str, int]) -> list[str]:
    """A text that is no name is a list of them. Spaces separate only if that gives names."""
    if text in known:
        return [text]
    names = []
    for cell in _cells(text):
        is_list = cell not in known and all(word in known for word in cell.split())
        names += cell.split() if is_list else [cell]
    return names


def _cells(text: str) -> list[str]:
    separator = next((each for each in "\t;" if each in re.sub(r'"[^"]*"', "", text)), ",")
    cells = text.split(separator)
    if '"' in text:
        with suppress(csv.Error):
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    return list(map(str.strip, cells))


def _hint(name: str, known: Sequence[str]) -> str:
    folded = name.casefold()
    same = next((label for label in known if label.casefold() == folded), None)
    return nearest_hint(name, known) if same is None else f" (did you mean {same!r}?)"
