"""Sets of terminals, each with the cheapest known way to join it.

A terminal is named by its place in the order of `Bottlenecks`, and a set is sorted. Its minimum
spanning tree under bottleneck distances then joins each member to the next.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spg.core.arrays import NONE, Indices, Records
from spg.dynamic.labels import counter
from spg.graph.bottleneck import Bottlenecks, between_places
from spg.graph.stack import Stack, clear, contents, height, new_stack, push
from spg.runtime.kernel import kernel, subkernel, view

_SET = np.dtype(
    [
        ("start", np.int32),  # of its members
        ("size", np.int32),
        ("last_merge", np.int32),
        ("label", np.int32),  # its cheapest full component, as a label that ends at a terminal,
        ("full", np.float64),  # and the cost of that
        ("joining", np.float64),  # an upper bound on reconnecting a tree that is cut at its members
        ("spanning", np.float64),  # its minimum spanning tree, once its size has its turn
        ("code", np.int64),  # the sum of its members' codes
        ("is_kept", np.bool_),  # whether its full component is needed
    ],
    align=True,
)
_NUMBER = 2**32 - 1


class Sets(NamedTuple):
    table: Records
    used: Indices  # One number, in an array so that it can change.
    members: Stack
    slots: NDArray[np.int64]  # a hash table: 0, or a code's upper half and a set's number plus one
    draft: Stack  # the members of a set that is being looked up


def new_sets(terminal_count: int, capacity: int) -> Sets:
    members, draft = new_stack(12 * capacity + terminal_count), new_stack(2 * terminal_count)
    return Sets(np.empty(capacity, _SET), counter(), members, np.zeros(1, np.int64), draft)


@kernel
def slots_for(sets: Sets, more: int) -> NDArray[np.int64]:
    """A hash table with room for that many more sets. It is kept small, to stay in the cache."""
    size = len(sets.slots)
    while size < 2 * min(sets.used[0] + more, len(sets.table)):
        size *= 2
    if size == len(sets.slots):
        return sets.slots
    slots = np.zeros(size, np.int64)
    for index in range(sets.used[0]):
        slot = code = sets.table[index]["code"]
        while slots[slot & (size - 1)]:
            slot += 1
        slots[slot & (size - 1)] = code & ~_NUMBER | index + 1
    return slots


@view
def places_of(sets: Sets, index: int) -> Indices:
    start = sets.table[index]["start"]
    return sets.members.items[start : start + sets.table[index]["size"]]


@subkernel
def _code_of(place: int) -> int:
    code = (place + 1) * 0x2545F4914F6CDD1D
    code = (code ^ code >> 29) * 0x2545F4914F6CDD1D
    return (code ^ code >> 32) >> 8


@subkernel
def _probe(sets: Sets, code: int, slot: int) -> int:
    """From this slot on, the first that is empty or may hold a set of that code."""
    slot &= len(sets.slots) - 1
    while sets.slots[slot] and (sets.slots[slot] ^ code) & ~_NUMBER:
        slot = slot + 1 & len(sets.slots) - 1
    return slot


@subkernel
def _slot_of(sets: Sets, places: Indices, code: int) -> int:
    slot = _probe(sets, code, code)
    while sets.slots[slot]:
        known = sets.table[(sets.slots[slot] & _NUMBER) - 1]
        same = known["size"] == len(places)
        for rank in range(len(places) if same else 0):
            same &= sets.members.items[known["start"] + rank] == places[rank]
        if same:
            break
        slot = _probe(sets, code, slot + 1)
    return slot


@subkernel
def _code_of_set(places: Indices) -> int:
    code = 0
    for place in places:
        code += _code_of(place)
    return code


@subkernel
def _spanning_cost(line: Bottlenecks, places: Indices) -> float:
    total = 0.0
    for rank in range(1, len(places)):
        total += between_places(line, places[rank - 1], places[rank])
    return total


@subkernel
def joining_cost(sets: Sets, line: Bottlenecks, places: Indices) -> float:
    found = sets.slots[_slot_of(sets, places, _code_of_set(places))] if len(places) > 2 else 0
    if found:
        known = sets.table[(found & _NUMBER) - 1]
        return min(known["joining"], known["full"])
    return _spanning_cost(line, places)


@subkernel
def intern_draft(sets: Sets, joining: float) -> int:
    """The number of the drafted set, which `joining` is enough to join. NONE if out of room."""
    code, size = _code_of_set(contents(sets.draft)), height(sets.draft)
    slot = _slot_of(sets, contents(sets.draft), code)
    if sets.slots[slot] == 0:
        if sets.used[0] == len(sets.table) or height(sets.members) + size > len(sets.members.items):
            return NONE
        new = sets.table[sets.used[0]]
        new["start"], new["size"], new["code"] = height(sets.members), size, code
        new["last_merge"], new["joining"], new["full"] = NONE, np.inf, np.inf
        new["spanning"], new["is_kept"] = 0.0, False
        for place in contents(sets.draft):
            push(sets.members, place)
        sets.used[0] += 1
        sets.slots[slot] = code & ~_NUMBER | sets.used[0]
    index = (sets.slots[slot] & _NUMBER) - 1
    sets.table[index]["joining"] = min(sets.table[index]["joining"], joining)
    return index


@subkernel
def draft_union(sets: Sets, one: Indices, other: Indices) -> None:
    """The two must have no member in common."""
    clear(sets.draft)
    left = right = 0
    while left < len(one) or right < len(other):
        is_left = right == len(other) or (left < len(one) and one[left] < other[right])
        push(sets.draft, one[left] if is_left else other[right])
        left, right = left + is_left, right + (not is_left)


@subkernel
def _likely_cost(sets: Sets, size: int, code: int, spanning: float) -> float:
    """A guess at `joining_cost` from the code of a set under that size, to be checked before use.

    A larger set may have a like code, but another thread may be writing its cost.
    """
    found = sets.slots[_probe(sets, code, code)]
    if found and sets.table[(found & _NUMBER) - 1]["size"] < size:
        return min(sets.table[(found & _NUMBER) - 1]["joining"], spanning)
    return spanning


@subkernel
def cost_from_subsets(sets: Sets, line: Bottlenecks, index: int) -> float:
    """The cheapest way found to join a set, now that all smaller ones are done."""
    own, places = sets.table[index], places_of(sets, index)
    size, code, least = len(places), own["code"], own["joining"]
    whole = own["spanning"] = _spanning_cost(line, places)
    head_code, head_span, before = 0, 0.0, np.inf
    for rank in range(size):
        is_last, own_code = rank == size - 1, _code_of(places[rank])
        after = np.inf if is_last else between_places(line, places[rank], places[rank + 1])
        link = min(before, after)
        if _likely_cost(sets, size, code - own_code, whole - link) + link < least:
            clear(sets.draft)
            for place in places:
                if place != places[rank]:
                    push(sets.draft, place)
            least = min(least, joining_cost(sets, line, contents(sets.draft)) + link)
        if rank and not is_last:
            head = _likely_cost(sets, size, head_code + own_code, head_span)
            tail = _likely_cost(sets, size, code - head_code, whole - head_span)
            rest = _likely_cost(sets, size, code - head_code - own_code, whole - head_span - after)
            if head + min(tail, after + rest) < least:
                head = joining_cost(sets, line, places[: rank + 1])
                tail = joining_cost(sets, line, places[rank:])
                rest = joining_cost(sets, line, places[rank + 1 :])
                least = min(least, head + min(tail, after + rest))
        head_code, head_span, before = head_code + own_code, head_span + after, after
    return least


@subkernel
def completing_cost(sets: Sets, line: Bottlenecks, index: int, other: int) -> float:
    """The cost of joining a set once the other is joined; infinite if that is no part of it."""
    whole, part, met = places_of(sets, index), places_of(sets, other), 0
    for place in whole:
        met += part[min(met, len(part) - 1)] == place
    if met < len(part):
        return np.inf
    least = sets.table[index]["spanning"] - sets.table[other]["spanning"]
    rest_code = sets.table[index]["code"] - sets.table[other]["code"]
    likely, shared = least, NONE
    for place in part[: len(part) if len(whole) - len(part) > 1 else 0]:
        cost = _likely_cost(sets, len(whole), rest_code + _code_of(place), np.inf)
        if cost < likely:
            likely, shared = cost, place
    if shared == NONE:
        return least
    clear(sets.draft)
    met = 0
    for place in whole:
        is_in_part = met < len(part) and part[met] == place
        met += is_in_part
        if place == shared or not is_in_part:
            push(sets.draft, place)
    return min(least, joining_cost(sets, line, contents(sets.draft)))
