"""Extended tests (Duin, 2000; Polzin and Vahdati Daneshmand, 2002).

A tree does not end at a non-terminal, so one that holds an edge also holds one of the ways to go on
from it. If all those are ruled out, by special distances or reduced costs, the edge is deleted. If
all ways to branch at a node are ruled out, it is replaced by the pairs of its edges that are not.
"""

import numpy as np

from reductions.extension.criteria import Criteria, Duals
from reductions.extension.distances import new_distances
from reductions.extension.elimination import changes_of, examine
from reductions.extension.search import new_extension
from reductions.implications import (
    crossing_costs,
    implied_profits,
    with_cheaper_leaves,
)
from reductions.implied_profit import implied_profit
from reductions.reduction import Context, Reduction, Tier, both
from reductions.special_walks import TerminalWalks, net_terminal_walks, terminal_walks
from spg.bounds.dual_ascent import DualSolution, dual_ascent
from spg.bounds.reduced_costs import reduced_distances
from spg.core.arrays import Indices, Mask
from spg.graph.changes import Changes, no_changes
from spg.graph.costs import has_tied_paths, rounding_of
from spg.graph.graph import Graph
from spg.graph.profits import Profits, no_profits
from spg.graph.trees import root_tree, spanning_forest

_ROOTS = 2
_MANY_EDGES, _MANY_TERMINALS, _DENSE = 4000, 36, 0.25
_VERTICES, _EARLY_VERTICES = 12, 9  # at which a search gives up
_EDGES_PER_PAIR, _MAX_PAIRS = 3000, 4  # of pieces, so that two threads get equal shares


def _extend(graph: Graph, context: Context) -> Changes:
    def ascend(root: int) -> DualSolution:
        return dual_ascent(graph, graph.arc_cost, root, 0, context.stop.flag)

    by_flows = context.flow_dual()
    duals = [by_flows] if by_flows else context.map(ascend, context.pick_terminals(_ROOTS))
    context.learn_from(duals)
    if context.finished:
        return no_changes(graph, 0)
    return _search(graph, context, duals, _VERTICES)


def _extend_early(graph: Graph, context: Context) -> Changes:
    """The gap of dual ascent grows with the terminals, so where they are many it rules out little.

    Where they are few or dense, or paths tie, the dynamic programs are quicker than this.
    """
    nodes, edges, terminals = len(graph.is_terminal), len(graph.cost), len(graph.terminals)
    is_large = _MANY_EDGES <= edges <= 2 * nodes and _MANY_TERMINALS <= terminals <= _DENSE * nodes
    if is_large and not has_tied_paths(graph):
        return _search(graph, context, [], _EARLY_VERTICES)
    return no_changes(graph, 0)


def _search(
    graph: Graph, context: Context, duals: list[DualSolution], most_vertices: int
) -> Changes:
    rounding, is_implied = rounding_of(graph), implied_profit in context.reductions
    cheaper, is_leaf = graph, np.zeros_like(graph.is_terminal)
    if is_implied:
        cheaper, is_leaf = with_cheaper_leaves(graph, rounding)

    def plain() -> tuple[TerminalWalks, Duals, list[Indices]]:
        table = _tabulated(graph, duals, context.cutoff * (1 + rounding))
        return terminal_walks(cheaper), table, _pieces(graph)

    def net() -> tuple[Profits, TerminalWalks | None]:
        if not is_implied:
            return no_profits(graph, 0), None
        profits = implied_profits(cheaper, crossing_costs(cheaper, rounding))
        return profits, net_terminal_walks(cheaper, profits)

    (far, table, pieces), (profits, net_far) = both(context, plain, net)
    partners = np.zeros(len(graph.head), np.int32)

    def examine_piece(nodes: Indices) -> tuple[Mask, Mask, Mask]:
        distances = new_distances(cheaper, profits, far, net_far or far)
        extension = new_extension(
            Criteria(cheaper, distances, table, rounding, is_implied), is_leaf, most_vertices
        )
        examine(extension, nodes, partners, context.stop.flag)
        return extension.deleted, extension.contracted, extension.never_branches

    findings = zip(*context.map(examine_piece, pieces), strict=True)
    deleted, contracted, never_branches = (np.any(masks, axis=0) for masks in findings)
    return changes_of(cheaper, deleted, contracted, never_branches, partners)


def _tabulated(graph: Graph, duals: list[DualSolution], cutoff: float) -> Duals:
    if not duals:
        return Duals(np.zeros(0), *np.zeros((3, 0, 0)))
    gaps = np.array([cutoff - dual.bound for dual in duals])
    ways = np.array([reduced_distances(graph, dual.root, dual.reduced_costs) for dual in duals])
    too_much = 2 * max(gaps.max(), 0) + graph.cost[0]  # More would only blur the sums.
    reduced_costs = np.minimum([dual.reduced_costs for dual in duals], too_much)
    return Duals(gaps, reduced_costs, ways[:, 0].copy(), np.minimum(ways[:, 1], too_much))


def _pieces(graph: Graph) -> list[Indices]:
    """Along a spanning tree, so that the walks from a node are needed close together."""
    spanning = spanning_forest(graph, np.ones(len(graph.cost), np.bool_))
    order = root_tree(graph, spanning, int(graph.terminals[0])).order
    pairs = min(len(graph.cost) // _EDGES_PER_PAIR, _MAX_PAIRS)
    return np.array_split(order, max(2 * pairs, 1))


extended = Reduction(
    name="extended",
    summary="Deletes edges and replaces nodes from which no way of going on is optimal",
    tier=Tier.DEEP,
    find=_extend,
    early=_extend_early,
)
