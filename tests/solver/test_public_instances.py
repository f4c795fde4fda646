import csv

import pytest

import spg
from tests.oracle import assert_optimal

WITH_LP_GAPS = ["SP/[ados]*", "GAPS/s1.*", "GAPS/csd0[345].*", "GAPS/smc*"]


@pytest.mark.parametrize(
    ("pattern", "reductions"),
    [(f"{name}/*", "all") for name in ["B", "C", "D", "ES50FST", "ES100FST", "P4Z"]]
    + [(pattern, "none") for pattern in ["B/*", *WITH_LP_GAPS]],
)
def test_proves_the_published_optimum(shared, pattern, reductions):
    data = shared / "data"
    with (data / "optima.csv").open() as table:
        optima = {data / row["file"]: row["upper"] for row in csv.DictReader(table)}
    paths = sorted(data.glob(f"graphs/{pattern}"))
    assert paths
    for path in paths:
        problem = spg.read(path)
        result = spg.solve(problem, method="directed-cut", reductions=reductions, time_limit=120)
        assert_optimal(problem, result, float(optima[path]))
