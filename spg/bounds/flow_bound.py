"""The bound of the multi-commodity flow relaxation, which equals the directed cut's, by PDHG.

PDHG finds good potentials in single precision. The dual solution that is then built from them is
feasible whatever they are.
"""

import copy
import math
from typing import Self

import numpy as np

from spg.bounds.dual_ascent import DualSolution, ascend_into, dual_ascent
from spg.bounds.flow_duals import charge_paths
from spg.bounds.flows import UNUSABLE, along_tree, laid_out, network_of
from spg.bounds.pdhg import run_epoch
from spg.bounds.potentials import Potentials
from spg.bounds.table import Table, block_count, by_column, new_table
from spg.core.arrays import NONE, Floats, Mask
from spg.core.stop import Stop
from spg.graph.graph import Graph, indices_of
from spg.graph.paths import distances_from
from spg.graph.trees import root_tree
from spg.runtime.lanes import LANES

_EXPENSIVE = 20  # times a typical edge. What all of a terminal's edges cost beyond it is prepaid.
_SHORTEST_STEP, _FIRST_STEP, _LONGEST_STEP = 0.03, 0.07, 20.0
_STEP_CHANGE = 1.3  # More, and it swings between the extremes.
_DRIFT = 1.1  # towards longer steps, which keep the potentials calm and so lose less of the bound
_STEP_BY_AGE = 0.03  # per iteration, over the nodes per terminal
_KEPT_STEP = 1.0  # Longer ones suit only flows that have all but converged.
_EPOCH_LENGTH = 25
_REBATE_RATE, _REBATE_CHANGE = 8.0, 0.1  # in units an epoch: by the quota's unmet part, and at most
_LEAST_SPREAD = 0.01  # of the costs. With less, the quota alone says all that a rebate would.
_LANDMARKS = 12
_LARGEST_INDEX = 2**25  # of cells, by node and block
_MOST_CELLS = 2**21  # at the start. Any potentials give a bound, so more are left out.
_WORK_OF_A_BLOCK = 4  # in the LP's unit, a pivot on one entry


def blocks_of(graph: Graph) -> int:
    """The size of the flows if each went everywhere."""
    return len(graph.cost) * block_count(len(graph.terminals) - 1)


def suits_flows(graph: Graph) -> bool:
    return len(graph.is_terminal) * block_count(len(graph.terminals)) <= _LARGEST_INDEX


def central_terminal(graph: Graph) -> int:
    """PDHG moves information one edge per iteration, so the root is a central terminal."""
    terminals, hops = graph.terminals, np.ones(len(graph.head))
    starts = range(0, len(terminals), math.ceil(len(terminals) / _LANDMARKS))
    away = [distances_from(graph, hops, terminals[[start]])[terminals] for start in starts]
    return int(terminals[np.argmin(np.square(away).sum(axis=0))])


class FlowBound:
    """Bounds the arborescences from a root that hold the required nodes, and no forbidden arc.

    A quota of arcs is a row in Lagrangean form: each arc costs a *rebate* less, and the quota's
    worth of rebates is added to the bound.

    Attributes:
        graph: Its terminals are the required nodes.
        costs: By arc, less what is paid up front. Infinite if the arc is forbidden.
        prepaid: What is paid up front.
        unit: The cost of a typical arc, less the rebate.
        quota: No tree has fewer arcs.
        rebate: It stays 0 if the flows meet the quota by themselves.
    """

    def __init__(
        self, graph: Graph, start: int | Potentials | None, tree: Mask, stop: Stop, quota: int = 0
    ) -> None:
        """The flows start out along the tree. Without potentials, dual ascent makes some."""
        start = central_terminal(graph) if start is None else start
        root = start.root if isinstance(start, Potentials) else start
        self.graph, self.root, self._stop = graph, root, stop
        paid = graph.arc_cost[(graph.arc_cost > 0) & (graph.arc_cost < np.inf)]
        paid = np.sort(paid) if len(paid) else np.ones(1)
        # On multiples of this, the sums of a dual solution are exact.
        self._grain = min(max(2.0 ** (math.frexp(paid.sum())[1] - 51), math.ulp(0)), 1.0)
        self.unit = float(paid[paid <= 10 * paid[len(paid) // 3]].mean())
        self.costs, self.prepaid = self._prepay()
        self.quota, self.rebate, cheapest = quota, 0.0, float(self.costs.min())
        self._most_rebate = cheapest if quota and cheapest < (1 - _LEAST_SPREAD) * self.unit else 0
        rooted = root_tree(graph, tree, root)
        self._downwards = np.argsort(rooted.enter.view(np.uint32), kind="stable").astype(np.int32)
        self._network, place = network_of(graph, self._downwards)
        is_backward = graph.ends[graph.edge, 0] == graph.head
        self._arcs = np.empty_like(graph.ends)  # by the network's edge, and direction
        self._arcs[place[graph.edge], is_backward.astype(np.int32)] = np.arange(len(graph.head))
        self.forbid(graph.head == root)

        self._step, self._age, left, exact = _FIRST_STEP, 0, self.costs, []
        if isinstance(start, Potentials):
            # Presolve may have changed what is prepaid, and PDHG is slow to lift a whole region.
            self._flows = along_tree(self._network, rooted, place, self._sum_of([start]))
            _, left, values = self._charge(self.costs, self._grain)
            exact = [self._as_potentials(self._table(values), self._grain)]
            self._step, self._age = start.step, start.age
        potentials = self._sum_of([*exact, self._ascend(left)])
        self._flows = along_tree(self._network, rooted, place, potentials)

    def _sum_of(self, parts: list[Potentials]) -> Table:
        table = new_table(len(self.graph.is_terminal), len(self._network.targets), _MOST_CELLS)
        for part in parts:
            part.add_to(table, self._network.commodity, self.unit)
        return table

    def _ascend(self, costs: Floats) -> Potentials:
        graph = self.graph._replace(terminals=self._network.targets)
        shares = new_table(len(graph.is_terminal), len(graph.terminals), _MOST_CELLS)
        ascend_into(shares, graph, self._scaled(costs), self.root, 0, self._stop.flag)
        return self._as_potentials(shares, self.unit)

    def _as_potentials(self, table: Table, unit: float) -> Potentials:
        nodes, step = np.arange(len(table.cell), dtype=np.int32), min(self._step, _KEPT_STEP)
        targets = self._network.targets
        return Potentials(table, nodes, targets, self._downwards, self.root, step, unit, self._age)

    def _prepay(self) -> tuple[Floats, float]:
        """One arc enters each terminal, and one or more leave the root. Lower their costs."""
        graph, root = self.graph, self.root
        cheapest = np.minimum.reduceat(graph.arc_cost[graph.twin], graph.first[:-1])
        leaving = slice(graph.first[root], graph.first[root + 1])
        cheapest[root] = graph.arc_cost[leaving].min()
        excess = np.maximum(cheapest - _EXPENSIVE * self.unit, 0.0)
        excess = np.floor(excess / self._grain) * self._grain * graph.is_terminal
        costs = graph.arc_cost - excess[graph.head]
        excess[root] = min(excess[root], costs[leaving].min())
        costs[leaving] -= excess[root]
        return costs, float(excess.sum())

    def _scaled(self, costs: Floats) -> Floats:
        return np.minimum(np.minimum(costs, 2 * UNUSABLE * self.unit) / self.unit, UNUSABLE)

    @property
    def edge_count(self) -> int:
        """Of the edges that are left."""
        return int(np.count_nonzero(np.minimum(*self._network.costs.T) < UNUSABLE))

    @property
    def blocks(self) -> int:
        """Of flows and potentials, each of 64 bytes."""
        counts = self._flows.counts[0]
        return int(counts["links"]) + int(counts["slots"]) + 2 * len(self._flows.cells)

    @property
    def work(self) -> int:
        """Of one step."""
        return self.blocks * _WORK_OF_A_BLOCK

    def forbid(self, arcs: Mask) -> None:
        self.costs[arcs] = np.inf
        self._update_network()

    def _update_network(self) -> None:
        costs = self._scaled(self.costs - self.rebate).astype(np.float32)[self._arcs]
        self._network = self._network._replace(costs=costs)

    def forbid_nodes(self, nodes: Mask) -> None:
        entering = nodes[self.graph.head]
        self.forbid(entering | entering[self.graph.twin])

    def node_to_branch_on(self) -> int | None:
        """The best hands on much flow, and is about half paid for. None if all are decided."""
        graph, values = self.graph, self.arc_values
        is_open = (np.bincount(graph.head, self.costs < np.inf) > 0) & ~graph.is_terminal
        entering = np.bincount(graph.head, values).clip(0, 1)
        scores = np.bincount(graph.head[graph.twin], values) * entering * (1 - entering)
        return int(np.argmax(np.where(is_open, scores, -np.inf))) if is_open.any() else None

    def copy(self) -> Self:
        """The two share their flows, since each epoch makes new ones."""
        twin = copy.copy(self)
        twin.costs = self.costs.copy()
        return twin

    def requiring(self, *nodes: int) -> Self:
        """A copy in which each of the nodes gets a commodity of its own."""
        twin, network = self.copy(), self._network
        targets = np.append(network.targets, np.array(nodes, np.int32))
        commodity = network.commodity.copy()
        commodity[targets] = np.arange(len(targets))
        twin._network = network._replace(commodity=commodity, targets=targets)
        required = self.graph.is_terminal.copy()
        required[targets] = True
        twin.graph = self.graph._replace(is_terminal=required, terminals=indices_of(required))
        return twin

    def advance(self, count: int) -> None:
        """Run about so many iterations. Solutions are averages over the last epoch."""
        epochs = max(count // _EPOCH_LENGTH, 1)
        for _ in range(epochs):
            if self._most_rebate:
                self._adapt_rebate()
            self._flows = flows = laid_out(self._network, self._flows)
            balanced = run_epoch(self._network, flows, self._step, count // epochs, self._stop.flag)
            self._age += count // epochs
            self._adapt_step(balanced)

    def _adapt_rebate(self) -> None:
        """It grows while the flows use too few arcs. The potentials shrink with the unit."""
        unmet = 1 - float(self.arc_values.sum()) / self.quota
        change = max(-_REBATE_CHANGE, min(_REBATE_CHANGE, _REBATE_RATE * unmet)) * self.unit
        rebate = max(0.0, min(self._most_rebate, self.rebate + change))
        rebate -= rebate % self._grain
        if rebate != self.rebate:
            self.unit, self.rebate = self.unit + self.rebate - rebate, rebate
            self._update_network()

    def _adapt_step(self, balanced: float) -> None:
        """The shorter the flows' steps, the faster the potentials move, and the more they swing.

        So steps stay short while wide regions settle.
        """
        step, width = self._step, len(self.graph.is_terminal) / len(self.graph.terminals)
        most = min(_STEP_BY_AGE * self._age / width, _LONGEST_STEP, step * _STEP_CHANGE)
        wanted = max(math.sqrt(step * balanced * _DRIFT), step / _STEP_CHANGE)
        self._step = max(min(wanted, most), _SHORTEST_STEP)

    @property
    def arc_values(self) -> Floats:
        """The arcs' variables, averaged over the last epoch."""
        values, counts = np.zeros(len(self.costs)), self._flows.counts[0]
        links = self._flows.links[: counts["links"]]
        values[self._arcs[links["edge"]]] = links["value_sum"] / counts["steps"]
        return values

    @property
    def edge_values(self) -> Floats:
        return np.minimum(np.bincount(self.graph.edge, self.arc_values), 1.0)

    @property
    def potentials(self) -> Potentials:
        table = self._table(self._flows.mean_potential.astype(np.float64))
        return self._as_potentials(table, self.unit)

    @property
    def estimate(self) -> float:
        """The bound if the potentials overcharged no arc. It is mostly a little too high."""
        flows, targets = self._flows, self._network.targets
        blocks, lanes = np.divmod(np.arange(len(targets)), LANES)
        heights = flows.mean_potential[flows.cell[targets, blocks], lanes]
        return self._constant + self.unit * float(heights.sum(dtype=np.float64))

    @property
    def _constant(self) -> float:
        return self.prepaid + self.rebate * self.quota

    def dual(self) -> DualSolution:
        """Of the last steps' mean potentials. Dual ascent takes up what they leave."""
        paths, left, _ = self._charge(self.costs - self.rebate, self._grain)
        rest = dual_ascent(self.graph, left, self.root, 0, self._stop.flag)
        return rest._replace(bound=self._constant + paths + rest.bound)

    def shares(self, grain: float) -> tuple[float, Floats, Floats]:
        """Exact potentials, in multiples of the grain, which must divide the graph's costs.

        Returns their bound, what they leave of each arc's cost, and them, by terminal and node.
        """
        graph, costs = self.graph, np.floor(self.costs / grain) * grain
        paths, left, exact = self._charge(costs, grain)
        left += np.subtract(graph.arc_cost, costs, out=np.zeros(len(costs)), where=costs < np.inf)
        by_lane = by_column(self._table(exact * grain), len(self._network.targets))
        commodity = self._network.commodity[graph.terminals]
        shares = np.zeros((len(commodity), len(graph.is_terminal)))
        is_there = (commodity != NONE) & (commodity < len(by_lane))
        shares[is_there] = by_lane[commodity[is_there]]
        return paths, left, shares

    def _table(self, values: Floats) -> Table:
        return Table(self._flows.cell, values, np.array([len(values)], np.int32))

    def _charge(self, costs: Floats, grain: float) -> tuple[float, Floats, Floats]:
        given = self.graph, self._network.targets, self._flows, self.unit, grain, costs
        return charge_paths(*given, self._stop.flag)
