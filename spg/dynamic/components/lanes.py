"""What one thread needs to label its share of the sets, and how it compares them with terminals."""

from typing import NamedTuple

import numpy as np

from reductions.special_walks import TerminalWalks, terminal_walks
from spg.core.arrays import NONE, Floats, Indices, Records
from spg.dynamic.components.sets import Sets, intern_draft, new_sets, places_of, slots_for
from spg.dynamic.components.shortcuts import Margins
from spg.dynamic.labels import Labels, add_leaf, counter, share_of
from spg.graph.bottleneck import between_places
from spg.graph.graph import Graph
from spg.graph.stack import clear, new_stack, push
from spg.runtime.kernel import kernel, subkernel

ARC_BITS, TERMINAL_BITS = 8, 55
"""A stored label's bits stand for its node's first arcs, and then for the node's `locals`."""

WORK_OF_A_UNION = 40

# By earlier set: how it relates to the current one.
_PARTNER = np.dtype(
    [
        ("seen_by", np.int32),  # stands for the current set and step, or the rest is out of date
        ("union", np.int32),  # its row of `unions`, once it has one
        ("joining", np.float64),  # of their union; for a subset, of the rest to it
    ]
)
# A label that is yet to be stored and merged.
_FRESH = np.dtype(
    [
        ("label", np.int32),
        ("set", np.int32),
        ("node", np.int32),
        ("rank", np.int32),  # among those stored at its node
        ("is_local", np.bool_),  # whether each of its terminals has a bit
        ("members", np.int64),
        ("conflicts", np.int64),
        ("special", np.float64),
    ],
    align=True,
)
# A larger set that is yet to be entered, with a chain of its merges or with a full component.
_UNION = np.dtype(
    [
        ("one", np.int32),
        ("other", np.int32),
        ("first_merge", np.int32),  # NONE for a full component
        ("label", np.int32),  # the last merge, or that component
        ("joining", np.float64),
    ]
)


class Lane(NamedTuple):
    """Each writes only its own labels and scratch, and its share of sets or nodes."""

    graph: Graph
    walks: TerminalWalks
    margins: Margins
    locals: Indices  # by node and bit: the place of a terminal that a label stored there holds
    local_count: Indices  # by node
    labels: Labels
    sets: Sets
    partners: Records  # A set's row is cleared when its size has its turn.
    gap_to: Floats  # by place: the least bottleneck to the current set,
    gap_of: Indices  # and which set that was
    local_gaps: Floats  # those gaps, by bit of the current node
    number: int
    fresh: Records  # by lane and row
    fresh_count: Indices  # by lane, in the first column: the others keep the counts apart
    unions: Records
    union_count: Indices


def new_lanes(
    graph: Graph, margins: Margins, labels: Labels, set_room: int, count: int
) -> list[Lane]:
    """The set of one terminal has the number of its place."""
    nodes, leaves, walks = len(graph.is_terminal), len(graph.terminals), terminal_walks(graph)
    shared = np.empty((nodes, TERMINAL_BITS), np.int32), np.zeros(nodes, np.int32)
    sets, room = new_sets(leaves, set_room), len(labels.table) // (3 * count)
    sets = sets._replace(slots=slots_for(sets, leaves))
    fresh, fresh_count = np.empty((count, room), _FRESH), np.zeros((count, 32), np.int32)
    lanes = [
        Lane(
            graph,
            walks,
            margins,
            *shared,
            share_of(labels, graph, number, count),
            sets._replace(draft=new_stack(2 * leaves)),
            np.empty(set_room, _PARTNER),
            np.empty(leaves),
            np.full(leaves, NONE, np.int32),
            np.empty(TERMINAL_BITS),
            number,
            fresh,
            fresh_count,
            np.empty(room, _UNION),
            counter(),
        )
        for number in range(count)
    ]
    _add_leaves(lanes[0], graph.terminals[np.argsort(walks.tree.position[graph.terminals])])
    return lanes


@kernel
def _add_leaves(lane: Lane, by_place: Indices) -> None:
    for place, terminal in enumerate(by_place):
        clear(lane.sets.draft)
        push(lane.sets.draft, place)
        leaf = add_leaf(lane.labels, terminal)
        lane.sets.table[intern_draft(lane.sets, 0.0)]["last_merge"] = leaf


@subkernel
def gap_to(lane: Lane, index: int, place: int) -> float:
    """The least bottleneck between a terminal and the current set: to the next member in line."""
    if lane.gap_of[place] != index:
        line, places, before = lane.walks.tree, places_of(lane.sets, index), 0
        for member in places:
            before += member < place
        gap = between_places(line, places[before - 1], place) if before else np.inf
        if before < len(places):
            gap = min(gap, between_places(line, place, places[before]))
        lane.gap_of[place], lane.gap_to[place] = index, gap
    return lane.gap_to[place]


@subkernel
def local_bits(lane: Lane, index: int, node: int, excess: float) -> tuple[int, int]:
    """The node's locals that are in the set, and those that are nearer to it than the excess.

    A link to one of those could replace the label. Fills `local_gaps`.
    """
    members = near = 0
    for rank in range(lane.local_count[node]):
        gap = lane.local_gaps[rank] = gap_to(lane, index, lane.locals[node, rank])
        members |= (gap == 0) << rank
        near |= (gap + lane.margins.on_ties < excess) << rank
    lane.labels.work_left[0] -= lane.local_count[node]
    return members << ARC_BITS, (members | near) << ARC_BITS


@subkernel
def add_union(lane: Lane, one: int, other: int, joining: float) -> int:
    """Returns its row, or NONE if there is no room."""
    row = lane.union_count[0]
    lane.labels.work_left[0] -= WORK_OF_A_UNION
    if row == len(lane.unions):
        lane.labels.work_left[0] = -1
        return NONE
    new = lane.unions[row]
    new["one"], new["other"], new["joining"] = one, other, joining
    new["first_merge"] = new["label"] = NONE
    lane.union_count[0] += 1
    return row
