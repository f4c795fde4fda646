"""An instance that falls into blocks, which meet at single nodes. A tree is a tree in each."""

import math
import threading
from collections.abc import Sequence

import numpy as np

from reductions.reduction import Tier
from reductions.split import split
from spg.core.arrays import NONE, Indices, Mask
from spg.core.full_trees import Pruning
from spg.core.precision import FinerPrecision
from spg.formulations.hypergraph.core import Core
from spg.graph.blocks import block_graphs, blocks_of
from spg.graph.graph import Graph
from spg.graph.rebuild import components
from spg.graph.trees import steiner_tree_in
from spg.instances.cases import ByCases
from spg.instances.graph import GraphInstance
from spg.instances.hypergraph import HypergraphInstance
from spg.instances.instance import Instance
from spg.runtime.run import Run
from spg.solver.cases import Cases, Step

_EDGES_WORTH_A_THREAD = 300
# A block that is so large has little to gain from the tiers that the whole has just been through.
_NEARLY_ALL, _EDGES_WORTH_A_SHORTCUT = 0.6, 5000
_HYPEREDGES_WORTH_AN_LP = 300  # Smaller blocks share one.


def decomposed(whole: Instance) -> "GraphBlocks | HypergraphBlocks | Cases | None":
    if isinstance(whole, ByCases):
        return Cases(whole)
    if isinstance(whole, GraphInstance) and split in whole.reductions:
        blocks = blocks_of(whole.graph)
        if blocks.block_count > 1:
            return GraphBlocks(whole, block_graphs(whole.graph, blocks))
    if isinstance(whole, HypergraphInstance) and not whole.needs_first_tree:
        *lesser, largest = _batches(whole.core)
        if lesser:
            return HypergraphBlocks(whole, lesser, largest)
    return None


def _record_parts(whole: Instance, parts: Sequence[Instance]) -> None:
    whole.record.note_presolved()
    for number, part in enumerate(parts):
        whole.record.take_in(part, number)


class GraphBlocks:
    """Smallest first. Large ones are solved at once, all but the largest with a run on the side."""

    def __init__(self, whole: GraphInstance, blocks: list[tuple[Graph, Indices]]) -> None:
        blocks.sort(key=lambda block: len(block[1]))
        known = whole.incumbent_edges
        self._large_count = 1 + sum(len(edges) >= _EDGES_WORTH_A_THREAD for _, edges in blocks[:-1])
        runs = [whole.run] * len(blocks)
        runs[-self._large_count : -1] = [whole.run.aside() for _ in range(self._large_count - 1)]
        self.parts = [
            _graph_part(whole, run, graph, known[edges])
            for run, (graph, edges) in zip(runs, blocks, strict=True)
        ]
        self._whole, self._edges = whole, np.concatenate([edges for _, edges in blocks])
        self._hand_down_potentials(blocks[-1][1])
        if len(blocks[-1][1]) >= max(_NEARLY_ALL * len(known), _EDGES_WORTH_A_SHORTCUT):
            self.parts[-1].next_tier = min(whole.next_tier, Tier.DEEP)
        self._merged_cost, self._lock = math.inf, threading.Lock()

    def _hand_down_potentials(self, edges: Indices) -> None:
        """To the largest block, if it is most of the whole. Its cut nodes stand for the rest."""
        graph, potentials = self._whole.graph, self._whole.potentials
        if potentials is None or 2 * len(edges) < len(graph.cost):
            return
        own, count = np.unique(graph.ends[edges]), len(graph.is_terminal)
        beyond = components(count, np.delete(graph.ends, edges, axis=0))
        image = np.full(count, NONE, np.int32)
        image[beyond[own]] = np.arange(len(own))
        nodes = np.where(np.isin(potentials.nodes, own), potentials.nodes, NONE)
        self.parts[-1].potentials = potentials._replace(nodes=nodes).moved(image[beyond])

    def solve(self, presolve: Step, search: Step) -> None:
        """All are presolved before any is searched, so that the whole has good bounds early."""
        whole, before = self._whole, (self._whole.incumbent, self._whole.primal_bound)
        whole.parts = [*self.parts]
        _record_parts(whole, self.parts)
        self._on_each(presolve)
        for part in self.parts:
            part.on_change = self._merge
        self._merge()
        self._on_each(search)
        if all(part.solved for part in self.parts):
            # Which trees met on the way depends on the threads, and the result must not.
            (whole.incumbent, whole.primal_bound), self._merged_cost = before, math.inf
            self._merge()
        whole.release_parts()

    def _on_each(self, step: Step) -> None:
        small, large = self.parts[: -self._large_count], self.parts[-self._large_count :]
        for batch in [*([part] for part in small), large]:
            if not self._whole.finished:
                self._whole.run.map(step, batch)

    def _merge(self) -> None:
        with self._lock:
            cost = sum(part.primal_bound for part in self.parts)
            if cost < self._merged_cost:
                self._merged_cost = cost
                tree = np.zeros(len(self._whole.graph.cost), np.bool_)
                tree[self._edges] = np.concatenate([part.incumbent for part in self.parts])
                self._whole.offer(tree)
            solved = all(part.solved for part in self.parts)
            bound = math.inf if solved else sum(part.dual_bound for part in self.parts)
            self._whole.raise_bound(bound)


def _graph_part(whole: GraphInstance, run: Run, graph: Graph, known: Mask) -> GraphInstance:
    """`known` is what is left of the whole's incumbent in this block."""
    part = GraphInstance(graph, run)
    part.searched = whole.searched
    component = components(len(graph.is_terminal), graph.ends[known])
    if np.ptp(component[graph.terminals]) == 0:
        part.offer_original(steiner_tree_in(graph, known))
    elif whole.heuristics.has_started and not part.finished:
        part.heuristics.follow_lp(part.presolved.project(known).astype(np.float64))
    part.heuristics.has_started = whole.heuristics.has_started
    return part


class HypergraphBlocks:
    """The lesser batches of blocks are solved on all threads. The whole goes on as the largest."""

    def __init__(self, whole: HypergraphInstance, lesser: list[Mask], largest: Mask) -> None:
        whole.note_search()
        self._whole, self._largest = whole, largest
        self._cores = [whole.core.restrict(batch) for batch in reversed(lesser)]

    def solve(self, presolve: Step, search: Step) -> None:
        whole, core = self._whole, self._whole.core
        parts, taken = [self._part(each) for each in self._cores], [np.zeros(0, np.int32)]
        _record_parts(whole, parts)
        whole.run.map(search, parts)
        whole.parts = [*parts]
        whole.release_parts()
        for each, part in zip(self._cores, parts, strict=True):
            if part.incumbent is not None:
                taken.append(each.origin[part.incumbent])
        if not all(part.solved for part in parts):
            whole.follow(np.isin(core.origin[core.is_open], np.concatenate(taken)))
            whole.raise_bound(sum(part.dual_bound for part in parts))
        elif any(part.incumbent is None for part in parts):
            whole.conclude(None)
        else:
            whole.take(core.restrict(self._largest), np.concatenate(taken))
            if whole.incumbent is not None:
                whole.complete(whole.incumbent[whole.core.origin])

    def _part(self, core: Core) -> HypergraphInstance:
        whole = self._whole
        pruning = Pruning(np.zeros_like(core.is_open), ~core.is_open, core.incompatible)
        part = HypergraphInstance(core.hypergraph, pruning, whole.run.aside(), whole.primal_bound)
        part.precision, part.searched = FinerPrecision(core.hypergraph.cost), True
        part.core = part.core.knowing(core.cuts)
        if whole.incumbent is not None:
            part.complete(whole.incumbent[core.origin])
        return part


def _batches(core: Core) -> list[Mask]:
    """The blocks from the smallest up, as many together as are worth an LP."""
    if np.count_nonzero(core.is_open) < 2 * _HYPEREDGES_WORTH_AN_LP:
        return [core.is_open]
    block = core.blocks()
    sizes = np.bincount(block[core.is_open])
    order = np.argsort(sizes, kind="stable")
    batch = np.empty_like(order)
    batch[order] = (np.cumsum(sizes[order]) - 1) // _HYPEREDGES_WORTH_AN_LP
    if sizes.sum() - sizes.max() < _HYPEREDGES_WORTH_AN_LP:
        batch[:] = 0
    return [(batch[block] == number) & (block != NONE) for number in np.unique(batch)]
