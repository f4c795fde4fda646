"""Each engine on arcs, on problems too large for brute force, with no heuristic to hide a fault."""

import random
from functools import cache

import pytest

import spg
from reductions.reduction import Tier
from spg.core.options import Options
from spg.engines.branch_and_cut import DirectedCut
from spg.engines.dreyfus_wagner import DreyfusWagner
from spg.engines.flow_branching import FlowBranching
from spg.routes import related
from spg.routes.reporter import Reporter
from spg.routes.solving import solve_any
from spg.runtime.clock import Clock
from spg.runtime.run import Run
from spg.solver.loop import Schedule, Stage
from spg.solver.schedule import SCHEDULES
from spg.solver.turns import Turn
from tests.related.oracle import Model

KINDS = ("prizes", "scores", "arcs", "groups")


def covering_problem(seed):
    """Each hub reaches a few of the wanted nodes. That leaves the relaxations a gap."""
    draw, kind = random.Random(seed), KINDS[seed % len(KINDS)]
    wanted, hubs = range(1, 10), range(10, 28)
    edges = [(0, hub) for hub in hubs]
    edges += [(hub, node) for hub in hubs for node in draw.sample(wanted, 3)]
    edges += [(draw.choice(hubs), node) for node in wanted]
    given = {"edges": edges, "costs": [draw.randint(9, 11) for _ in edges], "terminals": []}
    if kind == "prizes":
        return given | {"prizes": {node: draw.randint(12, 30) for node in (0, *wanted)}}
    if kind == "scores":
        scores = {node: draw.randint(4, 12) for node in (0, *wanted)}
        scores |= {hub: -draw.randint(9, 11) for hub in hubs}
        return given | {"costs": [0] * len(edges), "scores": scores}
    if kind == "arcs":
        return given | {"terminals": wanted, "roots": [0], "directed": True}
    groups = [[node, draw.choice(wanted)] for node in wanted]
    return given | {"groups": groups, "node_costs": {hub: draw.randint(0, 3) for hub in hubs}}


@cache
def solved(seed):
    given = covering_problem(seed)
    return spg.GraphProblem(**given), Model(given).by_integer_program()


def alone(engine, tier=None):
    stages = (Stage(tier, (Turn(engine),)),)
    return Schedule(graph=stages, prizes=(Stage(None),), related=(Stage(None),), digraph=stages)


WAYS = {
    "dreyfus-wagner": alone(DreyfusWagner),
    "flow-branching": alone(FlowBranching),
    "directed-cut": alone(DirectedCut),
    "flow-bound": alone(DirectedCut, Tier.DEEPEST),
    "auto": SCHEDULES["auto"],
}


@pytest.mark.parametrize("way", WAYS)
def test_the_optimum_is_an_integer_programs(way, monkeypatch):
    monkeypatch.setattr(related, "schedule_of", lambda _: WAYS[way])
    most_nodes = 0
    for seed in range(12):
        problem, best = solved(seed)
        run = Run(Options(heuristics="none", threads=1), Clock())
        result = solve_any(problem, run, Reporter(run))
        assert (result.status, result.cost) == ("optimal", best), seed
        assert all(bound <= best for _, _, bound, _ in result.rounds), seed
        most_nodes = max(most_nodes, result.stats.search_nodes)
    assert most_nodes > 2 or way in ("dreyfus-wagner", "auto")


def test_a_stopped_run_has_a_tree_and_a_valid_bound():
    for seed in range(8):
        problem, best = solved(seed)
        result = spg.solve(problem, time_limit=0)
        assert result.lower_bound <= best <= result.cost
        assert result.edges
        if result.score is not None:
            assert result.score <= problem.variant.greatest_score - best <= result.score_bound


def test_the_tree_does_not_depend_on_the_threads():
    for seed in range(8):
        one, two = (spg.solve(solved(seed)[0], threads=threads) for threads in (1, 2))
        assert one.edges == two.edges
