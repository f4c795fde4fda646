"""Joining two branches into a candidate, with the tests that need no other terminal."""

import numpy as np

from spg.core.arrays import Floats, Mask
from spg.core.kernel import kernel, subkernel
from spg.geometry.fst.euclidean.arcs import (
    LEFT,
    RIGHT,
    Arc,
    is_empty,
    norm,
    overlap,
    scaled,
    trim,
    turned,
    unit,
)
from spg.geometry.fst.euclidean.branches import (
    BRANCH,
    Branch,
    Branches,
    Forest,
    Stem,
    arc_of,
    fork_at,
    members_of,
    stem_to,
)
from spg.geometry.fst.euclidean.plane import Plane, bottleneck_between
from spg.geometry.kd_tree import KdTree, is_leaf, next_cell
from spg.graph.stack import Stack, clear, contents, height, new_stack, push


@kernel
def pair_up(
    plane: Plane, forest: Forest, boxes: Floats, newest: KdTree, begin: int, end: int, stop: Mask
) -> Branches:
    """The candidates made of one of the branches from `begin` to `end` and one of the newest.

    A branch's box holds the tip of its stem. `newest` has the last boxes, as points in 4-space.
    """
    branches, bottlenecks = forest.branches, plane.bottlenecks
    first_new = len(branches) - len(newest.points)
    partners = new_stack(len(newest.points))
    made, count = np.zeros(256, BRANCH), 0
    for one in range(begin, end):
        if stop[0]:
            break
        _boxes_meeting(newest, boxes[one], partners)
        while count + 2 * height(partners) > len(made):
            made = np.concatenate((made, made))
        for partner in contents(partners):
            other = first_new + partner
            for side in range(2 if one < first_new else 1):  # A new partner tries the other side.
                on_left, on_right = (other, one) if side else (one, other)
                left, right = branches[on_left], branches[on_right]
                arc = _common_directions(left, right)
                if is_empty(arc) or not _join(left, right, arc, plane.margin, made[count]):
                    continue
                link = bottleneck_between(
                    bottlenecks, members_of(forest.members, left), members_of(forest.members, right)
                )
                if link > 0 and _passes_bottleneck(left, right, link, plane.margin, made[count]):
                    made[count].left, made[count].right = on_left, on_right
                    count += 1
    return made[:count].copy()


@subkernel
def _meet(low: Floats, high: Floats, row: int, box: Floats) -> bool:
    across = (low[row, 0] <= box[2]) & (high[row, 2] >= box[0])
    return across & (low[row, 1] <= box[3]) & (high[row, 3] >= box[1])


@subkernel
def _boxes_meeting(index: KdTree, box: Floats, found: Stack) -> None:
    clear(found)
    cell = 1
    while cell:
        if _meet(index.low, index.high, cell, box):
            if not is_leaf(index, cell):
                cell *= 2
                continue
            for item in index.order[index.start[cell] : index.end[cell]]:
                if _meet(index.points, index.points, item, box):
                    push(found, item)
        cell = next_cell(cell)


@subkernel
def _common_directions(left: Branch, right: Branch) -> Arc:
    """Projection: each child's stem is 60 degrees off the new stem, and within its own arc."""
    if left.size > 1 and right.size > 1:
        return overlap(turned(arc_of(left), LEFT), turned(arc_of(right), RIGHT))
    if left.size > 1 or right.size > 1:
        return turned(arc_of(left), LEFT) if left.size > 1 else turned(arc_of(right), RIGHT)
    if left.apex == right.apex:
        return Arc(0j, 0j)
    base = unit(right.apex - left.apex)
    return Arc(base * LEFT, -base * RIGHT)


@subkernel
def stems_at(left: Branch, right: Branch, parent: Branch, direction: complex) -> tuple[Stem, Stem]:
    fork = fork_at(parent, direction)
    return stem_to(left, direction * RIGHT, fork), stem_to(right, direction * LEFT, fork)


@subkernel
def _keep(branch: Branch, at_low: float, at_high: float) -> bool:
    branch.low, branch.high = trim(arc_of(branch), at_low, at_high)
    return not is_empty(arc_of(branch))


@subkernel
def _join(left: Branch, right: Branch, arc: Arc, margin: float, parent: Branch) -> bool:
    """Fill in the parent, with the directions in which both stems have a possible length."""
    parent.apex = left.apex + (right.apex - left.apex) * RIGHT
    parent.diameter = scaled(left.apex - parent.apex + (right.apex - parent.apex), 2 / 3)
    parent.low, parent.high = arc
    parent.size = left.size + right.size
    for side in range(2):
        child, turn = (right, LEFT) if side else (left, RIGHT)
        low = stem_to(child, parent.low * turn, fork_at(parent, parent.low)).length
        high = stem_to(child, parent.high * turn, fork_at(parent, parent.high)).length
        # A fork this near to a terminal saves less than it is charged.
        least = margin if child.size == 1 else 0.0
        if min(low, high) > child.reach or not _keep(parent, least - low, least - high):
            return False
    return True


@subkernel
def _passes_bottleneck(
    left: Branch, right: Branch, link: float, margin: float, parent: Branch
) -> bool:
    """A child and its stem can give way to its span and the link, with fewer Steiner points."""
    parent.span = left.span + right.span + link
    for step in range(4):
        child, turn = (right, LEFT) if step & 1 else (left, RIGHT)
        low = stem_to(child, parent.low * turn, fork_at(parent, parent.low))
        high = stem_to(child, parent.high * turn, fork_at(parent, parent.high))
        if not _keep(parent, low.surplus - link + margin, high.surplus - link + margin):
            return False
    return True
