"""Elimination by reduced costs that come close to those of the directed cut's LP."""

from collections.abc import Callable
from functools import partial

import numpy as np

from reductions.reduction import Context, Reduction, Tier
from spg.bounds.dual_ascent import DualSolution
from spg.bounds.flow_bound import FlowBound, suits_flows
from spg.bounds.reduced_costs import arc_bounds, by_edge
from spg.core.arrays import Floats
from spg.graph.changes import Changes, no_changes
from spg.graph.graph import Graph

_ITERATIONS = 100
_PATIENCE = 4  # rounds, or a third of all
_GAIN = 0.1  # It ends when those have closed less of the gap, and less of a typical edge's cost,
_MUCH = 0.35  # or when so many of the edges are gone that the other tests should have a turn.
_SHARE_OF_DIVING = 0.3


def flow_arc_bounds(graph: Graph, context: Context) -> Floats:
    """What a tree with each arc must cost."""
    if not suits_flows(graph):
        return np.zeros(len(graph.head))
    flows = context.new_flows()
    context.raise_bound(flows.quota * float(graph.arc_cost.min()))
    bounds, work = _converge(flows, context)
    if not context.finished:
        context.keep_flows(flows)
    if (by_edge(graph, bounds) > context.cutoff).mean() < _MUCH:
        context.heuristics.dive(flows, _SHARE_OF_DIVING * work)
    return bounds


def _costly_edges(graph: Graph, context: Context) -> Changes:
    bounds = by_edge(graph, flow_arc_bounds(graph, context))
    return no_changes(graph, 0)._replace(deleted=bounds > context.cutoff)


def _converge(flows: FlowBound, context: Context) -> tuple[Floats, int]:
    """The bounds by arc, and the work that they took."""
    graph, work = flows.graph, 0
    bounds, gaps = np.zeros(len(graph.head)), [np.inf] * _PATIENCE

    def advance() -> None:
        if not context.finished:
            flows.advance(_ITERATIONS)

    advance()
    while not context.finished:
        dual = flows.dual()
        work += _ITERATIONS * flows.work
        seek_tree = partial(_seek_tree, context, dual, flows.arc_values, _ITERATIONS * flows.work)
        np.maximum(bounds, arc_bounds(graph, dual.root, dual.bound, dual.reduced_costs), out=bounds)
        # Presolve forgets single arcs, and potentials that overcharged them would then be spoilt.
        flows.forbid(by_edge(graph, bounds)[graph.edge] > context.cutoff)
        gaps.append(min(gaps[-1], context.cutoff - dual.bound))
        left = flows.edge_count / len(graph.cost)
        earlier = gaps[-1 - max(int(_PATIENCE * left + 0.2), (len(gaps) - _PATIENCE) // 3)]
        if left < 1 - _MUCH or earlier - gaps[-1] <= _GAIN * min(earlier, flows.unit):
            seek_tree()
            break
        # Alone, the heuristics go first, as they may finish. Another thread ends them, then helps.
        tasks: list[Callable[[], None]] = [seek_tree, advance]
        context.run.map(lambda task: task(), tasks)
    return bounds, work


def _seek_tree(context: Context, dual: DualSolution, arc_values: Floats, work: int) -> None:
    context.learn_from([dual])
    context.heuristics.follow_arcs(arc_values)
    context.heuristics.advance(work)


flow_bound = Reduction(
    name="flow-bound",
    summary="Deletes what the reduced costs of a nearly solved flow relaxation rule out",
    tier=Tier.DEEPEST,
    find=_costly_edges,
)
