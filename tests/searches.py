"""Problems that each kind of search must branch on, with an optimum from an independent oracle.

The heuristics are off where they can be, so a search that loses a node loses the best tree.
"""

import random
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
import pytest

import spg
from reductions.reduction import Tier
from spg.engines.branch_and_cut import DirectedCut, Msth, RestrictedSst
from spg.engines.flow_branching import FlowBranching
from spg.engines.full_components import FullComponents, Parameters
from spg.formulations.hypergraph.parameters import WARME
from spg.geometry.network import Network
from spg.solver.loop import Schedule, Stage
from spg.solver.schedule import SCHEDULES
from spg.solver.turns import Turn
from tests.oracle import optimum
from tests.related.test_engines import solved as related_problem
from tests.samples import COSTS, problem_of
from tests.solver.test_hypergraphs import sample as hypergraph_sample


@cache
def cover(seed):
    """Hubs that each reach a few terminals. Some kinds of cost differ only by a hair."""
    r = random.Random(seed)
    hubs, terminals = range(1, 10), [0, *range(10, 22)]
    edges = [(0, hub) for hub in hubs]
    edges += [(hub, terminal) for terminal in terminals[1:] for hub in r.sample(hubs, 2)]
    nearly_equal = [lambda r: 10**10 + r.randint(0, 2), lambda r: 0.1 + r.randint(0, 2) * 1e-8]
    draw = r.choice([COSTS["unit"], COSTS["close"], *nearly_equal])
    costs = [draw(r) for _ in edges]
    return spg.GraphProblem(edges, costs, terminals), optimum(edges, costs, terminals)


@cache
def chain_of_covers(seed):
    """Three blocks, of which two are alike."""
    parts = [cover(seed), cover(seed + 1), cover(seed)]
    edges, terminals = [], []
    for number, (part, _) in enumerate(parts):
        edges.append(part.edges + 21 * number)
        terminals.append(part.terminals + 21 * number)
    costs = np.concatenate([part.costs for part, _ in parts])
    problem = spg.GraphProblem(np.concatenate(edges), costs, np.concatenate(terminals))
    return problem, sum(best for _, best in parts)


@cache
def hypergraph(seed):
    sample, best = hypergraph_sample(seed)
    return problem_of(sample), best


@cache
def points(seed):
    """Every other set is from a lattice, and moved by a hair. Full Steiner trees are the oracle."""
    draw = np.random.default_rng(seed)
    places = draw.random((7, 2))
    if seed % 2:
        places = draw.permutation(list(np.ndindex(3, 3)))[:7] + 1e-8 * places
    return spg.PointSet(places), spg.solve(spg.PointSet(places), method="msth").cost


class Search(NamedTuple):
    sample: Callable
    schedule: Schedule
    options: dict


def _alone(*turns, tier=Tier.CHEAP, msth=None):
    stages, cases = (Stage(tier, turns),), (Stage(Tier.CHEAP),)
    hypergraph = (Stage(Tier.CHEAP, (Turn(Msth, msth),)),)
    return Schedule(stages, hypergraph, related=cases, prizes=cases, digraph=stages)


_FLOWS, _LP = Turn(FlowBranching), Turn(DirectedCut)
_RACE = Turn(FlowBranching, budget=lambda _: 1, share=lambda _: 2), _LP
_FEW = {"reductions": "degree"}
SEARCHES = {
    "flows": Search(cover, _alone(_FLOWS), _FEW),
    "flows after their test": Search(
        cover, _alone(_FLOWS, tier=Tier.DEEPEST), {"reductions": "degree,flow-bound,split"}
    ),
    "directed cut": Search(cover, _alone(_LP), _FEW),
    "directed cut without restarts": Search(cover, _alone(_LP), _FEW | {"restarts": False}),
    "restricted sst": Search(cover, _alone(Turn(RestrictedSst)), _FEW),
    "race": Search(cover, _alone(*_RACE), _FEW),
    "blocks": Search(chain_of_covers, _alone(_FLOWS), {"reductions": "degree,split"}),
    "full components": Search(
        cover,
        _alone(Turn(FullComponents, Parameters(False), budget=lambda _: 1e9), msth=WARME),
        _FEW,
    ),
    "hypergraph": Search(hypergraph, _alone(), {"restarts": False}),
    "hypergraph with restarts": Search(hypergraph, _alone(), {}),
    "related by flows": Search(related_problem, _alone(_FLOWS), _FEW),
    "related by the lp": Search(related_problem, _alone(_LP), _FEW),
    "smith": Search(points, SCHEDULES["smith-original"], {}),
}


@pytest.fixture(params=SEARCHES)
def search(request, monkeypatch):
    """`auto` follows its schedule. Smith's rounds are short, and start from a bad tree."""

    def path(terminals, *_):
        numbers = np.arange(len(terminals.points), dtype=np.int32)
        return Network(terminals.points, np.column_stack((numbers[:-1], numbers[1:])))

    chosen = SEARCHES[request.param]
    monkeypatch.setitem(SCHEDULES, "auto", chosen.schedule)
    monkeypatch.setattr("spg.solver.decomposition._HYPEREDGES_WORTH_AN_LP", 16)
    for name in ("good_network", "quick_network"):
        monkeypatch.setattr(f"spg.routes.space.{name}", path)
    for name, value in {"_LANES": 2, "_FIRST_BUDGET": 2, "_MOST_BUDGET": 3}.items():
        monkeypatch.setattr(f"spg.geometry.smith.search.{name}", value)
    return chosen._replace(options={"heuristics": "none", "threads": 1} | chosen.options)


def assert_proven(result, best):
    is_exact = float(best).is_integer()
    assert (result.status, result.cost) == (
        "optimal",
        best if is_exact else pytest.approx(best, rel=1e-9),
    )
