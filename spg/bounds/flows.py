"""Where the flows and potentials of PDHG are kept: only near each commodity's target.

Commodities come in blocks of 16, a vector lane each. A block has a *cell* of potentials at each
node of its region, and is free to start anywhere outside. That only relaxes the problem, and a
region grows wherever much flow enters it. An edge in use is a *link*, which has a *slot* of flows
for each block with a cell at either end.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spg.bounds.table import Table, block_count
from spg.core.arrays import NONE, Indices, Records
from spg.graph.graph import Graph
from spg.graph.paths import distances_from
from spg.graph.trees import RootedTree
from spg.runtime.kernel import kernel, subkernel
from spg.runtime.lanes import LANES, Blocks, count_above, load, new_blocks, spread, store

UNUSABLE = 1e5
"""PDHG sees costs capped at this."""
IDLE_FACTOR, _FACTOR_OF_USE = 0.25, 12.0
_LEAST_POTENTIAL, _LEAST_FLOW = 1e-4, 0.005  # that keep a node in a region

_block_count = subkernel(block_count)

COUNTS = np.dtype([("links", np.int32), ("slots", np.int32), ("steps", np.int32)])
CELL = np.dtype([("node", np.int32), ("block", np.int32)])
LINK = np.dtype(
    [
        # By direction, from the edge's first end and towards it:
        ("cost", np.float32, 2),
        ("value", np.float32, 2),  # the arc's variable
        ("cap", np.float32, 2),  # where the last step cut off the flows
        ("value_sum", np.float32, 2),  # over the last epoch
        ("factor", np.float32),  # on the step size of its flows
        ("edge", np.int32),
        ("slots", np.int32, 2),  # its first, and the next link's
    ]
)


class Network(NamedTuple):
    """A graph, in an order that keeps neighbours close in memory."""

    nodes: Indices
    ends: Indices  # by edge
    costs: NDArray[np.float32]  # by edge and direction
    commodity: Indices  # by node: the one that ends there, or NONE
    targets: Indices  # by commodity
    root: int
    most_slots: int = 2**22


class Flows(NamedTuple):
    cell: Indices  # by node and block. Cell 0 stands for all outside, and has no potentials.
    cells_at: Indices  # by node: its first, and the next node's
    cells: Records
    potential: Blocks  # by cell
    mean_potential: Blocks  # by cell: over the last epoch
    link_of: Indices  # by edge, or NONE
    links: Records
    slot_ends: Indices  # by slot: its two cells
    flow: Blocks  # by slot, from the edge's first end
    counts: Records  # One, so that it can change. The steps are the last epoch's.


Regions = NDArray[np.int64]
"""By node, a bit for each block."""


def network_of(graph: Graph, downwards: Indices) -> tuple[Network, Indices]:
    """Also returns its number for each edge. It has no costs yet.

    `downwards` has the nodes of a good tree, depth first from the root. In that order, a commodity
    can start near its target, and the targets of a block lie close together.
    """
    hops = distances_from(graph, np.ones(len(graph.head)), downwards[:1])
    nodes = np.argsort(hops, kind="stable").astype(np.int32)
    edges = np.argsort(np.argsort(nodes)[graph.ends].max(axis=1), kind="stable")
    place = np.empty(len(edges), np.int32)
    place[edges] = np.arange(len(edges))
    targets = downwards[1:][graph.is_terminal[downwards[1:]]]
    commodity = np.full(len(nodes), NONE, np.int32)
    commodity[targets] = np.arange(len(targets))
    costs = np.empty((0, 2), np.float32)
    return Network(nodes, graph.ends[edges], costs, commodity, targets, int(downwards[0])), place


@subkernel
def cells_of(flows: Flows, node: int) -> range:
    return range(flows.cells_at[node, 0], flows.cells_at[node, 1])


@subkernel
def slots_of(flows: Flows, link: int) -> range:
    return range(flows.links[link]["slots"][0], flows.links[link]["slots"][1])


@subkernel
def _block_of(flows: Flows, slot: int) -> int:
    return flows.cells[max(flows.slot_ends[slot, 0], flows.slot_ends[slot, 1])]["block"]


@subkernel
def is_usable(network: Network, edge: int) -> bool:
    return bool(min(network.costs[edge, 0], network.costs[edge, 1]) < UNUSABLE)


@subkernel
def _add_slot(flows: Flows, start: int, end: int) -> None:
    slot = flows.counts[0]["slots"]
    flows.slot_ends[slot, 0], flows.slot_ends[slot, 1] = start, end
    store(flows.flow, slot, spread(0.0))
    flows.counts[0]["slots"] += 1


@kernel
def admit(network: Network, flows: Flows, edge: int) -> bool:
    """Make the edge a link, with no flow yet. Returns whether there was room."""
    one, other, counts = network.ends[edge, 0], network.ends[edge, 1], flows.counts[0]
    most = min(len(cells_of(flows, one)) + len(cells_of(flows, other)), flows.cell.shape[1])
    if not 0 < most <= len(flows.flow) - counts["slots"]:
        return False
    flows.link_of[edge], link = counts["links"], flows.links[counts["links"]]
    counts["links"] += 1
    link["edge"], link["factor"], link["slots"][0] = edge, IDLE_FACTOR, counts["slots"]
    for direction in range(2):
        link["cost"][direction] = network.costs[edge, direction]
        link["value"][direction] = link["cap"][direction] = link["value_sum"][direction] = 0.0
    for cell in cells_of(flows, one):
        _add_slot(flows, cell, flows.cell[other, flows.cells[cell]["block"]])
    for cell in cells_of(flows, other):
        if not flows.cell[one, flows.cells[cell]["block"]]:
            _add_slot(flows, 0, cell)
    link["slots"][1] = counts["slots"]
    return True


@subkernel
def _include(regions: Regions, node: int, block: int, is_wanted: bool) -> None:
    regions[node, block >> 6] |= int(is_wanted) << (block & 63)


@kernel
def _new_regions(network: Network) -> Regions:
    """Of the targets alone."""
    words = (_block_count(len(network.targets)) + 63) // 64
    regions = np.zeros((len(network.commodity), words), np.int64)
    for commodity, target in enumerate(network.targets):
        _include(regions, target, commodity // LANES, True)
    return regions


@kernel
def _empty_flows(network: Network, regions: Regions) -> Flows:
    """A block needs no cell at a node where all its commodities may start."""
    count, blocks = len(regions), _block_count(len(network.targets))
    cell, cells_at, size = np.zeros((count, blocks), np.int32), np.zeros((count, 2), np.int32), 1
    for node in network.nodes:
        commodity, cells_at[node, 0] = network.commodity[node], size
        last = NONE if node == network.root else blocks - 1
        for block in range(1 + (last if commodity == NONE else commodity // LANES)):
            is_inside = int(regions[node, block >> 6] >> (block & 63) & 1)
            cell[node, block], size = size * is_inside, size + is_inside
        cells_at[node, 1] = size
    cells = np.empty(size, CELL)
    for node in network.nodes:
        for block in range(blocks):
            cells[cell[node, block]]["node"], cells[cell[node, block]]["block"] = node, block
    room = 0
    for edge in range(len(network.ends)):
        one, other = network.ends[edge, 0], network.ends[edge, 1]
        both = cells_at[one, 1] - cells_at[one, 0] + cells_at[other, 1] - cells_at[other, 0]
        room = min(room + min(both, blocks), network.most_slots)
    return Flows(
        cell,
        cells_at,
        cells,
        new_blocks(size),
        new_blocks(size),
        np.full(len(network.ends), NONE, np.int32),
        np.empty(len(network.ends), LINK),
        np.empty((room, 2), np.int32),
        new_blocks(room),
        np.zeros(1, COUNTS),
    )


@kernel
def along_tree(network: Network, tree: RootedTree, place: Indices, potentials: Table) -> Flows:
    """Each commodity comes down the tree from the last terminal above its target.

    `place` has the network's number for each of the tree's edges.
    """
    regions, commodity = _new_regions(network), network.commodity
    for node in range(len(regions)):
        for block in range(potentials.cell.shape[1]):
            _include(regions, node, block, potentials.cell[node, block] > 0)
    for lane, node in enumerate(network.targets):
        while tree.parent[node] != NONE and commodity[node] in (NONE, lane):
            _include(regions, node, lane // LANES, True)
            node = tree.parent[node]

    flows = _empty_flows(network, regions)
    for cell in range(len(flows.cells)):
        own = potentials.cell[flows.cells[cell]["node"], flows.cells[cell]["block"]] if cell else 0
        for lane in range(LANES):
            flows.potential[cell, lane] = flows.mean_potential[cell, lane] = potentials.values[
                own, lane
            ]
    for lane, node in enumerate(network.targets):
        while tree.parent[node] != NONE and commodity[node] in (NONE, lane):
            edge = place[tree.parent_edge[node]]
            if flows.link_of[edge] != NONE or admit(network, flows, edge):
                link, way = flows.links[flows.link_of[edge]], int(network.ends[edge, 0] == node)
                link["value"][way] = link["cap"][way] = link["value_sum"][way] = 1.0
                for slot in slots_of(flows, flows.link_of[edge]):
                    if _block_of(flows, slot) == lane // LANES:
                        flows.flow[slot, lane % LANES] = 1 - 2 * way
            node = tree.parent[node]
    flows.counts[0]["steps"] = 1
    return flows


@kernel
def _regions_in_use(network: Network, flows: Flows) -> Regions:
    """A region grows by a node wherever much flow enters it."""
    regions, least = _new_regions(network), spread(_LEAST_POTENTIAL)
    for cell in range(1, len(flows.cells)):
        is_raised = count_above(load(flows.mean_potential, cell), least) > 0
        _include(regions, flows.cells[cell]["node"], flows.cells[cell]["block"], is_raised)
    least = spread(_LEAST_FLOW)
    for link in range(flows.counts[0]["links"]):
        edge = flows.links[link]["edge"]
        for slot in slots_of(flows, link):
            flow = load(flows.flow, slot)
            is_busy = count_above(max(flow, spread(0.0) - flow), least) > 0
            _include(regions, network.ends[edge, 0], _block_of(flows, slot), is_busy)
            _include(regions, network.ends[edge, 1], _block_of(flows, slot), is_busy)
    return regions


@kernel
def laid_out(network: Network, old: Flows) -> Flows:
    """A copy for the next epoch, on the regions and the edges that the last one used.

    The network may have lost arcs and gained commodities since.
    """
    flows = _empty_flows(network, _regions_in_use(network, old))
    for cell in range(len(flows.cells)):
        node, block = flows.cells[cell]["node"], flows.cells[cell]["block"]
        own = old.cell[node, block] if cell and block < old.cell.shape[1] else 0
        store(flows.potential, cell, load(old.potential, own))
    slot_of_block = np.zeros(flows.cell.shape[1], np.int32)
    for edge in range(len(network.ends)):
        if old.link_of[edge] == NONE or not is_usable(network, edge):
            continue
        before = old.links[old.link_of[edge]]
        use = min((before["value_sum"][0] + before["value_sum"][1]) / old.counts[0]["steps"], 1.0)
        if not (use > 0 and admit(network, flows, edge)):
            continue
        link = flows.links[flows.link_of[edge]]
        link["factor"] += _FACTOR_OF_USE * np.sqrt(use)
        for way in range(2):
            link["value"][way], link["cap"][way] = before["value"][way], before["cap"][way]
        for slot in slots_of(flows, flows.link_of[edge]):
            slot_of_block[_block_of(flows, slot)] = slot + 1
        for slot in slots_of(old, old.link_of[edge]):
            new_slot = slot_of_block[_block_of(old, slot)] - 1
            if new_slot >= link["slots"][0]:
                store(flows.flow, new_slot, load(old.flow, slot))
    return flows
