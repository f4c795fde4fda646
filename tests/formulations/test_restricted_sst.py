import numpy as np

import spg
from spg.branch_cut.relaxation import Relaxation
from spg.core.stop import Stop
from spg.formulations.restricted_sst.formulation import RestrictedSst
from spg.graph.graph import busiest_terminal
from spg.lp.highs import HighsProgram
from tests.lp.dense import meets
from tests.oracle import assert_optimal, steiner_trees
from tests.samples import setting, small_graphs


def solutions_of(graph):
    for edges in steiner_trees(graph):
        artificial = ~np.isin(range(len(graph.is_terminal)), graph.ends[edges])
        artificial[busiest_terminal(graph)] = True
        yield np.concatenate((np.isin(range(len(graph.cost)), edges), artificial))


def test_rows_and_lagrangean_bounds_hold_for_every_tree():
    stronger_in = stronger_out = 0
    for graph in small_graphs(120, max_edges=10, costs="spread"):
        program = RestrictedSst(graph, None, setting())
        domain, solutions = program.domain, list(solutions_of(graph))
        relaxation = Relaxation(program, graph.cost.sum(), HighsProgram, Stop())
        while True:
            point = relaxation.solve(domain)
            if_used, if_unused = program.bounds_either_way(point, domain)
            for chosen in solutions:
                assert meets(point.rows, chosen)
                bounds = np.where(chosen, if_used, if_unused)[domain.undecided]
                assert bounds.max() <= program.costs @ chosen
            plain_used, plain_unused = point.bounds_either_way()
            stronger_in += (if_used > plain_used + 1)[domain.undecided].any()
            stronger_out += (if_unused > plain_unused + 1)[domain.undecided].any()
            if not relaxation.tighten(point, domain):
                break
    assert min(stronger_in, stronger_out) > 50


def test_fixes_and_restarts():
    random = np.random.default_rng(0)
    problem = spg.GraphProblem(
        random.integers(0, 40, (150, 2)), random.integers(1, 11, 150), range(8)
    )
    result = spg.solve(problem, method="restricted-sst", reductions="none")
    assert_optimal(problem, result, spg.solve(problem).cost)
    assert result.stats.method == "restricted-sst"
    assert result.stats.fixed > 0
    assert result.stats.restarts > 0
