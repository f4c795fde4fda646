"""Stored searches go on from their open nodes, and those still mean what they meant.

None of the files holds the optimal tree, so a node that is misread is likely to lose it.
"""

import random
import shutil
from pathlib import Path

import pytest

import spg
from spg import api
from spg.core.long_search import LongSearch
from spg.core.options import Options
from spg.engines.protocol import TreeSearch
from spg.runtime.clock import Clock
from tests.related.test_engines import covering_problem
from tests.samples import hypercube
from tests.searches import cover

FOLDER = Path(__file__).parent / "checkpoints-1"


def points(count, dimensions, seed):
    draw = random.Random(seed)
    return [[draw.randrange(100) for _ in range(dimensions)] for _ in range(count)]


SEARCHES = {
    "flow-branching": (hypercube(5, seed=1), {}, 2062),
    "directed-cut": (hypercube(5, seed=1), {"method": "directed-cut"}, 2062),
    "restricted-sst": (cover(2)[0], {"method": "restricted-sst"}, cover(2)[1]),
    "prizes": (spg.GraphProblem(**covering_problem(0)), {"method": "directed-cut"}, 109),
    "plane": (
        spg.PointSet(points(30, 2, 0), "rectilinear"),
        {"method": "msth", "pruning": False},
        373,
    ),
    "smith": (spg.PointSet(points(9, 3, 0)), {"method": "smith-original"}, 283.99925912090043),
}


def solve(name, checkpoint):
    problem, own, _ = SEARCHES[name]
    options = Options(reductions="degree", heuristics="none", threads=1, **own)
    return api.solve_problem(problem, options, Clock(), long_search=LongSearch(checkpoint))


@pytest.mark.parametrize("name", SEARCHES)
def test_a_stored_search_is_finished(name, tmp_path, monkeypatch):
    resumed, resume = [], TreeSearch.resumed.__func__
    monkeypatch.setattr(
        TreeSearch, "resumed", classmethod(lambda *given: resumed.append(1) or resume(*given))
    )
    result = solve(name, shutil.copy(FOLDER / f"{name}.ckpt", tmp_path))
    assert (result.status, result.cost) == ("optimal", pytest.approx(SEARCHES[name][2], rel=1e-9))
    assert resumed
