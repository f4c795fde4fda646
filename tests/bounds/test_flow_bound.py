import numpy as np
import pytest

import spg
from spg import GraphProblem
from spg.bounds import flow_bound
from spg.bounds.flow_bound import FlowBound, blocks_of
from spg.bounds.reduced_costs import arc_bounds
from spg.branch_cut.relaxation import converged_bound
from spg.core.stop import Stop
from spg.formulations.directed_cut.formulation import DirectedCut
from spg.graph.trees import steiner_tree_on
from spg.lp.highs import HighsProgram
from tests.oracle import assert_optimal, optimum_of, steiner_trees
from tests.samples import arcs_of, graph_of, grid, hypercube, setting, small_graphs


def flows_of(graph, root):
    any_tree = steiner_tree_on(graph, np.ones(len(graph.is_terminal), bool))
    return FlowBound(graph, root, any_tree, Stop())


@pytest.mark.parametrize("steps", [1, 7, 200])
def test_every_arborescence_that_is_left_pays_the_bounds(steps, seeds):
    random = np.random.default_rng(steps)
    compared = 0
    for graph in small_graphs(len(seeds(200)), max_edges=9):
        root = int(random.choice(graph.terminals))
        flows, forbidden = flows_of(graph, root), random.random(len(graph.head)) < 0.1
        flows.forbid(forbidden)
        if not graph.is_terminal[node := random.integers(len(graph.is_terminal))]:
            flows = flows.requiring(node)
        flows.advance(steps)
        dual = flows.dual()
        if_used = arc_bounds(graph, root, dual.bound, dual.reduced_costs)
        assert (dual.reduced_costs >= 0).all()
        for edges in steiner_trees(graph):
            arcs = arcs_of(graph, edges, root)
            if node in graph.ends[edges] and not forbidden[arcs].any():
                compared += 1
                cost = graph.cost[edges].sum() * (1 + 1e-14)
                assert dual.bound + dual.reduced_costs[arcs].sum() <= cost
                assert if_used[arcs].max() <= cost
    assert compared > 50


def test_rounding_leaves_no_negative_reduced_cost():
    """One would send the next search for shortest paths round and round."""
    for seed in range(40):
        whole = grid(7, 12, seed)
        graph = graph_of(GraphProblem(whole.edges, np.sqrt(whole.costs) / 7, whole.terminals))
        flows = flows_of(graph, int(graph.terminals[0]))
        for _ in range(3):
            flows.advance(50)
            assert flows.dual().reduced_costs.min() >= 0


@pytest.mark.parametrize("nonsense", [np.nan, np.inf, -np.inf, 1e38])
def test_the_bound_holds_even_if_pdhg_diverges(nonsense):
    random = np.random.default_rng(0)
    for graph in small_graphs(30):
        flows = flows_of(graph, int(graph.terminals[0]))
        flows.advance(10)
        values = flows._flows.mean_potential
        values[random.random(values.shape) < 0.3] = nonsense
        dual = flows.dual()
        assert dual.bound <= optimum_of(graph) * (1 + 1e-14)
        assert dual.reduced_costs.min() >= 0


def test_expensive_terminal_edges_do_not_hide_the_rest():
    """As in wire routing, where a terminal stands for a group of nodes."""
    tight = 0
    for graph in small_graphs(60, costs="spread"):
        surcharges = 10**7 * graph.is_terminal[graph.ends].sum(axis=1)
        problem = GraphProblem(graph.ends, graph.cost + surcharges, graph.terminals)
        expensive = graph_of(problem)
        flows = flows_of(expensive, int(expensive.terminals[0]))
        for _ in range(3):
            flows.advance(100)
        gap = optimum_of(expensive) - flows.dual().bound
        assert gap >= 0
        tight += gap < 1
    assert tight > 40


def test_approaches_the_value_of_the_lp():
    graph = graph_of(hypercube(5, seed=0))
    flows = flows_of(graph, int(graph.terminals[0]))
    for _ in range(10):
        flows.advance(100)
    program = DirectedCut(graph, lambda _: None, setting("flow-balance"))
    exact = converged_bound(program, graph.cost.sum(), HighsProgram, Stop())
    assert 0.998 * exact <= flows.dual().bound <= exact + 1e-6


def test_a_copy_that_requires_a_node_leaves_the_original_alone():
    graph = graph_of(grid(8, 17, seed=0))  # The new flow needs a second block.
    flows, untouched = (flows_of(graph, int(graph.terminals[0])) for _ in range(2))
    twin = flows.requiring(int(np.argmin(graph.is_terminal)))
    twin.forbid(np.arange(len(graph.head)) % 9 == 0)
    for each in (twin, flows, untouched):
        each.advance(20)
    assert flows.dual().bound == untouched.dual().bound < twin.dual().bound


def test_flows_stay_near_their_targets_and_still_reach_the_lp():
    graph = graph_of(grid(30, 300, seed=0))
    flows = flows_of(graph, None)
    flows.advance(1500)
    program = DirectedCut(graph, lambda _: None, setting("flow-balance"))
    exact = converged_bound(program, graph.cost.sum(), HighsProgram, Stop())
    assert 0.9995 * exact <= flows.dual().bound <= exact + 1e-6
    assert len(flows._flows.cells) < 0.4 * flows._flows.cell.size
    assert flows._flows.counts[0]["slots"] < 0.3 * blocks_of(graph)


def test_potentials_that_find_no_room_are_made_up_for(monkeypatch):
    graph = graph_of(grid(12, 40, seed=0))
    roomy = flows_of(graph, int(graph.terminals[0]))
    monkeypatch.setattr(flow_bound, "_MOST_CELLS", 10)
    cramped = flows_of(graph, int(graph.terminals[0]))
    assert cramped._flows.potential.sum() < roomy._flows.potential.sum() / 2
    for flows in (roomy, cramped):
        flows.advance(1500)
    assert cramped.dual().bound == pytest.approx(roomy.dual().bound, rel=1e-3)


@pytest.mark.parametrize("most_slots", [0, 10, 100])
def test_flows_keep_to_their_room_and_still_give_a_bound(most_slots):
    graph = graph_of(grid(10, 40, seed=0))
    roomy, cramped = (flows_of(graph, int(graph.terminals[0])) for _ in range(2))
    cramped._network = cramped._network._replace(most_slots=most_slots)
    for flows in (roomy, cramped):
        flows.advance(500)
    assert cramped._flows.counts[0]["slots"] <= most_slots < roomy._flows.counts[0]["slots"]
    assert 0 < cramped.dual().bound <= spg.solve(grid(10, 40, seed=0), without="flow-bound").cost
    assert cramped.dual().reduced_costs.min() >= 0


def test_a_graph_whose_index_is_too_large_is_solved_without_flows(monkeypatch):
    problem = hypercube(5, seed=0)
    best = spg.solve(problem).cost
    monkeypatch.setattr(flow_bound, "_LARGEST_INDEX", 0)
    monkeypatch.setattr(FlowBound, "__init__", lambda *_: pytest.fail("flows were set up"))
    assert_optimal(problem, spg.solve(problem), best)
