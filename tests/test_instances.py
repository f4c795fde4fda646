import re
from pathlib import Path

import pytest
from click.testing import CliRunner

import spg
from spg.cli.generate import generate

FOLDER = Path(__file__).parents[1] / "instances"
ROW = re.compile(r"^\| `(.+?)` \| `(.+?)` \| ([\d.]+) \|$", re.M)
LISTED = {name: rest for name, *rest in ROW.findall((FOLDER / "README.md").read_text())}

each_file = pytest.mark.parametrize("name", sorted(path.name for path in FOLDER.glob("*.stp")))


def without_version(text):
    return re.sub(r"Creator .*", "", text)


@each_file
def test_the_listed_command_gives_the_file(name):
    made = CliRunner().invoke(generate, LISTED[name][0]).stdout
    assert without_version(made) == without_version((FOLDER / name).read_text())


@each_file
def test_the_listed_optimum_is_proven_in_two_ways(name):
    problem = spg.read(FOLDER / name)
    for options in {}, {"method": "directed-cut", "reductions": "none"}:
        result = spg.solve(problem, **options)
        assert result.status == "optimal"
        assert result.cost == pytest.approx(float(LISTED[name][1]), rel=1e-9)
