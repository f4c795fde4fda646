"""For each node, the branches that end there, side by side in memory."""

from typing import NamedTuple

import numpy as np

from spg.core.arrays import Indices, Records
from spg.core.kernel import kernel, subkernel

_ENTRY = np.dtype(
    [
        ("cost", np.float64),
        ("excess", np.float64),  # over the cost of joining its set alone
        ("special", np.float64),  # the special distance from the node to its set
        ("reduced", np.float64),
        ("signature", np.int64),  # of its set
        ("set", np.int32),
        ("branch", np.int32),
        ("arcs", np.int32),  # as bits, the node's arcs that it uses
    ],
    align=True,
)


class Shelves(NamedTuple):
    entries: Records
    used: Indices  # One number, in an array so that it can change.
    start: Indices  # by node
    size: Indices  # by node


@kernel
def new_shelves(node_count: int, capacity: int) -> Shelves:
    start, size = np.zeros(node_count, np.int32), np.zeros(node_count, np.int32)
    return Shelves(np.empty(capacity, _ENTRY), np.zeros(1, np.int32), start, size)


@subkernel
def make_room(shelves: Shelves, node: int) -> bool:
    """Add an entry to fill in at the end of the node's shelf, unless memory has run out."""
    size = shelves.size[node]
    if size == 0 or (size >= 4 and size & (size - 1) == 0):  # Full: move to twice the room.
        start, room = shelves.used[0], max(4, 2 * size)
        if start + room > len(shelves.entries):
            return False
        for offset in range(size):
            shelves.entries[start + offset] = shelves.entries[shelves.start[node] + offset]
        shelves.start[node], shelves.used[0] = start, start + room
    shelves.size[node] += 1
    return True
