"""Trees in which every terminal is a leaf, and every Steiner point has three neighbours."""

from typing import NamedTuple

import numpy as np

from spg.core.arrays import NONE, Floats, Indices
from spg.geometry.network import Network


class Topology(NamedTuple):
    """Any tree can be written so, with edges of length zero. There are two Steiner points fewer
    than terminals."""

    points: Floats  # the terminals, then the Steiner points
    neighbours: Indices  # three by point; a terminal's last two are NONE
    terminal_count: int

    @property
    def network(self) -> Network:
        point, slot = np.nonzero(self.neighbours > np.arange(len(self.points))[:, None])
        edges = np.column_stack((point, self.neighbours[point, slot]))
        return Network(self.points, edges.astype(np.int32))

    def copy(self) -> "Topology":
        return Topology(self.points.copy(), self.neighbours.copy(), self.terminal_count)


def topology_of(network: Network, terminal_count: int) -> Topology:
    """Each junction becomes a chain of Steiner points at its place.

    There must be three terminals, and no Steiner point of degree one or two.
    """
    terminals = np.arange(terminal_count)
    # What hangs on a junction's chain: its terminal, if it has one, and an end of each edge.
    junction = np.concatenate((terminals, network.edges.ravel())).astype(np.int32)
    load = np.bincount(junction, minlength=len(network.points))
    links = np.maximum(load - 2, 0)
    chain = terminal_count + np.cumsum(links) - links
    link = chain[junction] + np.clip(_ranks(junction) - 1, 0, links[junction] - 1)
    hook = np.where(links[junction] > 0, link, junction)

    place = np.concatenate((terminals, np.repeat(np.arange(len(links)), links)))
    chained = terminal_count + np.flatnonzero(np.diff(place[terminal_count:]) == 0)
    stalks = np.column_stack((terminals, hook[:terminal_count]))[links[:terminal_count] > 0]
    edges = np.vstack(
        (hook[terminal_count:].reshape(-1, 2), stalks, np.column_stack((chained, chained + 1)))
    ).astype(np.int32)
    neighbours = np.full((len(place), 3), NONE, np.int32)
    neighbours[edges.ravel(), _ranks(edges.ravel())] = edges[:, ::-1].ravel()
    return Topology(network.points[place], neighbours, terminal_count)


def _ranks(keys: Indices) -> Indices:
    """For each key, how many equal ones come before it."""
    order = np.argsort(keys, kind="stable")
    ranks = np.empty(len(keys), np.int32)
    ranks[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return ranks
