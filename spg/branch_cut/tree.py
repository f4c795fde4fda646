"""The open nodes of the search."""

import heapq
import itertools
import math
from dataclasses import dataclass

import numpy as np

from spg.lp.protocol import Domain


@dataclass
class Node:
    domain: Domain
    bound: float
    depth: int

    def children(self, column: int) -> list["Node"]:
        must, may = self.domain.must.copy(), self.domain.may.copy()
        must[column], may[column] = True, False
        domains = self.domain._replace(must=must), self.domain._replace(may=may)
        return [Node(domain, self.bound, self.depth + 1) for domain in domains]


class OpenNodes:
    """Least bound first, and among equals the deepest. Domains wait packed into bits."""

    def __init__(self, column_count: int) -> None:
        self._column_count = column_count
        self._heap: list[tuple[float, int, int, bytes]] = []
        self._tickets = itertools.count()

    def __len__(self) -> int:
        return len(self._heap)

    @property
    def bound(self) -> float:
        return self._heap[0][0] if self._heap else math.inf

    def push(self, node: Node) -> None:
        bits = np.packbits(np.concatenate(node.domain)).tobytes()
        heapq.heappush(self._heap, (node.bound, -node.depth, next(self._tickets), bits))

    def pop(self) -> Node:
        bound, height, _, bits = heapq.heappop(self._heap)
        flags = np.unpackbits(np.frombuffer(bits, np.uint8), count=2 * self._column_count)
        must, may = flags.view(np.bool_).reshape(2, -1)
        return Node(Domain(must, may), bound, -height)
