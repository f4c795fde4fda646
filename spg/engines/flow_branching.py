"""Branching on nodes, bounded by the multi-commodity flow relaxation in place of an LP.

A child goes on from its parent's flows, so it costs a small part of what an LP's cuts would.
"""

import math
from collections import deque
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from reductions.flow_bound import flow_bound
from reductions.reduction import Tier
from reductions.split import split
from spg.bounds.dual_ascent import DualSolution
from spg.bounds.flow_bound import FlowBound, suits_flows
from spg.bounds.reduced_costs import arc_bounds, by_edge
from spg.core.arrays import Floats, Mask
from spg.engines.protocol import Delegate, Outcome, Paused, Restart, TreeSearch
from spg.graph.blocks import block_graphs, blocks_of
from spg.graph.changes import no_changes
from spg.graph.symmetry import orbit
from spg.instances.graph import GraphInstance
from spg.instances.instance import Outlook
from spg.instances.presolved import SteinerInstance
from spg.runtime.pipeline import Pipeline
from spg.runtime.run import Work
from spg.runtime.state import State
from spg.search.packing import packed, unpacked
from spg.search.tree import Node, SearchTree

_WORK_OF_A_ROUND = 30_000  # beside that of its iterations
_WORK_OF_PRESOLVE, _PRESOLVE_PER_EDGE = 250_000, 500
_BLOCKS_OF_OVERHEAD = 100  # in a node's memory
_BYTES_PER_BLOCK = 300  # with the room that its arrays have to grow, and a margin


@dataclass(frozen=True)
class Parameters:
    root_iterations: int = 300
    iterations: int = 40
    """Of PDHG in a round. More cost time on nodes that fewer would have pruned."""
    catching_up: int = 100
    rounds_to_catch_up: int = 15
    """From the root's flows to a node's known bound. Short of that, it branches too soon."""
    rounds_ahead: int = 3
    """A node gets another round, not a branching, if so many like the last would prune it."""
    nodes_under_way: int = 6
    """For other threads to bound ahead. More keep them busy, but stray from best first."""
    nodes_per_tree: int = 4
    """How seldom a node's flows are rounded to a tree."""
    blocks_kept: int = 5 * 10**6
    """Of the open nodes' flows: memory, against bounding a node again from the root's."""
    least_kept: int = 4
    share_of_presolve: float = 0.05
    """The work that may go into presolving nodes in vain, in the hope that they fall apart."""
    worth_a_restart: float = 0.1
    """Of the edges."""


class _Decisions(NamedTuple):
    required: Mask  # by node: beside the terminals
    excluded: Mask  # by node
    forbidden: Mask  # by arc: those of the excluded nodes, and those that bounds have ruled out


class FlowBranching(TreeSearch):
    name, algorithm = "flow-branching", "branch-and-bound on the multi-commodity flow relaxation"

    def __init__(
        self,
        instance: SteinerInstance,
        parameters: Parameters | None,
        groundwork: State | None = None,
    ) -> None:
        self._instance, self._graph, run = instance, instance.graph, instance.run
        self._parameters = parameters = parameters or Parameters()
        instance.note_search()
        self._root = instance.new_flows(groundwork["root"] if groundwork else None)
        self._root.advance(parameters.root_iterations)
        instance.prepaid, instance.leans_on_quota = self._root.prepaid, self._root.rebate > 0
        kept = min(parameters.blocks_kept, run.memory_left() / _BYTES_PER_BLOCK)
        room = kept // (self._root.blocks + len(self._graph.cost) + _BLOCKS_OF_OVERHEAD)
        self._room, self._is_whole = max(room, parameters.least_kept), True
        decisions = self._decided(self._root, np.zeros_like(self._graph.is_terminal))
        self._open = SearchTree([Node(decisions, warm_start=self._root.copy())], self._room)
        self._under_way: Pipeline[tuple[Node[bytes], Work]] = run.pipeline()
        self._as_handed_out: deque[Node[bytes]] = deque()  # since other threads raise their bounds
        self._given_away: dict[bytes, FlowBound | None] = {}
        self._first_cutoff = self._cutoff = instance.cutoff
        self._node_count, self._credit_for_presolve = 0, 0.0

    @staticmethod
    def applies(instance: SteinerInstance) -> bool:
        return suits_flows(instance.graph)

    def close(self) -> None:
        self._under_way.close()

    def groundwork(self) -> State:
        return {"root": self._root.root}

    def open_nodes(self) -> list[Node[bytes]]:
        return [*self._open.nodes, *self._as_handed_out]

    def take_over(self, nodes: list[Node[bytes]], *, is_whole: bool) -> None:
        self._under_way.close()
        self._as_handed_out.clear()
        # A worker often gets nodes back that it has handed in, and then has their flows.
        given_away = {node.decisions: node.warm_start for node in self._open.nodes}
        self._given_away = dict([*(self._given_away | given_away).items()][-int(self._room) :])
        for node in nodes:
            node.warm_start = self._given_away.pop(node.decisions, None)
        self._open, self._is_whole = SearchTree(nodes, self._room), is_whole

    @property
    def outlook(self) -> Outlook:
        return Outlook(len(self._open), self._open.weight).with_nodes(self._as_handed_out)

    def advance(self, work: Work) -> Outcome:
        """Branch on the next node, while other threads bound later ones."""
        instance = self._instance
        if self._is_whole and (restart := self.restart_if_due()):
            return restart
        self._hand_out_nodes()
        node, work = self._under_way.take()
        self._as_handed_out.popleft()
        is_rounded = self._node_count % self._parameters.nodes_per_tree == 0
        guide = node.warm_start.copy() if is_rounded else None
        self._node_count += 1
        instance.run.stats.search_nodes += 1
        is_open = node.bound <= instance.cutoff
        if is_open and (part := self._if_it_falls_apart(node.warm_start, work)):
            return Delegate(work, part, partial(self._take_back, node, part, guide))
        self._finish(node if is_open else None, guide)
        return Paused(work)

    def restart_if_due(self) -> Restart | None:
        if not self._should_restart():
            return None
        instance = self._instance
        instance.keep_flows(self._root)
        instance.next_tier = Tier.DEEPEST
        instance.run.stats.restarts += 1
        return Restart(0, Tier.DEEPEST)

    def _should_restart(self) -> bool:
        """When a better tree lets the root's reduced costs delete much."""
        instance, options = self._instance, self._instance.run.options
        if instance.cutoff == self._cutoff or not (options.restarts and options.fixing):
            return False
        if all(test.name != flow_bound.name for test in instance.reductions):
            return False
        if_used = by_edge(self._graph, self._if_used(self._root.dual()))
        self._cutoff = instance.cutoff
        is_newly_out = (if_used > self._cutoff) & (if_used <= self._first_cutoff)
        return bool(is_newly_out.mean() > self._parameters.worth_a_restart)

    def _decided(self, flows: FlowBound, excluded: Mask) -> bytes:
        required = flows.graph.is_terminal & ~self._graph.is_terminal
        return packed(_Decisions(required, excluded, flows.costs == np.inf))

    def _decisions_of(self, node: Node[bytes]) -> _Decisions:
        nodes, arcs = len(self._graph.is_terminal), len(self._graph.head)
        return _Decisions(*unpacked(node.decisions, nodes, nodes, arcs))

    def _hand_out_nodes(self) -> None:
        most = self._parameters.nodes_under_way if self._is_whole else 1
        while self._open and len(self._under_way) < most:
            node = self._open.pop()
            if is_cold := node.warm_start is None:
                required, _, forbidden = self._decisions_of(node)
                node.warm_start = self._root.requiring(*np.flatnonzero(required))
                node.warm_start.forbid(forbidden)
            self._as_handed_out.append(node.holding(node.decisions))
            self._under_way.put(partial(self._bound, node, self._instance.cutoff, is_cold))

    def _bound(self, node: Node[bytes], cutoff: float, is_cold: bool) -> tuple[Node[bytes], Work]:
        """An exact bound costs as much as a round, so estimates decide when to take one."""
        flows, parameters, work = node.warm_start, self._parameters, 0.0
        last_estimate = last_bound = -math.inf

        def falls_short(value: float, before: float) -> bool:
            return value + parameters.rounds_ahead * (value - before) <= cutoff

        if is_cold and node.bound <= cutoff:
            work += self._catch_up(node)
        while node.bound <= cutoff and not self._instance.finished:
            flows.advance(parameters.iterations)
            work += parameters.iterations * flows.work + _WORK_OF_A_ROUND
            estimate = flows.estimate
            is_last = last_estimate > -math.inf and falls_short(estimate, last_estimate)
            last_estimate = estimate
            if not (is_last or estimate > cutoff):
                continue
            dual = flows.dual()
            node.bound = max(node.bound, dual.bound)
            if node.bound <= cutoff and self._instance.run.options.fixing:
                flows.forbid(self._if_used(dual) > cutoff)
            if is_last or falls_short(dual.bound, last_bound):
                break
            last_bound = dual.bound
        return node, work

    def _catch_up(self, node: Node[bytes]) -> Work:
        flows, iterations, work = node.warm_start, self._parameters.catching_up, 0
        for _ in range(self._parameters.rounds_to_catch_up):
            flows.advance(iterations)
            work += iterations * flows.work + _WORK_OF_A_ROUND
            if self._instance.finished or flows.dual().bound >= node.bound:
                break
        return work

    def _if_used(self, dual: DualSolution) -> Floats:
        """What a tree with each arc must cost."""
        return arc_bounds(self._graph, dual.root, dual.bound, dual.reduced_costs)

    def _if_it_falls_apart(self, flows: FlowBound, work: Work) -> GraphInstance | None:
        """The gaps of independent blocks add up, so branching on all at once multiplies nodes."""
        whole = self._instance
        self._credit_for_presolve += self._parameters.share_of_presolve * work
        if self._credit_for_presolve < 0 or split not in whole.reductions:
            return None
        part = GraphInstance(flows.graph, whole.run.aside())
        part.lower_primal_bound(min(part.primal_bound, whole.primal_bound - whole.fixed_cost))
        deleted = part.presolved.project(by_edge(self._graph, flows.costs) == np.inf)
        part.apply(no_changes(part.graph, 0)._replace(deleted=deleted))
        part.presolve(Tier.MEDIUM)
        part.next_tier = Tier.CHEAP
        blocks = [] if part.finished else block_graphs(part.graph, blocks_of(part.graph))
        if all(2 * len(block.terminals) <= len(self._graph.terminals) for block, _ in blocks):
            return part
        self._credit_for_presolve -= _WORK_OF_PRESOLVE + _PRESOLVE_PER_EDGE * flows.edge_count
        return None

    def _take_back(self, node: Node[bytes], part: GraphInstance, guide: FlowBound | None) -> None:
        self._instance.run.stats.add_search(part.run.stats)
        self._instance.offer_arcs(part.incumbent[self._graph.edge])
        self._finish(None if part.solved else node, guide)

    def _finish(self, still_open: Node[bytes] | None, guide: FlowBound | None) -> None:
        instance = self._instance
        if still_open:
            self._branch(still_open)
        instance.raise_bound(min([self._open.bound, *(node.bound for node in self._as_handed_out)]))
        if not instance.solved:
            instance.note_branching()
        if self._is_whole:
            self._hand_out_nodes()
        if guide and not instance.finished:
            instance.heuristics.follow_flows(guide)

    def _orbit(self, decisions: _Decisions, node: int) -> Mask:
        """Orbital branching: a tree with one of these has a mirror image with the node itself.

        Arcs that bounds have ruled out need not be symmetric, as no such image has them either.
        """
        kinds = self._graph.is_terminal.astype(np.int64)
        kinds[decisions.required], kinds[decisions.excluded] = 2, 3
        if self._instance.root is not None:
            kinds[self._instance.root] = 4
        return orbit(self._graph, kinds, node, self._instance.stop.flag)

    def _branch(self, node: Node[bytes]) -> None:
        flows = node.warm_start
        if (chosen := flows.node_to_branch_on()) is None:
            self._instance.offer_nodes(flows.graph.is_terminal)
            return
        inside, decisions = flows.requiring(chosen), self._decisions_of(node)
        alike = self._orbit(decisions, chosen)
        flows.forbid_nodes(alike)
        cases = (inside, decisions.excluded), (flows, decisions.excluded | alike)
        children = [node.half(self._decided(own, excluded), own) for own, excluded in cases]
        self._open.push(children, dive=self._instance.has_one_value_left or not self._is_whole)
