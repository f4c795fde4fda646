"""Smith's enumeration, depth first, for a limited number of nodes."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from spg.core.arrays import NONE, Floats, Indices, Mask
from spg.geometry.smith.averaging import average
from spg.geometry.smith.cones import Cones, child_bound, cone_bound, fit_cones, new_cones
from spg.geometry.smith.newton import FINEST, is_decided, new_springs, shorten
from spg.geometry.smith.subtrees import CONIC_GAP, most_eliminating_terminal
from spg.geometry.smith.topology import ROOT, Topology, arrange, length_of, new_topology
from spg.runtime.kernel import kernel, subkernel

TOLERANCE = 5e-10
"""A tree is better if shorter by this share: half of the promised gap. The rest is for rounding."""

# A node that will have children needs only to give them a good start and good bounds.
_INNER_GAP = 1e-2
_AVERAGINGS = 3


class Variant(IntEnum):
    """How the search chooses the next terminal, and bounds a node's children."""

    ORIGINAL = 0  # Smith (1992): in the order of the input, with no bounds on children
    FAMPA_ANSTREICHER = 1  # their Smith+: strong branching, with all bounds from the conic dual
    CONES = 2  # strong branching on cone bounds, from three terminals that are far apart


class Frontier(NamedTuple):
    """Open nodes of the search. The last is taken first."""

    above: Indices  # by node of the search: its topology
    newest: Indices  # the terminal that it added
    bound: Floats
    weight: Floats


class Outcome(NamedTuple):
    left: Frontier
    solved: int
    length: float  # of the best tree known
    above: Indices  # that tree, if it was found here
    points: Floats
    floor: float  # the least bound of a complete topology that was not ruled out


@kernel
def descend(
    terminals: Floats, given: Frontier, best: float, variant: Variant, budget: int, stop: Mask
) -> Outcome:
    """Look for a tree shorter than `best`."""
    count, dimensions = terminals.shape
    tree = new_topology(count, dimensions)
    _copy_points(terminals, tree.points, 0)
    stack, size = _with_room(given, count**2), len(given.bound)
    springs, cones, nodes = new_springs(tree), new_cones(tree), len(tree.above)
    saved = np.empty((count, nodes, dimensions))  # by depth: the positions
    child_bounds, room = np.empty((count, nodes)), np.empty((3, nodes))
    best_above, best_points = tree.above.copy(), tree.points.copy()
    solved, floor, inherited = 0, np.inf, size
    dual_only = variant == Variant.FAMPA_ANSTREICHER

    while size > 0 and solved < budget and not stop[0]:
        size -= 1
        bound, cutoff = stack.bound[size], best * (1 - TOLERANCE)
        if bound >= cutoff:
            continue
        for node in range(nodes):
            tree.above[node] = stack.above[size, node]
        edges = arrange(tree)
        depth, is_complete = edges // 2, edges == nodes - 1
        if size < inherited:
            inherited = size
            _start_cold(tree, edges)
        else:
            _start_warm(tree, stack.newest[size], saved[depth - 1])
        gap = FINEST if is_complete else CONIC_GAP if dual_only else _INNER_GAP
        if dual_only:  # Corollary 2 needs optimal flows, so they must prove the bound themselves.
            length, proven = np.inf, 0.0
        else:
            length, proven = _estimate(tree, edges, cones, room, bound, cutoff, gap)
        if dual_only or not is_decided(length, proven, cutoff, gap):
            length, proven = shorten(tree, edges, springs, proven, cutoff, gap, stop)
        bound = max(bound, proven)
        solved += 1
        if bound >= cutoff:
            continue
        if is_complete:
            floor = min(floor, bound)
            if length < cutoff:
                best, best_above, best_points = length, tree.above.copy(), tree.points.copy()
            continue

        _copy_points(tree.points, saved[depth], count)
        terminal = depth + 2
        if variant == Variant.CONES:
            fit_cones(tree, edges, length, cones)
            terminal = _strongest_terminal(tree, edges, cones, bound, cutoff, child_bounds)
        elif variant == Variant.FAMPA_ANSTREICHER:
            terminal = most_eliminating_terminal(tree, edges, bound, cutoff, child_bounds, stop)
        else:
            child_bounds[terminal, :edges] = bound
        size = _push_children(tree, edges, terminal, child_bounds[terminal], cutoff, stack, size)

    left = Frontier(
        stack.above[:size], stack.newest[:size], stack.bound[:size], stack.weight[:size]
    )
    return Outcome(left, solved, best, best_above, best_points, floor)


def root_of(count: int) -> Frontier:
    """The one topology on the first three of `count` terminals."""
    above = np.full((1, 2 * count - 2), NONE, np.int32)
    above[0, [1, 2, count]] = count, count, ROOT
    return Frontier(above, np.full(1, 2, np.int32), np.zeros(1), np.ones(1))


@kernel
def _with_room(given: Frontier, room: int) -> Frontier:
    size, nodes = len(given.bound) + room, given.above.shape[1]
    above, newest = np.empty((size, nodes), np.int32), np.empty(size, np.int32)
    stack = Frontier(above, newest, np.empty(size), np.empty(size))
    for entry in range(len(given.bound)):
        stack.newest[entry], stack.bound[entry] = given.newest[entry], given.bound[entry]
        stack.weight[entry] = given.weight[entry]
        for node in range(nodes):
            stack.above[entry, node] = given.above[entry, node]
    return stack


@subkernel
def _start_cold(tree: Topology, edges: int) -> None:
    points = tree.points
    for place in range(edges - 1, -1, -1):
        node = tree.order[place]
        if node >= tree.first_steiner:
            for axis in range(points.shape[1]):
                both = points[tree.below[node, 0], axis] + points[tree.below[node, 1], axis]
                points[node, axis] = both / 2


@subkernel
def _copy_points(source: Floats, target: Floats, first: int) -> None:
    for node in range(first, len(source)):
        for axis in range(source.shape[1]):
            target[node, axis] = source[node, axis]


@subkernel
def _start_warm(tree: Topology, terminal: int, parent: Floats) -> None:
    """The parent's positions, with the new Steiner point amid its neighbours."""
    points, steiner = tree.points, tree.above[terminal]
    _copy_points(parent, points, tree.first_steiner)
    upper, one, other = tree.above[steiner], tree.below[steiner, 0], tree.below[steiner, 1]
    for axis in range(points.shape[1]):
        points[steiner, axis] = (points[upper, axis] + points[one, axis] + points[other, axis]) / 3


@subkernel
def _estimate(
    tree: Topology, edges: int, cones: Cones, room: Floats, bound: float, cutoff: float, gap: float
) -> tuple[float, float]:
    """A length and a bound from a few cheap steps, which decide most nodes."""
    length = length_of(tree, edges)
    for _ in range(_AVERAGINGS):
        length = average(tree, edges, max(length - bound, FINEST * length) / edges, room)
        bound = max(bound, cone_bound(tree, edges, length, cones))
        if is_decided(length, bound, cutoff, gap):
            break
    return length, bound


@subkernel
def _room(bound: float, cutoff: float) -> float:
    """It grows with the size of a node's subtree."""
    return max(1 - bound / cutoff, 0.0) ** 2


@subkernel
def _strongest_terminal(
    tree: Topology, edges: int, cones: Cones, least: float, cutoff: float, child_bounds: Floats
) -> int:
    """The one whose children leave the least room under the cutoff. Writes down their bounds."""
    chosen, least_room = NONE, np.inf
    for terminal in range(ROOT + 1, tree.first_steiner):
        if tree.above[terminal] != NONE:
            continue
        room = 0.0
        for place in range(edges):
            bound = child_bound(cones.apex, cones.weight, tree.order[place], tree.points, terminal)
            child_bounds[terminal, place] = bound = bound if bound > least else least
            room += _room(bound, cutoff)
            if room >= least_room:
                break
        if room < least_room:
            chosen, least_room = terminal, room
    return chosen


@subkernel
def _push_children(
    tree: Topology,
    edges: int,
    terminal: int,
    bounds: Floats,
    cutoff: float,
    stack: Frontier,
    size: int,
) -> int:
    """Push those under the cutoff, the most promising last. Returns the stack's new size.

    They share the weight of their parent, in whose place they come, by their room under the cutoff.
    """
    weight, room = stack.weight[size], 0.0
    for place in range(edges):
        room += _room(bounds[place], cutoff)
    while True:
        worst, highest = NONE, -np.inf
        for place in range(edges):
            if highest < bounds[place] < cutoff:
                worst, highest = place, bounds[place]
        if worst == NONE:
            return size
        stack.newest[size], stack.bound[size], bounds[worst] = terminal, highest, np.inf
        stack.weight[size] = weight * _room(highest, cutoff) / room
        for node in range(len(tree.above)):
            stack.above[size, node] = tree.above[node]
        child, edge = stack.above[size], tree.order[worst]
        steiner = tree.first_steiner + terminal - 2
        child[steiner] = child[edge]
        child[edge] = child[terminal] = steiner
        size += 1
