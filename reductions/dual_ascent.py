"""Elimination by reduced costs (Duin, 1993).

Dual ascent bounds the cost of any tree that uses an arc. An edge is deleted when, from some root,
both its arcs cost too much. A node goes with its edges.
"""

import numpy as np

from reductions.reduction import Context, Reduction, Tier
from spg.bounds.dual_ascent import DualSolution
from spg.bounds.dual_ascent import dual_ascent as ascend
from spg.bounds.reduced_costs import arc_bounds, by_edge
from spg.core.arrays import Floats
from spg.graph.changes import Changes, no_changes
from spg.graph.graph import Graph

_ROOTS = 2


def _costly_edges(graph: Graph, context: Context) -> Changes:
    def bound_edges(root: int) -> tuple[DualSolution, Floats]:
        dual = ascend(graph, graph.arc_cost, root, 0, context.stop.flag)
        return dual, by_edge(graph, arc_bounds(graph, root, dual.bound, dual.reduced_costs))

    duals, bounds = zip(*context.map(bound_edges, context.pick_terminals(_ROOTS)), strict=True)
    context.learn_from(list(duals))
    return no_changes(graph, 0)._replace(deleted=np.maximum.reduce(bounds) > context.cutoff)


dual_ascent = Reduction(
    name="dual-ascent",
    summary="Deletes what the reduced costs of dual ascent rule out of a better tree",
    tier=Tier.COSTLY,
    find=_costly_edges,
)
