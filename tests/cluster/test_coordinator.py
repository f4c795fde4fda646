"""The coordinator alone, with stand-in workers on a made-up tree."""

import math
import random
from collections import Counter

import pytest

from spg.cluster.coordinator import Coordinator, Parameters, Report
from spg.search.tree import Node

ROOT = Node(b"")


def children(node, height):
    """A node's decisions are its path. Below the first levels, some nodes are leaves."""
    draw = random.Random(node.decisions)
    if node.depth == height or (node.depth > 3 and draw.random() < 0.15):
        return []
    halves = [node.half(node.decisions + side) for side in (b"0", b"1")]
    for half in halves:
        half.bound += draw.choice([0, 1, 2])
    return halves


def subtree(node, height):
    yield node
    for child in children(node, height):
        yield from subtree(child, height)


class Workers:
    """Tasks end in any order, after a few nodes. A report's findings are those nodes."""

    def __init__(self, seed, capacity, height):
        self.draw, self.capacity, self.height = random.Random(seed), capacity, height
        self.seconds, self.tasks, self.submitted = 100.0, {}, []

    def submit(self, task):
        assert task.nodes
        assert len(self.tasks) < self.capacity
        self.submitted.append(task)
        self.tasks[len(self.submitted)] = task
        return len(self.submitted)

    def collect(self, patience):
        ended = [ticket for ticket in self.tasks if self.draw.random() < 0.4]
        return [(ticket, self.explore(self.tasks.pop(ticket))) for ticket in ended]

    def explore(self, task):
        stack, searched = sorted(task.nodes, key=lambda node: -node.bound), []
        for _ in range(self.draw.randint(1, 12)):
            if stack:
                searched.append(stack.pop())
                stack += children(searched[-1], self.height)
        return Report(stack, searched)


def searched_in_exchange(coordinator, cutoff=math.inf):
    return [node for findings in coordinator.exchange(math.inf, cutoff) for node in findings]


@pytest.mark.parametrize("room", [1, 1000])
@pytest.mark.parametrize("seed", range(6))
def test_each_node_is_searched_once_while_workers_come_and_go(seed, room):
    workers, height = Workers(seed, 3, height=9), 9
    coordinator = Coordinator([ROOT], workers, Parameters(room=room, least_room=room))
    searched, closed_weight, bound = Counter(), 0.0, 0.0
    while coordinator.node_count:
        if workers.draw.random() < 0.2:
            workers.capacity = workers.draw.choice([0, 1, 2, 7, 40])
        for node in searched_in_exchange(coordinator):
            searched[node.decisions] += 1
            closed_weight += 0 if children(node, height) else node.weight
        nodes = coordinator.nodes
        assert coordinator.node_count == len(nodes)
        assert coordinator.weight == sum(node.weight for node in nodes) == 1 - closed_weight
        assert bound <= coordinator.bound == min((node.bound for node in nodes), default=math.inf)
        bound = coordinator.bound
    assert searched == Counter(node.decisions for node in subtree(ROOT, height))
    assert not workers.tasks


@pytest.mark.parametrize("seed", range(6))
def test_a_falling_cutoff_prunes_the_nodes_above_it_and_no_others(seed):
    workers = Workers(seed, 4, height=10)
    coordinator, searched, cutoff = Coordinator([ROOT], workers), Counter(), 20
    while coordinator.node_count:
        cutoff = max(cutoff - 1, 7)
        known = len(workers.submitted)
        searched.update(node.decisions for node in searched_in_exchange(coordinator, cutoff))
        assert all(
            node.bound <= cutoff for task in workers.submitted[known:] for node in task.nodes
        )
    nodes = list(subtree(ROOT, 10))
    assert {node.decisions for node in nodes if node.bound <= cutoff} <= searched.keys()
    assert len(searched) == searched.total() < len(nodes)
    assert (coordinator.weight, coordinator.bound) == (0, math.inf)


def test_an_endless_search_keeps_few_nodes_and_raises_its_bound():
    def after_a_while(room):
        parameters = Parameters(room=room, least_room=room, most_nodes=8)
        coordinator, most = Coordinator([ROOT], Workers(0, 4, height=40), parameters), 0
        for _ in range(600):
            searched_in_exchange(coordinator)
            most = max(most, coordinator.node_count)
        return most, coordinator.bound

    most, bound = after_a_while(room=100)
    assert most < 800 < after_a_while(room=10**6)[0] / 2
    assert bound >= 3


def test_the_best_nodes_go_to_different_workers():
    workers = Workers(0, 4, height=0)
    Coordinator([Node(b"", bound) for bound in range(100)][::-1], workers).exchange(math.inf, 100)
    assert [min(node.bound for node in task.nodes) for task in workers.submitted] == [0, 1, 2, 3]


def test_budgets_grow_with_the_age_of_the_search_and_its_supply_of_nodes():
    def budget(seconds, nodes):
        workers = Workers(0, 4, height=0)
        workers.seconds = seconds
        Coordinator([ROOT] * nodes, workers).exchange(math.inf, math.inf)
        return workers.submitted[0].seconds

    assert Parameters.shortest == budget(0, 100) < budget(50, 3) < budget(50, 100)
    assert budget(50, 100) < budget(10**6, 100) == Parameters.longest
