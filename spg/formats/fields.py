"""Counts, nodes and costs: words that are checked as they are parsed."""

import re
from collections.abc import Callable
from decimal import Decimal

import numpy as np

from spg.core.arrays import Floats, Indices, Mask
from spg.core.problem import MAX_COST, MAX_NODES
from spg.formats.words import Lines, Positions, Words

_LAST_EXACT_WHOLE = 2**53
_WHOLE_NUMBER = re.compile(r"\+?\d+(\.0*)?")


def read_count(words: Words, position: int, what: str) -> int:
    """A declared number of `what`. It is to be compared with the lines, not to size an array."""
    value = float(words.numbers(np.array([position]))[0])
    if not (value.is_integer() and 0 <= value <= MAX_NODES):
        expected = f"a whole number from 0 to {MAX_NODES}"
        cause = f"the number of {what} must be {expected}, not {words.quoted(position)}"
        raise words.error(position, cause)
    return int(value)


def read_nodes(words: Words, positions: Positions, node_count: int) -> Indices:
    """Nodes from 1 to `node_count`, in the shape of `positions`."""
    nodes = words.numbers(positions)
    whole = np.isfinite(nodes) & (nodes == np.floor(nodes))
    _require(words, positions, whole, lambda word: f"{word} is not a node number")
    known = (nodes >= 1) & (nodes <= node_count)
    if not known.all():
        declared = f"the file declares {node_count} nodes, numbered from 1"
        cause = f"node {nodes[~known][0]:.15g} does not exist; {declared}"
        raise words.error(positions[~known][0], cause)
    return nodes.astype(np.int32)


def read_costs(words: Words, positions: Positions) -> Floats:
    """Finite costs that are not negative, and that were not rounded if they are whole."""
    costs = words.numbers(positions)
    _require(words, positions, np.isfinite(costs), _not_a_cost)
    _require(words, positions, costs >= 0, lambda word: f"the cost {word} is negative")
    _require(words, positions, costs <= MAX_COST, lambda word: f"the cost {word} is too large")
    large = costs >= _LAST_EXACT_WHOLE
    for position, cost in zip(positions[large].tolist(), costs[large].tolist(), strict=True):
        if _WHOLE_NUMBER.fullmatch(words[position]) and Decimal(words[position]) != int(cost):
            cause = f"the cost {words.quoted(position)} is past 2^53, and would be rounded"
            raise words.error(position, cause)
    return np.abs(costs)  # Turns -0 into 0.


def read_edges(words: Words, first: Positions, node_count: int) -> tuple[Indices, Floats]:
    """The ends and the costs of edges, each of which is three words from one of `first`."""
    ends = read_nodes(words, np.column_stack((first, first + 1)), node_count)
    return ends, read_costs(words, first + 2)


def require_width(words: Words, lines: Lines, width: int, expected: str) -> None:
    """Each of the lines must have `width` words, which `expected` describes."""
    wrong = lines[lines.width != width]
    if len(wrong):
        amount = "few" if wrong.width[0] < width else "many"
        raise words.error(wrong.first[0], f"too {amount} values; expected {expected}")


def _require(words: Words, positions: Positions, valid: Mask, cause: Callable[[str], str]) -> None:
    if not valid.all():
        position = positions[~valid][0]
        raise words.error(position, cause(words.quoted(position)))


def _not_a_cost(word: str) -> str:
    hint = "; write a decimal point, and no thousands separator" if "," in word else ""
    return f"the cost {word} is not a finite number{hint}"
