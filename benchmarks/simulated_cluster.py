"""Replay a recorded tree through the real coordinator, with stand-in workers and a simulated clock.

    python benchmarks/simulated_cluster.py RECORDING

`record_tree.py` makes the recording, and docs/benchmarks.md says what the model leaves out.
"""

import heapq
import itertools
import json
import math
import pickle
import random
import sys
from collections import deque
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from pathlib import Path
from time import thread_time
from typing import NamedTuple

import dask_costs
from dask_costs import LARGE, SMALL, Costs

from spg.cluster.coordinator import Coordinator, Report, Task
from spg.cluster.worker import Findings
from spg.core.stats import Stats
from spg.instances.instance import Outlook
from spg.search.tree import Node

WORKERS = 16, 128, 1024


class Tree(NamedTuple):
    """Times are in seconds.

    Attributes:
        nodes: Of each, its bound, its time, and the numbers of its children. The root is first.
        serial: The time of the run that is not in its nodes.
        start: What a worker takes to set the search up.
        cold: What a node takes in addition when it arrives without its warm start.
        size: Of a node's decisions, in bytes.
    """

    nodes: list[tuple[float, float, list[int]]]
    serial: float
    start: float
    cold: float
    size: int

    @property
    def seconds(self) -> float:
        return sum(seconds for _, seconds, _ in self.nodes)

    @property
    def longest_path(self) -> float:
        """No number of workers takes less time. Children come after their parents."""
        below = [0.0] * len(self.nodes)
        for number, (_, seconds, children) in reversed(list(enumerate(self.nodes))):
            below[number] = seconds + max((below[child] for child in children), default=0)
        return below[0]

    def slowed(self, factor: float) -> "Tree":
        nodes = [(bound, factor * seconds, children) for bound, seconds, children in self.nodes]
        return Tree(nodes, factor * self.serial, factor * self.start, factor * self.cold, self.size)

    def grown(self, factor: float) -> "Tree":
        """Copies of its own subtrees replace random leaves, until it is so much larger."""
        draw, nodes = random.Random(0), list(self.nodes)
        inner = [number for number, (*_, children) in enumerate(nodes) if children]
        leaves = [number for number, (*_, children) in enumerate(nodes) if not children]
        ceiling = max(bound for bound, *_ in nodes) * (1 + 1e-9)
        while len(nodes) < factor * len(self.nodes):
            leaf, model = leaves.pop(draw.randrange(len(leaves))), draw.choice(inner)
            # A copy's bounds lie between the leaf's and the ceiling, as its model's did.
            scale = (ceiling - nodes[leaf][0]) / (ceiling - self.nodes[model][0])
            to_copy = [(leaf, model)]
            while to_copy:
                place, model = to_copy.pop()
                bound, seconds, children = self.nodes[model]
                places = list(range(len(nodes), len(nodes) + len(children)))
                nodes[place] = ceiling - scale * (ceiling - bound), seconds, places
                nodes += [nodes[place]] * len(children)
                to_copy += zip(places, children, strict=True)
                if not children:
                    leaves.append(place)
        return self._replace(nodes=nodes)


class StandIns:
    """Workers that look their nodes up. The clock runs while the coordinator computes or waits."""

    def __init__(self, tree: Tree, capacity: int, costs: tuple[Costs, Costs]) -> None:
        self._tree, self.capacity, self._costs = tree, capacity, costs
        self.seconds = self.coordinating = self.scheduling = self.searching = self.starting = 0.0
        self.tasks, self._scheduler_free, self._since = 0, 0.0, thread_time()
        self._idle = deque([tree.start] * capacity)  # what each must spend before its next node
        self._reports: list[tuple[float, int, bytes]] = []

    def node(self, number: int, depth: int = 0, weight: float = 1.0) -> Node[bytes]:
        decisions = number.to_bytes(4, "little").ljust(self._tree.size)
        return Node(decisions, self._tree.nodes[number][0], depth, weight)

    def submit(self, task: Task) -> Hashable:
        sent = pickle.dumps(task)
        with self._off_the_clock():
            start, (seconds, left) = self._idle.popleft(), self._explore(task)
            report = pickle.dumps(
                Report(left, Findings(None, math.inf, math.inf, 0, Stats("auto", "highs")))
            )
            costs = self._costs_of((len(sent) + len(report)) / 2)
            self._charge(costs.client)
            self._scheduler_free = max(self._scheduler_free, self.seconds) + costs.scheduler
            self.scheduling += costs.scheduler
            self.starting += start
            self.tasks += 1
            under_way = max(costs.round_trip - costs.client - costs.scheduler, 0)
            arrival = self._scheduler_free + under_way + start + seconds
            heapq.heappush(self._reports, (arrival, self.tasks, report))
        return self.tasks

    def collect(self, patience: float) -> list[tuple[Hashable, Report]]:
        ended = []
        with self._off_the_clock():
            self.seconds = max(self.seconds, min(self._reports[0][0], self.seconds + patience))
            while self._reports and self._reports[0][0] <= self.seconds:
                ended.append(heapq.heappop(self._reports))
                self._idle.append(0.0)
        return [(ticket, pickle.loads(report)) for _, ticket, report in ended]

    def _explore(self, task: Task) -> tuple[float, list[Node[bytes]]]:
        """As `Explorer.explore`: a dive from each node, the best first, and at least one node."""
        waiting = sorted(task.nodes, key=lambda node: (-node.bound, node.depth))
        dive: list[tuple[int, int, float]] = []
        spent = 0.0
        while (waiting or dive) and (not spent or spent < task.seconds):
            if not dive:
                node = waiting.pop()
                dive.append((int.from_bytes(node.decisions[:4], "little"), node.depth, node.weight))
                spent += self._tree.cold
                self.starting += self._tree.cold
            number, depth, weight = dive.pop()
            _, seconds, children = self._tree.nodes[number]
            spent += seconds
            self.searching += seconds
            dive += [(child, depth + 1, weight / len(children)) for child in reversed(children)]
        return spent, waiting + list(itertools.starmap(self.node, dive))

    def _costs_of(self, size: float) -> Costs:
        share = (size - SMALL) / (LARGE - SMALL)
        pairs = zip(*self._costs, strict=True)
        return Costs(*(small + share * max(large - small, 0) for small, large in pairs))

    def _charge(self, seconds: float) -> None:
        self.seconds += seconds
        self.coordinating += seconds

    @contextmanager
    def _off_the_clock(self) -> Iterator[None]:
        self._charge(thread_time() - self._since)
        yield
        self._since = thread_time()


def replay(tree: Tree, capacity: int, costs: tuple[Costs, Costs]) -> StandIns:
    """From the root's children on. Each exchange is followed by what `Spread` and the loop ask."""
    workers, stats = StandIns(tree, capacity, costs), Stats("auto", "highs")
    first = [workers.node(child, 1, 0.5) for child in tree.nodes[0][2]]
    coordinator = Coordinator(first, workers)
    while coordinator.bound < math.inf:
        for findings in coordinator.exchange(math.inf, math.inf):
            stats.add_search(findings.stats)
        Outlook(coordinator.node_count, coordinator.weight)
    if not math.isclose(workers.searching + tree.nodes[0][1], tree.seconds):
        sys.exit("the workers have not searched each node once")
    return workers


def row(tree: Tree, capacity: int, costs: tuple[Costs, Costs]) -> str:
    workers, serial = replay(tree, capacity, costs), tree.serial + tree.nodes[0][1]
    seconds, alone = workers.seconds, workers.searching
    shares = (
        alone / (capacity * seconds),
        (serial + alone) / (capacity * (serial + seconds)),
        workers.starting / (capacity * seconds),
        workers.coordinating / seconds,
        workers.scheduling / seconds,
    )
    cells = f"{capacity:,}", f"{seconds:,.1f}", f"{workers.tasks:,}"
    return " | ".join([*cells, *(f"{100 * share:.0f} %" for share in shares)])


def main(recording: Path) -> None:
    recorded = Tree(**json.loads(recording.read_text(encoding="utf-8")))
    costs = dask_costs.measure()
    print(*costs, recorded._replace(nodes=[]), sep="\n")
    trees = {"Recorded": recorded}
    trees |= {f"{factor} times as slow": recorded.slowed(factor) for factor in (10, 100)}
    trees |= {f"{factor} times as large": recorded.grown(factor) for factor in (10, 100)}
    print("Workers | Seconds | Tasks | Efficiency | With serial | Starts | Coordinator | Scheduler")
    for name, tree in trees.items():
        times = f"{tree.seconds:,.0f} s, and {tree.longest_path:.1f} s on the longest path"
        print(f"{name}: {len(tree.nodes):,} nodes in {times}")
        for capacity in WORKERS:
            print(row(tree, capacity, costs), flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
