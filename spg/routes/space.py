"""Points in any dimension: on a line, on their Hanan grid, or by Smith's enumeration."""

import logging
import math
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from spg.core.arrays import Mask
from spg.core.points import PointSet
from spg.core.result import Result
from spg.core.stats import Size
from spg.geometry.clusters import Clusters
from spg.geometry.frame import Frame
from spg.geometry.hanan import Grid
from spg.geometry.network import Network
from spg.geometry.smith.heuristic.search import good_network, quick_network
from spg.geometry.smith.search import shortest_network
from spg.geometry.spanning import spanning_bound, terminals_at
from spg.graph.snapping import snapped_graph
from spg.instances.graph import GraphInstance
from spg.instances.points import PointInstance
from spg.routes.networks import network_result
from spg.routes.reporter import Reporter
from spg.runtime.run import Run
from spg.solver.loop import solve
from spg.solver.schedule import schedule_of

# Past these, a proof is likely to take hours, or for ever.
_POINTS_WITHIN_REACH = {"smith-original": 14}
_POINTS_IN_3D, _GRID_EDGES = 20, 50_000


def solve_line(problem: PointSet, reporter: Reporter) -> Result:
    """Points on one axis, or fewer than two: the tree joins each to the next."""
    order = np.argsort(problem.points[:, 0], kind="stable").tolist()
    length = float(np.ptp(problem.points[:, 0])) if order else 0.0
    reporter.note(length, length)
    result = reporter.result(problem.name, length, list(pairwise(order)))
    points = [tuple(point) for point in problem.points.tolist()]
    return replace(result, metric=problem.metric, points=points)


def solve_on_grid(problem: PointSet, run: Run, reporter: Reporter) -> Result:
    frame = Frame(problem.points, rectilinear=True)
    grid = Grid(frame.points)
    if grid.edge_count > _GRID_EDGES:
        _warn_out_of_reach(problem.name, len(frame.points), len(frame.axes), run)
    graph, scale = snapped_graph(grid.graph())
    reporter.set_units(scale=frame.scale * scale)
    reporter.note(math.inf, scale * spanning_bound(terminals_at(frame.points, rectilinear=True)))

    def report(tree: Mask, reporter: Reporter) -> Result:
        network = grid.network(graph.ends[tree])
        return network_result(problem.name, frame, frame.place, network, reporter)

    instance = GraphInstance(graph, run)
    reporter.follow(instance, report)
    solve(instance, schedule_of(run.options))
    return report(instance.incumbent, reporter)


def solve_by_smith(problem: PointSet, run: Run, reporter: Reporter) -> Result:
    frame = Frame(problem.points, rectilinear=False)
    # The original algorithm adds terminals in the user's order, which the frame does not keep.
    as_given = np.argsort(frame.original)
    stands_for = np.argsort(as_given).astype(np.int32)[frame.place]
    clusters = Clusters(terminals_at(frame.points[as_given], rectilinear=False))
    count, dimensions = clusters.leaders.points.shape
    reach = _POINTS_WITHIN_REACH.get(run.options.method, _POINTS_IN_3D)
    if count > reach - min(max(dimensions - 3, 0), 3):
        _warn_out_of_reach(problem.name, count, dimensions, run)
    reporter.set_units(offset=clusters.length / frame.scale, scale=frame.scale)
    reporter.note(math.inf, spanning_bound(clusters.leaders))

    def report(network: Network, reporter: Reporter) -> Result:
        whole = clusters.whole_network(network)
        return network_result(problem.name, frame, stands_for, whole, reporter)

    run.phase, run.size = "finding a tree", Size(terminals=count)
    if run.saved and run.saved["instances"]:
        first_tree = quick_network(clusters.leaders, run.stop)
    else:
        first_tree = good_network(clusters.leaders, run, partial(shortest_network, stop=run.stop))
    instance = PointInstance(clusters.leaders.points, first_tree, run)
    reporter.follow(instance, report)
    solve(instance, schedule_of(run.options))
    return report(instance.incumbent, reporter)


def _warn_out_of_reach(name: str, count: int, dimensions: int, run: Run) -> None:
    """With a time limit the run will end by itself, so this is only a notice."""
    if run.options.time_limit is None:
        level, advice = logging.WARNING, "set a limit, such as --time-limit 60, or press Ctrl-C"
    else:
        level, advice = logging.INFO, "wait for the time limit"
    logging.getLogger("spg").log(
        level,
        "%s: a proof for %d points in %d dimensions is likely out of reach; "
        "%s to get the best tree found and a lower bound",
        *(name, count, dimensions, advice),
    )
