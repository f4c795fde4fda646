import re
from pathlib import Path

import pytest

import spg

FOLDER = Path(__file__).parents[1] / "instances"
OPTIMA = dict(
    re.findall(r"^\| `(.+?)` \|.*\| ([\d.]+) \|$", (FOLDER / "README.md").read_text(), re.M)
)


@pytest.mark.parametrize("reductions", ["all", "none"])
@pytest.mark.parametrize("name", sorted(path.name for path in FOLDER.glob("*.stp")))
def test_the_listed_optimum_is_proven(name, reductions):
    result = spg.solve(spg.read(FOLDER / name), reductions=reductions)
    assert result.status == "optimal"
    assert result.cost == pytest.approx(float(OPTIMA[name]), rel=1e-9)
