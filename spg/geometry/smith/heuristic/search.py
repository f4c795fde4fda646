"""From the minimum spanning tree to a good Steiner tree, by local search and annealing."""

import numpy as np

from spg.core.stop import Stop
from spg.geometry.network import Network
from spg.geometry.smith.heuristic.merging import length_of, merged
from spg.geometry.smith.heuristic.regrafting import settle_all, sweep
from spg.geometry.smith.heuristic.topology import Topology, topology_of
from spg.geometry.smith.heuristic.windows import SmallSolver, resolve_windows
from spg.geometry.smith.positions import optimise_positions
from spg.geometry.spanning import Terminals
from spg.solver.run import Run

_NEAR, _FAR = 24, 96
"""How many edges around a branch are looked at."""
_QUICK_SWEEPS, _DESCENT_SWEEPS = 3, 12
_SETTLING_PASSES = 4
_NO_GAIN = 1e-6
_HOTTEST, _COLDEST = 0.04, 0.004
"""The mean share of a Steiner point's three edges that a move may lose."""
_MOST_SWEEPS = 300
_ANNEALING_WORK = 1_000_000
"""In coordinates times sweeps."""
_TOLERANCE = 1e-10


def quick_network(terminals: Terminals, stop: Stop) -> Network:
    """A first tree, for about the cost of reading the points. If rectilinear, the spanning tree."""
    spanning, count = Network(terminals.points, terminals.tree_edges), len(terminals.points)
    if terminals.rectilinear or count < 3:
        return spanning
    tree = topology_of(spanning, count)
    _descend(tree, _NEAR, _QUICK_SWEEPS, stop)
    return merged(tree.network, count)


def good_network(
    terminals: Terminals, run: Run, improve_small: SmallSolver | None = None
) -> Network:
    """A Euclidean tree no longer than the spanning tree, even if the run is stopped.

    `improve_small` returns the shortest tree on a few distinct points, which keep their order.
    """
    spanning, count = Network(terminals.points, terminals.tree_edges), len(terminals.points)
    if count < 3:
        return spanning
    tree = topology_of(spanning, count)
    _descend(tree, _FAR, _DESCENT_SWEEPS, run.stop)
    tree = min(tree, _annealed(tree, run), key=lambda each: length_of(each.network))
    if improve_small is not None:
        resolve_windows(tree, improve_small, run.stop)
    points, edges = tree.network
    points = optimise_positions(points, edges, count, _TOLERANCE, run.stop.flag)
    return merged(Network(points, edges), count)


def _descend(tree: Topology, reach: int, most_sweeps: int, stop: Stop) -> None:
    no_slack, length = np.zeros(len(tree.points)), length_of(tree.network)
    for _ in range(most_sweeps):
        gain = sweep(tree, reach, no_slack, stop.flag)
        settle_all(tree, _SETTLING_PASSES, stop.flag)
        if gain <= _NO_GAIN * length:
            return


def _annealed(start: Topology, run: Run) -> Topology:
    """Moves that lengthen the tree are allowed too, but less and less."""
    tree, random = start.copy(), np.random.default_rng(run.options.seed)
    sweeps = min(3 * tree.terminal_count, _MOST_SWEEPS, 2 * _ANNEALING_WORK // tree.points.size)
    for heat in np.geomspace(_HOTTEST, _COLDEST, sweeps):
        if run.stop:
            break
        sweep(tree, _FAR, random.exponential(heat, len(tree.points)), run.stop.flag)
    _descend(tree, _FAR, _DESCENT_SWEEPS, run.stop)
    return tree
