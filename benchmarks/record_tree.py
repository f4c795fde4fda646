"""Record the tree of a flow search on one thread, for `simulated_cluster.py`.

    python benchmarks/record_tree.py INSTANCE RECORDING

Of several searches, as after a restart, the longest is kept. All other time counts as serial.
"""

import json
import math
import random
import statistics
import sys
from pathlib import Path
from time import process_time, thread_time
from typing import Any
from unittest.mock import patch

import spg
from spg.cluster.coordinator import Task
from spg.cluster.worker import Briefing, Explorer
from spg.engines.flow_branching import FlowBranching
from spg.engines.protocol import Outcome
from spg.search.tree import Node

SAMPLES = 40
SMALL_SUBTREE = 0.5  # seconds


class Recorder:
    """It compares the open nodes between steps. A step ends one node, and opens its children."""

    def __init__(self, search: FlowBranching) -> None:
        self._search, self._since = search, thread_time()
        self.nodes = [node.holding(node.decisions) for node in search.open_nodes()]
        self._numbers = {self.nodes[0].decisions: 0}  # of the open ones
        self.children: dict[int, list[int]] = {}
        self.seconds: dict[int, float] = {}
        self.primal_bounds: dict[int, float] = {}
        self.briefing = Briefing.of(search, search._instance, search._parameters, peers=1)

    def look(self) -> None:
        seconds = thread_time() - self._since
        now = {node.decisions: node for node in self._search.open_nodes()}
        for ended in self._numbers.keys() - now.keys():
            parent = self._numbers.pop(ended)
            self.seconds[parent], self.children[parent] = seconds, []
            self.primal_bounds[parent] = self._search._instance.primal_bound
            new = [now[decisions] for decisions in now.keys() - self._numbers.keys()]
            for child in sorted(new, key=self._required, reverse=True):  # as a dive takes them
                self._numbers[child.decisions] = len(self.nodes)
                self.children[parent].append(len(self.nodes))
                self.nodes.append(child.holding(child.decisions))
        self._since = thread_time()

    def _required(self, node: Node[bytes]) -> int:
        return int(self._search._decisions_of(node).required.sum())


def record(instance: Path) -> tuple[Recorder, float, float]:
    """Also returns the optimum, and the seconds of the whole run."""
    recorders: dict[FlowBranching, Recorder] = {}
    advance, close = FlowBranching.advance, FlowBranching.close

    def advance_recorded(search: FlowBranching, work: float) -> Outcome:
        if search not in recorders:
            recorders[search] = Recorder(search)
        recorders[search].look()
        return advance(search, work)

    def close_recorded(search: FlowBranching) -> None:
        if search in recorders:
            recorders[search].look()
        close(search)

    problem, began = spg.read(instance), process_time()
    with patch.multiple(FlowBranching, advance=advance_recorded, close=close_recorded):
        optimum = spg.solve(problem, threads=1).cost
    if not recorders:
        sys.exit(f"{instance} is solved without the flow search")
    longest = max(recorders.values(), key=lambda recorder: sum(recorder.seconds.values()))
    return longest, optimum, process_time() - began


def cold_starts(recorder: Recorder, explorer: Explorer, optimum: float) -> list[float]:
    """How much longer some small subtrees take on a worker, which lacks their warm starts."""
    seconds: dict[int, float] = {}
    for number in reversed(range(len(recorder.nodes))):
        below = sum(seconds[child] for child in recorder.children.get(number, ()))
        seconds[number] = recorder.seconds.get(number, 0.0) + below
    alike = [number for number, best in recorder.primal_bounds.items() if best == optimum]
    small = [number for number in alike if seconds[number] < SMALL_SUBTREE]
    if len(small) < 2:
        sys.exit("too few nodes were searched under the optimum to time their cold starts")
    extras = []
    for number in random.Random(0).sample(small, min(SAMPLES, len(small))):
        node, began = recorder.nodes[number], thread_time()
        explorer.explore(Task([node.holding(node.decisions)], math.inf, optimum))
        extras.append(thread_time() - began - seconds[number])
    return extras


def summary(recorder: Recorder, optimum: float, seconds: float) -> dict[str, Any]:
    began = thread_time()
    explorer = Explorer(recorder.briefing, optimum)
    start = thread_time() - began
    extras = cold_starts(recorder, explorer, optimum)
    error = statistics.stdev(extras) / math.sqrt(len(extras))
    print(f"a cold start costs {statistics.fmean(extras):.4f} s, give or take {error:.4f} s")
    return {
        "serial": seconds - sum(recorder.seconds.values()),
        "start": start,
        "cold": max(statistics.fmean(extras), 0.0),
        "size": len(recorder.nodes[0].decisions),
        "nodes": [  # The last open ones are ruled out by their bounds, in no time.
            (node.bound, recorder.seconds.get(number, 0.0), recorder.children.get(number, []))
            for number, node in enumerate(recorder.nodes)
        ],
    }


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(json.dumps(summary(*record(Path(sys.argv[1])))), encoding="utf-8")
