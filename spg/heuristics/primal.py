"""The primal heuristics of an undirected graph."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spg.bounds.dual_ascent import DualSolution
from spg.core.arrays import Floats, Mask
from spg.graph.graph import Graph, compact_graph
from spg.graph.trees import cost_of
from spg.heuristics.annealing import suits_annealing
from spg.heuristics.chains import Chains
from spg.heuristics.construction import grow_tree
from spg.heuristics.effort import Heuristics, Host
from spg.heuristics.local_search import improve
from spg.heuristics.population import Population
from spg.runtime.run import Work


@dataclass(frozen=True)
class Parameters:
    starts: int = 3
    """Terminals from which the first trees are grown."""
    edges_worth_recombining: int = 1500
    trees_between_recombining: int = 100
    useful_gain: float = 0.05
    """If trees along duals close less of the gap, the next wait until the gap has halved."""
    arcs_worth_waiting: int = 3000
    first_cooling: int = 100
    longest_cooling: int = 10**5
    """In looks per edge. Each is twice as long as the last."""
    dense: int = 3
    favour_if_dense: float = 8
    """With so many edges per node, there are many swaps, and annealing beats the other searches."""
    agreements: int = 3
    """When the chains have ended at the same cost so often, the incumbent is likely optimal."""


class PrimalHeuristics(Heuristics):
    def __init__(self, host: Host, solve_union: Callable[[Graph], Mask] | None) -> None:
        """`solve_union` is to find a good tree of a very sparse graph."""
        super().__init__(host)
        self._solve_union = solve_union
        self._bred: Population | None = None
        self._gap_in_vain, self._cooling = math.inf, Parameters.first_cooling
        self._chains: Chains | None = None
        self._agreements: Counter[float] = Counter()  # by the incumbent's cost

    def start(self) -> None:
        """The shortest-path heuristic from several terminals, once."""
        if self._constructs and not self.has_started:
            self.has_started = True
            starts = self._host.pick_terminals(Parameters.starts if self._solve_union else 1)
            self._recombine(self._grow([(self._host.graph.arc_cost, start) for start in starts]))

    def follow_duals(self, duals: list[DualSolution]) -> None:
        host, costs = self._host, self._host.graph.arc_cost
        before, gap = host.primal_bound, host.primal_bound - host.dual_bound
        must_wait = gap > self._gap_in_vain / 2 and len(costs) > Parameters.arcs_worth_waiting
        if must_wait or not self._constructs:
            return
        guides = [(np.where(dual.reduced_costs > 0, np.inf, costs), dual.root) for dual in duals]
        self._recombine(self._grow(guides))
        if before - host.primal_bound < Parameters.useful_gain * gap:
            self._gap_in_vain = gap

    def follow_lp(self, values: Floats) -> Mask:
        """Grow a tree with each edge as much cheaper as a relaxation has used it."""
        graph = self._host.graph
        unused = np.where(values > 1 - 1e-5, 0.0, 1 - values)
        start = int(self._random.choice(graph.terminals))
        tree = grow_tree(graph, (unused * graph.cost)[graph.edge], start)
        if self._constructs or graph.cost @ tree <= graph.cost @ values * (1 + 1e-5):
            return self._polish(tree)
        return tree

    def follow_arcs(self, values: Floats) -> Mask:
        return self.follow_lp(np.bincount(self._host.graph.edge, values).astype(np.float64))

    def good_tree(self) -> Mask:
        return self.follow_lp(self._host.incumbent_edges.astype(np.float64))

    def _searches(self) -> dict[str, Callable[[], Work]]:
        trees = self._population.trees
        if trees and suits_annealing(self._host.graph, trees[0][1]):
            return {"breeding": self._breed, "annealing": self._anneal}
        return {"breeding": self._breed}

    def _favour(self, search: str) -> float:
        return Parameters.favour_if_dense if search == "annealing" and self._is_dense else 1

    @property
    def _expects_better(self) -> bool:
        is_unsure = self._peers * self._agreements[self._host.primal_bound] < Parameters.agreements
        return is_unsure and self._is_dense and "annealing" in self._searches()

    @property
    def _is_dense(self) -> bool:
        graph = self._host.graph
        return len(graph.cost) >= Parameters.dense * len(graph.is_terminal)

    def _after_dive(self, trees: list[Mask]) -> None:
        self._recombine([*trees[-3:], *(tree for _, tree in self._population.trees[:2])])

    def _breed(self) -> Work:
        population, period = self._population, Parameters.trees_between_recombining
        before = population.built
        self._host.offer(population.breed())
        if before // period < population.built // period:
            self._recombine([tree for _, tree in population.trees[:4]])
        return (population.built - before) * self._work_of_tree

    def _anneal(self) -> Work:
        host, graph = self._host, self._host.graph
        if self._chains is None or self._chains.graph is not graph or self._chains.is_over:
            best = self._population.trees[0][1]
            self._chains = Chains(graph, best, self._cooling * len(graph.cost), host.run)
        trees = self._chains.advance()
        if self._chains.is_over:
            costs = {cost_of(graph, self._polish(tree)) for tree in trees}
            self._agreements[host.primal_bound] += len(costs) == 1
            self._cooling = min(2 * self._cooling, Parameters.longest_cooling)
        else:
            for tree in trees:
                host.offer(tree)
        return self._chains.work

    def _recombine(self, trees: list[Mask]) -> None:
        host, graph = self._host, self._host.graph
        is_worthwhile = self._improves and len(graph.cost) >= Parameters.edges_worth_recombining
        if self._solve_union and is_worthwhile and not host.finished:
            edges = np.logical_or.reduce([*trees, host.incumbent_edges])
            union, _ = compact_graph(graph.ends[edges], graph.cost[edges], graph.terminals)
            edges[edges.copy()] = self._solve_union(union)
            self._polish(edges)

    def _improved(self, graph: Graph, tree: Mask) -> Mask:
        return improve(graph, tree, self._stop) if self._improves else tree

    def _polish(self, tree: Mask) -> Mask:
        tree = self._improved(self._host.graph, tree)
        self._host.offer(tree)
        self._population.admit(tree)
        return tree

    def _grow(self, guides: list[tuple[Floats, int]]) -> list[Mask]:
        """Grow a tree along each set of arc costs, from its start, and improve it."""
        host, graph = self._host, self._host.graph

        def build(guide: tuple[Floats, int]) -> Mask | None:
            # A stop may have cut short the dual ascent that was to reach all terminals.
            return None if host.finished else self._improved(graph, grow_tree(graph, *guide))

        trees = [tree for tree in host.map(build, guides) if tree is not None]
        for tree in trees:
            host.offer(tree)
        return trees

    @property
    def _population(self) -> Population:
        if self._bred is None or self._bred.graph is not self._host.graph:
            self._bred = Population(self._host.graph, self._random, self._stop)
        return self._bred
