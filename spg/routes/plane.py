"""The two routes from full Steiner trees to a minimal tree: their union, and their hypergraph."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from spg.core.arrays import Mask
from spg.core.errors import InfeasibleError, NotApplicableError, SolverError
from spg.core.full_trees import FstProblem, FullTrees, Hypergraph, Pruning
from spg.core.points import PointSet
from spg.core.result import Result
from spg.geometry.clusters import Clusters
from spg.geometry.frame import Frame
from spg.geometry.fst.plane import Plane, full_trees
from spg.geometry.fst.union import Union
from spg.geometry.network import Network
from spg.geometry.smith.heuristic.search import quick_network
from spg.geometry.spanning import spanning_bound, terminals_at
from spg.graph.changes import no_changes
from spg.graph.family import Family
from spg.graph.trees import steiner_tree_in
from spg.instances.concatenation import Concatenation
from spg.instances.graph import GraphInstance
from spg.instances.hypergraph import HypergraphInstance
from spg.routes.check import check_tree
from spg.routes.graphs import require_connected
from spg.routes.lattices import LatticeSearch
from spg.routes.networks import BestNetwork, network_result
from spg.routes.reporter import Reporter
from spg.runtime.run import Run
from spg.solver.loop import solve
from spg.solver.schedule import schedule_of


def solve_plane(problem: PointSet, run: Run, reporter: Reporter) -> Result:
    frame = Frame(problem.points, problem.metric == "rectilinear")
    reporter.set_units(scale=frame.scale)
    terminals = terminals_at(frame.points, frame.rectilinear)
    best = BestNetwork(problem.name, frame, quick_network(terminals, run.stop), reporter)
    best.note_bound(spanning_bound(terminals))

    saved = {} if run.saved is None else run.saved
    if network := saved.get("network"):
        best.offer(Network(**network))
        if reporter.has_met_bound:
            return best.result()
    saved["network"] = lambda: best.network

    clusters = Clusters(terminals)
    search = LatticeSearch(clusters, best, run)
    if known := saved.get("full_trees"):
        trees = FullTrees(**known | {"hypergraph": Hypergraph(**known["hypergraph"])})
        plane, is_complete = Plane(frame, trees, Pruning(**saved["pruning"])), True
    else:
        trees = search.full_trees() if search.applies else full_trees(clusters.leaders, run)
        if search.is_proven or (search.was_crowded and run.stop):
            return best.result()
        plane = Plane.pruned(frame, clusters, trees, run, run.options.pruning_rounds)
        is_complete = not run.stop  # With trees missing, no bound on the union holds.
        if is_complete:
            saved.update(full_trees=plane.trees, pruning=plane.pruning)
    is_plain_edge = np.diff(plane.trees.hypergraph.first) == 2
    by_hypergraph = bool(schedule_of(run.options).hypergraph)
    # The hypergraph's heuristic completes its trees with the spanning tree's edges.
    plane = plane.select(~plane.pruning.never | (is_plain_edge & by_hypergraph))
    union = plane.union

    def report(tree: Mask, reporter: Reporter) -> Result:
        return best.result_of(_network(union, tree), reporter)

    whole = GraphInstance(union.graph, run)
    if search.was_crowded:
        used = np.zeros(len(union.graph.cost), np.bool_)
        used[union.edges.select(search.packed(plane.trees, terminals)).members] = True
        whole.offer(steiner_tree_in(whole.graph, whole.presolved.project(used)))
    reporter.note(whole.primal_bound, 0.0, partial(report, whole.incumbent))
    if is_complete:
        reporter.follow(whole, report)
        if by_hypergraph and not whole.finished:
            _concatenate(whole, union, plane)
        else:
            _solve_union(whole, union, plane.pruning)
    if (is_complete and whole.solved) or whole.primal_bound <= best.length:
        return report(whole.incumbent, reporter)
    return best.result()


def solve_given_trees(problem: FstProblem, run: Run, reporter: Reporter) -> Result:
    plane = Plane.given(problem)
    if not run.options.pruning:
        plane = replace(plane, pruning=Pruning.unknown(len(plane.pruning.never)))
    reporter.set_units(scale=plane.frame.scale)
    terminals = np.arange(plane.trees.hypergraph.node_count, dtype=np.int32)
    result_of = partial(network_result, problem.name, plane.frame, terminals)
    trees = plane.trees

    def report_trees(chosen: Mask, reporter: Reporter) -> Result:
        return result_of(Network(trees.points, trees.select(chosen).edges), reporter)

    if schedule_of(run.options).hypergraph:
        return _span(trees.hypergraph, plane.pruning, run, reporter, report_trees)
    plane = plane.select(~plane.pruning.never)
    union = plane.union
    require_connected(union.graph)
    whole = GraphInstance(union.graph, run)
    reporter.follow(whole, lambda tree, reporter: result_of(_network(union, tree), reporter))
    _solve_union(whole, union, plane.pruning)
    return result_of(_network(union, whole.incumbent), reporter)


def solve_hypergraph(problem: FstProblem, run: Run, reporter: Reporter) -> Result:
    if not schedule_of(run.options).hypergraph:
        raise NotApplicableError(
            "a plain hypergraph has no graph, so only method msth can solve it"
        )
    report = partial(_hypertree_result, problem)
    return _span(problem.trees.hypergraph, problem.pruning, run, reporter, report)


def _hypertree_result(problem: FstProblem, tree: Mask, reporter: Reporter) -> Result:
    chosen = problem.trees.hypergraph.select(tree)
    sets = Family(chosen.first, chosen.members + 1)
    stars = sets.stars
    stars = stars[stars[:, 0] != stars[:, 1]]
    check_tree(stars, np.arange(1, chosen.node_count + 1, dtype=np.int32))
    edges = [(one, other) for one, other in stars.tolist()]
    result = reporter.result(problem.name, math.fsum(chosen.cost), edges)
    hyperedges = [tuple(nodes.tolist()) for nodes in np.split(sets.members, sets.first[1:])[:-1]]
    return replace(result, hyperedges=hyperedges)


def _span(
    hypergraph: Hypergraph,
    pruning: Pruning,
    run: Run,
    reporter: Reporter,
    report: Callable[[Mask, Reporter], Result],
) -> Result:
    instance = HypergraphInstance(hypergraph, pruning, run)
    reporter.follow(instance, report)
    solve(instance, schedule_of(run.options))
    if instance.incumbent is None:
        raise InfeasibleError("no choice of the hyperedges joins all terminals without a cycle")
    return report(instance.incumbent, reporter)


def _concatenate(whole: GraphInstance, union: Union, plane: Plane) -> None:
    if whole.graph.size != union.graph.size:
        raise SolverError("the union of the full Steiner trees has an edge of no length")
    whole.heuristics.start()
    hypergraph = Concatenation(whole, plane.trees.hypergraph, plane.pruning, union.edges)
    whole.record.take_in(hypergraph)
    solve(hypergraph, schedule_of(whole.run.options))
    whole.release_parts()


def _solve_union(whole: GraphInstance, union: Union, pruning: Pruning) -> None:
    needed = np.zeros(len(union.graph.cost), np.bool_)
    needed[union.edges.select(pruning.needed).members] = True
    whole.apply(no_changes(whole.graph, 0)._replace(contracted=whole.presolved.project(needed)))
    solve(whole, schedule_of(whole.run.options))


def _network(union: Union, tree: Mask) -> Network:
    return Network(union.points, union.graph.ends[tree])
