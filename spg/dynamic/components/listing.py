"""A graph's full components, as a hypergraph on its terminals."""

from typing import NamedTuple

import numpy as np

from spg.bounds.dual_ascent import dual_ascent
from spg.core.arrays import NONE, Floats
from spg.core.full_trees import Hypergraph
from spg.core.kernel import kernel
from spg.core.stop import Stop
from spg.dynamic.components.branches import Margins
from spg.dynamic.components.growth import Allowance, Growth, grow, new_growth
from spg.graph.family import Family, group
from spg.graph.graph import Graph, busiest_terminal
from spg.graph.paths import distances_from
from spg.graph.stack import contents, height, new_stack, pop, push

MAX_SETS = 2_000_000
MAX_BRANCHES = 30_000_000


class Components(NamedTuple):
    hypergraph: Hypergraph
    edges: Family  # by hyperedge: its edges in the graph


def full_components(graph: Graph, cutoff: float, work: int, stop: Stop) -> Components | None:
    """They hold an optimal tree, if that is within the cutoff. None if there are too many."""
    total = float(graph.cost.sum())
    exact = total < 2**51 and bool((graph.cost == np.floor(graph.cost)).all())
    rounding = 1e-12 * min(cutoff, total)
    margins = Margins(0.0, -0.5) if exact else Margins(rounding, rounding)
    root = busiest_terminal(graph)
    dual = dual_ascent(graph, graph.arc_cost, root, 0, stop.flag)
    from_root = distances_from(graph, dual.reduced_costs, np.array([root], np.int32))
    allowance = Allowance(dual.reduced_costs, cutoff - dual.bound - from_root)

    least = len(graph.terminals) + 1
    set_room = least + min(MAX_SETS, work // 100, 2 ** min(least, 30))
    branch_room = least + min(MAX_BRANCHES, work // 10, 100 * set_room * len(graph.cost))
    growth = new_growth(graph, margins, allowance, set_room, branch_room)
    done = grow(growth, work, stop.flag)
    import os
    if os.environ.get("DBG"):
        print("   grow", graph.size, "done", done, "sets", growth.sets.count[0], "branches", growth.branches.count[0], "shelved", growth.shelves.size.sum(), "kept", growth.kept.size[0], "work %.1e" % (work - growth.work_left[0]), "gap %.4f" % (1 - dual.bound / cutoff), np.bincount(growth.sets.table["size"][:growth.sets.count[0]]).tolist()[1:])
    if not done:
        return None
    terminals, edges, costs = _trace(growth)
    members = np.searchsorted(graph.terminals, terminals.members).astype(np.int32)
    return Components(Hypergraph(len(graph.terminals), terminals.first, members, costs), edges)


@kernel
def _trace(growth: Growth) -> tuple[Family, Family, Floats]:
    """Each kept component's terminals, edges and cost."""
    graph, table, kept = growth.graph, growth.branches.table, contents(growth.kept)
    costs, pending = np.empty(len(kept)), new_stack(len(graph.terminals) + 1)
    steps, owners = new_stack(0), new_stack(0)
    for writing in (False, True):
        count = 0
        for index in range(len(kept)):
            costs[index] = growth.sets.table[kept[index]]["full"]
            push(pending, growth.sets.table[kept[index]]["branch"])
            while height(pending):
                branch = pop(pending)
                count += 1
                if writing:
                    push(steps, branch)
                    push(owners, index)
                for part in (table[branch]["left"], table[branch]["right"]):
                    if part != NONE:
                        push(pending, part)
        if not writing:
            steps, owners = new_stack(count), new_stack(count)
    nodes, edges = steps.items.copy(), steps.items.copy()
    at_terminal, along_edge = owners.items.copy(), owners.items.copy()
    for step in range(len(nodes)):
        branch = table[steps.items[step]]
        nodes[step] = branch["node"]
        if not graph.is_terminal[branch["node"]]:
            at_terminal[step] = NONE
        if branch["base"] == steps.items[step]:
            along_edge[step] = NONE
        else:
            edges[step] = graph.edge[branch["link"]]
    return group(at_terminal, nodes, len(kept)), group(along_edge, edges, len(kept)), costs
