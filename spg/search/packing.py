"""Decisions as bytes, and open nodes as arrays."""

from collections.abc import Sequence

import numpy as np

from spg.core.arrays import Mask
from spg.runtime.state import State
from spg.search.tree import Node


def packed(masks: Sequence[Mask]) -> bytes:
    return np.packbits(np.concatenate(masks)).tobytes()


def unpacked(bits: bytes, *lengths: int) -> list[Mask]:
    flags = np.unpackbits(np.frombuffer(bits, np.uint8), count=sum(lengths))
    return np.split(flags.view(np.bool_), np.cumsum(lengths[:-1]))


def as_columns(nodes: Sequence[Node[bytes]]) -> State:
    """All decisions of one search are equally long."""
    decisions = np.frombuffer(b"".join(node.decisions for node in nodes), np.uint8)
    return {
        "decisions": decisions.reshape(len(nodes), -1 if nodes else 0),
        "bound": np.array([node.bound for node in nodes], np.float64),
        "depth": np.array([node.depth for node in nodes], np.int32),
        "weight": np.array([node.weight for node in nodes], np.float64),
    }


def from_columns(columns: State) -> list[Node[bytes]]:
    numbers = (columns[name].tolist() for name in ("bound", "depth", "weight"))
    return list(map(Node, map(np.ndarray.tobytes, columns["decisions"]), *numbers))
