"""Branches, and the test of their key paths against special distances."""

from typing import NamedTuple

import numpy as np

from reductions.special_walks import TerminalWalks, via_terminals
from spg.core.arrays import NONE, Floats, Indices, Records
from spg.core.kernel import kernel, subkernel
from spg.graph.graph import Graph

BRANCH = np.dtype(
    [
        ("cost", np.float64),
        ("reduced", np.float64),  # its reduced cost, directed towards its leaves
        ("node", np.int32),
        ("base", np.int32),  # the fork or leaf at which its last key path starts
        ("left", np.int32),  # the branch that it extends, or one of the two that it forks into
        ("right", np.int32),  # the other of those, or NONE
        ("link", np.int32),  # the arc by which it extends; at a pending fork, the one before it
    ],
    align=True,
)


class Margins(NamedTuple):
    """A replacement wins if its cost, plus the margin, is less. Both are 0 or less when exact."""

    strict: float
    on_ties: float  # for a replacement with more edges at terminals


class Branches(NamedTuple):
    table: Records
    count: Indices  # One number, in an array so that it can change.
    keys: Indices  # scratch: key nodes' branches,
    longest: Floats  # and the longest key path from each to where the list began


@kernel
def new_branches(capacity: int, terminal_count: int) -> Branches:
    room = 2 * terminal_count + 2
    table = np.empty(capacity, BRANCH)
    return Branches(table, np.zeros(1, np.int32), np.empty(room, np.int32), np.empty(room))


@subkernel
def add_branch(
    branches: Branches, node: int, cost: float, reduced: float, left: int, right: int, link: int
) -> int:
    index = branches.count[0]
    branches.count[0] += 1
    new = branches.table[index]
    new["node"], new["cost"], new["reduced"] = node, cost, reduced
    new["left"], new["right"], new["link"] = left, right, link
    new["base"] = branches.table[left]["base"] if left != NONE and right == NONE else index
    return index


@subkernel
def _list_key_nodes(branches: Branches, margins: Margins, branch: int, start: int) -> int:
    """Fill the scratch lists from `start` on. Returns where they end."""
    table, keys, longest = branches.table, branches.keys, branches.longest
    keys[start], longest[start] = branch, -np.inf
    end = start + 1
    while start < end:
        base = table[keys[start]]["base"]
        is_leaf = table[base]["left"] == NONE
        length = table[keys[start]]["cost"] - table[base]["cost"]
        length -= margins.strict if is_leaf else margins.on_ties
        keys[start], longest[start] = base, max(longest[start], length)
        if not is_leaf:
            keys[end], keys[end + 1] = table[base]["left"], table[base]["right"]
            longest[end] = longest[end + 1] = longest[start]
            end += 2
        start += 1
    return end


@subkernel
def has_shortcut(branches: Branches, walks: TerminalWalks, margins: Margins, branch: int) -> bool:
    """Whether a walk could replace a key path, between two key nodes that have not met before."""
    tip = branches.table[branch]
    if tip["right"] == NONE:
        end = _list_key_nodes(branches, margins, branch, 1)
        branches.keys[0], branches.longest[0], middle = branch, -np.inf, 1
    else:
        middle = _list_key_nodes(branches, margins, tip["left"], 0)
        end = _list_key_nodes(branches, margins, tip["right"], middle)
    for one in range(middle):
        here = branches.table[branches.keys[one]]["node"]
        for other in range(middle, end):
            there = branches.table[branches.keys[other]]["node"]
            longest = max(branches.longest[one], branches.longest[other])
            if here != there and via_terminals(walks, here, there, longest) < longest:
                return True
    return False


@subkernel
def arcs_used(graph: Graph, branches: Branches, branch: int) -> int:
    """As bits, those of its node's first 31 arcs by which the branch leaves it."""
    table, pending = branches.table, branches.keys
    first = graph.first[table[branch]["node"]]
    pending[0], count, bits = branch, 1, 0
    while count:
        count -= 1
        tip = table[pending[count]]
        if tip["right"] != NONE:
            pending[count], pending[count + 1] = tip["left"], tip["right"]
            count += 2
        elif graph.twin[tip["link"]] - first < 31:
            bits |= 1 << (graph.twin[tip["link"]] - first)
    return bits
