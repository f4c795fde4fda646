"""PDHG (Chambolle and Pock) on the multi-commodity flow relaxation, with a diagonal preconditioner.

Each terminal but the root is the target of one unit of a commodity, and an arc's value is the
largest flow on it. A commodity may start at the root or at any earlier target. That loses nothing,
since every cut holds an earliest target, and it keeps the flows short. The duals of flow
conservation are node potentials, one for each commodity. Nothing here needs to be exact.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spg.bounds.flows import IDLE_FACTOR, Flows, Network, admit, cells_of, is_usable, slots_of
from spg.core.arrays import NONE, Mask
from spg.graph.stack import Stack, contents, new_stack, push
from spg.runtime.kernel import kernel, subkernel
from spg.runtime.lanes import (
    LANES,
    Blocks,
    Lanes,
    count_above,
    load,
    new_blocks,
    spread,
    store,
    total,
)

_RELAXATION = 1.7  # Anything under 2 converges.
_INERTIA = 0.1  # of an arc's value, beside that of a flow
_STEPS_PER_PRICING, _MOSTLY_IDLE = 4, 8  # Twice as many steps, past so many edges per link
_PLENTY = 1e20

# By the lane of the commodity that ends at a cell, if any: a demand, and a supply for later ones.
_SUPPLIES = np.triu(np.full((LANES + 1, LANES), _PLENTY, np.float32), 1)
_SUPPLIES[np.arange(LANES), np.arange(LANES)] = -1


class _Epoch(NamedTuple):
    step: float
    extrapolated: Blocks  # by cell: twice the new potential, less the old
    excess: Blocks  # by cell: the supply and the inflow
    supplies: Blocks
    kind: NDArray[np.uint8]  # by cell: its row of `supplies`
    weight: NDArray[np.float32]  # by node: PDHG converges if its step is half the inverse of this
    is_awake: Mask  # by node. Until then, it has no demand and no link.
    awake: Stack  # cells
    wanted: Blocks  # by slot of one link
    height: NDArray[np.float32]  # by node: the sum of its extrapolated potentials


@subkernel
def _flushed(lanes: Lanes) -> Lanes:
    """Subnormal numbers are slow."""
    return lanes + spread(1.0) - spread(1.0)


@subkernel
def _wake(flows: Flows, epoch: _Epoch, node: int) -> None:
    if not epoch.is_awake[node]:
        epoch.is_awake[node] = True
        for cell in cells_of(flows, node):
            push(epoch.awake, cell)


@subkernel
def _move_potentials(flows: Flows, epoch: _Epoch, steps: int) -> None:
    zero, share = spread(0.0), spread(1 / steps)
    for cell in contents(epoch.awake):
        rate = spread(np.float32(0.5 / epoch.step) / epoch.weight[flows.cells[cell]["node"]])
        old, mean = load(flows.potential, cell), load(flows.mean_potential, cell)
        new = max(old - rate * load(epoch.excess, cell), zero)
        store(epoch.excess, cell, load(epoch.supplies, epoch.kind[cell]))
        store(epoch.extrapolated, cell, new + new - old)
        store(flows.mean_potential, cell, mean + share * (new - mean))
        store(flows.potential, cell, _flushed(old + spread(_RELAXATION) * (new - old)))


@subkernel
def _carry(flows: Flows, epoch: _Epoch, slot: int, flow: Lanes) -> None:
    start, end = flows.slot_ends[slot, 0], flows.slot_ends[slot, 1]
    store(epoch.excess, start, load(epoch.excess, start) - flow)
    store(epoch.excess, end, load(epoch.excess, end) + flow)


@subkernel
def _move_cap(flows: Flows, link: int, way: int, step: float, above: float, count: int) -> None:
    """One step of Newton's method: the flow above an arc's cap must pay for the arc."""
    own, inertia = flows.links[link], np.float32(_INERTIA)
    cap, value = own["cap"][way], own["value"][way]
    surplus = above + inertia * (value - cap) - step * own["cost"][way]
    cap = own["cap"][way] = max(cap + surplus / (np.float32(count) + inertia), np.float32(0))
    own["value_sum"][way] += cap
    own["value"][way] = (
        value + np.float32(_RELAXATION) * (cap - value) + np.float32(1) - np.float32(1)
    )


@subkernel
def _move_flows(flows: Flows, epoch: _Epoch, link: int) -> None:
    own, slots, zero = flows.links[link], slots_of(flows, link), spread(0.0)
    step = np.float32(epoch.step) * own["factor"]
    most, least = spread(own["cap"][0]), spread(-own["cap"][1])
    over, under, overs, unders = zero, zero, 0, 0
    for slot in slots:
        start, end = flows.slot_ends[slot, 0], flows.slot_ends[slot, 1]
        rise = load(epoch.extrapolated, end) - load(epoch.extrapolated, start)
        wanted = load(flows.flow, slot) + spread(step) * rise
        store(epoch.wanted, slot - slots.start, wanted)
        over, overs = over + (max(wanted, most) - most), overs + count_above(wanted, most)
        under, unders = under + (least - min(wanted, least)), unders + count_above(least, wanted)
    _move_cap(flows, link, 0, step, total(over), overs)
    _move_cap(flows, link, 1, step, total(under), unders)
    most, least = spread(own["cap"][0]), spread(-own["cap"][1])
    for slot in slots:
        old, new = load(flows.flow, slot), load(epoch.wanted, slot - slots.start)
        new = _flushed(old + spread(_RELAXATION) * (min(max(new, least), most) - old))
        store(flows.flow, slot, new)
        _carry(flows, epoch, slot, new)


@subkernel
def _is_overcharged(network: Network, flows: Flows, epoch: _Epoch, edge: int) -> bool:
    """Whether the potentials rise along either arc by more than it costs."""
    one, other = network.ends[edge, 0], network.ends[edge, 1]
    falls = zero = spread(0.0)
    for cell in cells_of(flows, one):
        beyond = flows.cell[other, flows.cells[cell]["block"]]
        falls = falls + max(load(flows.potential, cell) - load(flows.potential, beyond), zero)
    fall = total(falls)
    rise = fall + epoch.height[other] - epoch.height[one]
    return bool(rise > network.costs[edge, 0] or fall > network.costs[edge, 1])


@subkernel
def _join(network: Network, flows: Flows, epoch: _Epoch, link: int) -> None:
    for end in range(2):
        node = network.ends[flows.links[link]["edge"], end]
        epoch.weight[node] += flows.links[link]["factor"] - IDLE_FACTOR
        _wake(flows, epoch, node)


@subkernel
def _price(network: Network, flows: Flows, epoch: _Epoch) -> None:
    """Admit the edges that flow would take."""
    for node in network.nodes:
        sums = spread(0.0)
        for cell in cells_of(flows, node):
            sums = sums + load(flows.potential, cell)
        epoch.height[node] = total(sums)
    for edge in range(len(network.ends)):
        if flows.link_of[edge] != NONE or not is_usable(network, edge):
            continue
        if _is_overcharged(network, flows, epoch, edge) and admit(network, flows, edge):
            _join(network, flows, epoch, flows.link_of[edge])


@kernel
def _new_epoch(network: Network, flows: Flows, step: float) -> _Epoch:
    count, cells = len(network.commodity), len(flows.cells)
    epoch = _Epoch(
        step,
        new_blocks(cells),
        new_blocks(cells),
        _SUPPLIES.copy(),
        np.full(cells, LANES, np.uint8),
        np.full(count, 1e-3, np.float32),
        np.zeros(count, np.bool_),
        new_stack(cells),
        new_blocks(flows.cell.shape[1]),
        np.zeros(count, np.float32),
    )
    for commodity, target in enumerate(network.targets):
        epoch.kind[flows.cell[target, commodity // LANES]] = commodity % LANES
    for cell in range(cells):
        store(epoch.extrapolated, cell, load(flows.potential, cell))
        store(flows.mean_potential, cell, load(flows.potential, cell))
        store(epoch.excess, cell, load(epoch.supplies, epoch.kind[cell]))
    for edge in range(len(network.ends)):
        for end in range(2):
            epoch.weight[network.ends[edge, end]] += IDLE_FACTOR * is_usable(network, edge)
    for link in range(flows.counts[0]["links"]):
        _join(network, flows, epoch, link)
        for slot in slots_of(flows, link):
            _carry(flows, epoch, slot, load(flows.flow, slot))
    for target in network.targets:
        _wake(flows, epoch, target)
    return epoch


@kernel
def _copy_of(blocks: Blocks, rows: int) -> Blocks:
    copy = new_blocks(rows)
    for row in range(rows):
        store(copy, row, load(blocks, row))
    return copy


@subkernel
def _distance(old: Blocks, new: Blocks, rows: range) -> float:
    """Its square. Rows that `old` lacks were zero."""
    squares = spread(0.0)
    for row in rows:
        difference = load(new, row) - load(old, row) if row < len(old) else load(new, row)
        squares = squares + difference * difference
    return total(squares)


@kernel
def run_epoch(network: Network, flows: Flows, step: float, count: int, stop: Mask) -> float:
    """Iterations with one step size, on flows that were just laid out.

    Returns the step size at which flows and potentials would have moved equally far, in the
    preconditioner's norms.
    """
    epoch = _new_epoch(network, flows, step)
    old_flow = _copy_of(flows.flow, flows.counts[0]["slots"])
    old_potential = _copy_of(flows.potential, len(flows.cells))
    next_pricing = 1
    for steps in range(1, count + 1):
        _move_potentials(flows, epoch, steps)
        if steps == next_pricing:
            _price(network, flows, epoch)
            is_most_idle = len(network.ends) > _MOSTLY_IDLE * flows.counts[0]["links"]
            next_pricing += _STEPS_PER_PRICING * (1 + is_most_idle)
        for link in range(flows.counts[0]["links"]):
            _move_flows(flows, epoch, link)
        flows.counts[0]["steps"] = steps
        if stop[0]:
            break
    by_flows = by_potentials = 0.0
    for link in range(flows.counts[0]["links"]):
        moved = _distance(old_flow, flows.flow, slots_of(flows, link))
        by_flows += moved / flows.links[link]["factor"]
    for node in network.nodes:
        by_potentials += (
            2
            * epoch.weight[node]
            * _distance(old_potential, flows.potential, cells_of(flows, node))
        )
    return float(np.sqrt(by_flows / by_potentials)) if by_flows > 0 and by_potentials > 0 else step
