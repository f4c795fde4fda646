"""A graph's full components, as a hypergraph on its terminals."""

from collections.abc import Callable, Iterable
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from spg.bounds.dual_ascent import DualSolution, dual_ascent
from spg.core.arrays import Indices
from spg.core.full_trees import Hypergraph
from spg.core.stop import Stop
from spg.dynamic.components.extension import extend_sets
from spg.dynamic.components.lanes import Lane, new_lanes
from spg.dynamic.components.merging import enter_unions, merge_fresh, store_fresh
from spg.dynamic.components.sets import slots_for
from spg.dynamic.components.shortcuts import Margins
from spg.dynamic.labels import MAX_LABELS, WORK_OF_A_MERGE, new_labels, trace
from spg.graph.costs import rounding_of
from spg.graph.family import Family
from spg.graph.graph import Graph, busiest_terminal
from spg.graph.paths import distances_from

MAX_SETS = 2_000_000
_LANES = 4  # However many threads there are, so that the result is the same.

ShareOut = Callable[[Callable[[Any], None], Iterable[Any]], Iterable[None]]


class Components(NamedTuple):
    hypergraph: Hypergraph
    edges: Family  # by hyperedge: its edges in the graph


def full_components(
    graph: Graph,
    cutoff: float,
    work: int,
    stop: Stop,
    *,
    dual: DualSolution | None = None,
    is_hasty: bool = False,
    share_out: ShareOut = map,
) -> Components | None:
    """They hold an optimal tree, if that is within the cutoff. None if there are too many.

    The better the `dual`, the fewer there are. Without one, dual ascent makes it.
    With `is_hasty`, it gives up as soon as the work on small sets predicts that.
    `share_out` may give the lanes to several threads.
    """
    rounding = rounding_of(graph)
    error = rounding * min(cutoff, float(graph.cost.sum()))
    margins = Margins(error, error) if rounding else Margins(0.0, -0.5)
    dual = dual or dual_ascent(graph, graph.arc_cost, busiest_terminal(graph), 0, stop.flag)
    from_root = distances_from(graph, dual.reduced_costs, np.array([dual.root], np.int32))

    leaves = len(graph.terminals)
    set_room = leaves + min(MAX_SETS, work // 100, 2 ** min(leaves, 30))
    most = min(MAX_LABELS, work // WORK_OF_A_MERGE, _LANES * 100 * set_room * len(graph.cost))
    room = _LANES * leaves + most
    labels = new_labels(graph, dual.reduced_costs, cutoff - dual.bound - from_root, room)
    lanes = new_lanes(graph, margins, labels, set_room, _LANES)
    sets, spent, little = lanes[0].sets, 0, work // 64 + 1
    for size in count(1):
        sizes = sets.table["size"][: sets.used[0]]
        if size > sizes.max():
            break
        budget = _budget(size, max(spent, little), work) if is_hasty else work
        level = np.flatnonzero(sizes == size).astype(np.int32)
        # Sets that follow each other then look at the same nodes, which are in the cache.
        level = level[np.argsort(sets.members.items[sets.table["start"][level]], kind="stable")]
        spent = _grow(lanes, level, budget, share_out, stop)
        if spent > budget:
            return None
        work -= spent
    kept = sets.table[np.flatnonzero(sets.table["is_kept"][: sets.used[0]])]
    terminals, edges = trace(graph, labels, kept["label"].copy())
    members = np.searchsorted(graph.terminals, terminals.members).astype(np.int32)
    return Components(Hypergraph(leaves, terminals.first, members, kept["full"].copy()), edges)


def _budget(size: int, last: int, left: int) -> int:
    """The most work that the sets of one size may take, given that of the last size.

    If the work goes on growing at that rate for a few more sizes, it must still fit into what is
    left. From the third size on, the rate is known well enough to ask for room for several such.
    """
    ahead, times = (4, min(2 * size - 4, 4)) if size > 2 else (2, 1)
    return min(int(last * (left / times / last) ** (1 / (ahead + 1))), left)


def _grow(lanes: list[Lane], level: Indices, budget: int, share_out: ShareOut, stop: Stop) -> int:
    """Label the sets of one size. Returns the work, which is over budget if they are not done."""
    allowance = 3 * budget // (2 * len(lanes))  # Their shares are uneven.
    for lane in lanes:
        lane.labels.work_left[0] = allowance

    def spent() -> int:
        left = [int(lane.labels.work_left[0]) for lane in lanes]
        return budget + 1 if min(left) < 0 or stop else len(lanes) * allowance - sum(left)

    def extend(lane: Lane) -> None:
        lane.partners["seen_by"][level] = 0
        extend_sets(lane, level[lane.number :: len(lanes)].copy(), stop.flag)

    for step in (extend, store_fresh, lambda lane: merge_fresh(lane, stop.flag)):
        list(share_out(step, lanes))
        if spent() > budget:
            return spent()
    slots = slots_for(lanes[0].sets, sum(int(lane.union_count[0]) for lane in lanes))
    for number, lane in enumerate(lanes):
        lanes[number] = lane._replace(sets=lane.sets._replace(slots=slots))
        enter_unions(lanes[number])
    return spent()
