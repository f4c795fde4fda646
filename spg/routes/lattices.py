"""Euclidean points on which generation does not die down: a tree and bounds along the way.

Let the spanning tree's edges cost only a share of their length, the discount. The best tree is then
no dearer than before, and far fewer full Steiner trees can compete with those edges.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from reductions.reduction import Tier
from spg.core.arrays import Mask
from spg.core.errors import NotApplicableError
from spg.core.full_trees import FullTrees, Pruning
from spg.core.precision import PROMISED_GAP
from spg.core.stats import Size
from spg.engines.branch_and_cut import Msth
from spg.geometry.clusters import Clusters
from spg.geometry.fst.euclidean.generation import Growth
from spg.geometry.fst.packing import packed
from spg.geometry.network import Network
from spg.geometry.spanning import Terminals, discounted
from spg.instances.hypergraph import HypergraphInstance
from spg.routes.networks import BestNetwork
from spg.runtime.run import Run, Work
from spg.solver.loop import Schedule, Stage, solve
from spg.solver.turns import Turn

_QUICK = 1e6  # Work per terminal. A square lattice takes under half of it at its best ratio.
_DETOUR = (0.98, 0.995)  # Shares of the best ratio, with which a triangular lattice's strips tie.
_LAST_DISCOUNT = 0.99
_NARROW = 0.5  # A gap under this share of a typical edge rules out most branches.
_PACKING_SHARE = 0.5
_TIE = 0.1 * PROMISED_GAP


class LatticeSearch:
    """Generates the full trees of the clusters' leaders, and tells `best` of trees and bounds.

    Attributes:
        was_crowded: If not, this was plain generation.
        is_proven: Whether a bound has met the best tree, so that generation was given up.
    """

    def __init__(self, clusters: Clusters, best: BestNetwork, run: Run) -> None:
        self._clusters, self._leaders, self._best, self._run = clusters, clusters.leaders, best, run
        self.was_crowded = self.is_proven = False

    @property
    def applies(self) -> bool:
        is_euclidean = not self._leaders.rectilinear and len(self._leaders.points) > 2
        return is_euclidean and self._run.options.method == "auto"

    def full_trees(self) -> FullTrees:
        count = len(self._leaders.points)
        self._run.phase, self._run.size = "generating", Size(count, 0, count)
        self._growth = growth = Growth(self._leaders, self._run)
        while not growth.has_ended and not growth.is_crowded:
            growth.add_size()
        if not growth.has_ended:
            self.was_crowded = True
            self._pack()
            self._raise_discount()
        while not growth.has_ended and not self.is_proven:
            self._grow(2 * growth.work)
        return growth.trees()

    def packed(self, trees: FullTrees, terminals: Terminals) -> Mask:
        return packed(trees.hypergraph, terminals, self._run, _PACKING_SHARE * self._growth.work)

    def _raise_discount(self) -> None:
        """Until the gap is narrow. Generation goes on in between, with twice the work."""
        growth, best = self._growth, self._best
        narrow = _NARROW * np.median(self._leaders.tree_lengths)
        for discount, bound, work in self._bounds(growth.best_ratio):
            gap = best.length - self._clusters.length - bound
            if gap <= _TIE * bound:
                self.is_proven = True
                best.note_bound(best.length)
                return
            if gap < narrow:
                growth.restart(discount, gap + 2 * PROMISED_GAP * best.length)
                return
            self._grow(2 * work)
            if growth.has_ended:
                return

    def _grow(self, until: Work) -> None:
        if self._growth.work < until:
            self._growth.grow(until)
            if not self._growth.has_ended:
                self._pack()

    def _pack(self) -> None:
        trees = self._growth.trees()
        edges = trees.select(self.packed(trees, self._leaders)).edges
        self._best.offer(self._clusters.whole_network(Network(trees.points, edges)))

    def _bounds(self, best_ratio: float) -> Iterator[tuple[float, float, Work]]:
        """Discounts, each with its bound and work, while the run lasts.

        At the best ratio of the full trees, none of them pays. Each step then goes halfway to 1.
        """
        discount = best_ratio
        while discount < _LAST_DISCOUNT:
            growth = self._discounted(discount, _QUICK * len(self._leaders.points))
            if discount == best_ratio and not growth.has_ended:
                for share in _DETOUR:
                    self._bound(self._discounted(share * discount, math.inf))
            growth.grow(math.inf)
            bound = self._bound(growth)
            if self._run.stop:
                return
            yield discount, bound, growth.work
            discount = (1 + discount) / 2

    def _discounted(self, discount: float, until: Work) -> Growth:
        growth = Growth(discounted(self._leaders, discount), self._run, is_quiet=True)
        growth.grow(until)
        return growth

    def _bound(self, growth: Growth) -> float:
        """On the best tree of an ended generation, with as much work again."""
        if self._run.stop:  # Trees may be missing.
            return 0.0
        hypergraph = growth.trees().hypergraph
        unknown = Pruning.unknown(len(hypergraph.cost))
        instance = HypergraphInstance(hypergraph, unknown, self._run.aside())
        turn = Turn(Msth, budget=lambda _: growth.work)
        with suppress(NotApplicableError):  # The budget is spent.
            solve(instance, Schedule(hypergraph=(Stage(Tier.CHEAP, (turn,), split=False),)))
        self._best.note_bound(instance.dual_bound * (1 - PROMISED_GAP))
        return instance.dual_bound
