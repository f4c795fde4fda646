import pytest
from click.testing import CliRunner

import spg
from spg.cli.generate import generate


def run(command, *more):
    return CliRunner().invoke(generate, [*command.split(), *map(str, more)])


@pytest.mark.parametrize("kind", ["random", "grid", "hypercube --max-cost 9", "points"])
def test_the_seed_alone_decides_and_the_remark_repeats_it(kind, tmp_path):
    path = tmp_path / "made.stp"
    assert run(kind, "--seed", 3, "--output", path).exit_code == 0
    text = path.read_text()
    remark = text.split('Remark "spg generate ')[1].split('"')[0]
    assert run(remark).stdout == text
    assert run(kind, "--seed", 4).stdout.split("END")[1:] != text.split("END")[1:]


@pytest.mark.parametrize("metric", ["euclidean", "rectilinear"])
@pytest.mark.parametrize("dimensions", [1, 2, 5])
def test_points_read_back_with_their_metric(metric, dimensions, tmp_path):
    path = tmp_path / "points.stp"
    run(f"points --count 40 --side 3 --dimensions {dimensions} --metric {metric} -o", path)
    problem = spg.read(path)
    assert (problem.metric, problem.points.shape) == (metric, (40, dimensions))
    assert set(problem.points.flat) == {0, 1, 2, 3}


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("random --nodes 1", "number of nodes must be from 2"),
        ("random --nodes 10 --edges 8", "from 9 to 45 to connect 10 nodes, not 8"),
        ("random --nodes 10 --edges 46", "from 9 to 45"),
        ("random --nodes 10 --terminals 11", "terminals must be from 1 to 10"),
        ("random --max-cost 0", "highest cost"),
        ("random --seed -1", "seed must not be negative"),
        ("grid --width 0", "width must be"),
        ("grid --width 100000", "height must be from 2 to 100 at a width of 100,000"),
        ("grid --width 5 --holes 5", "holes must be from 0 to 4"),
        ("hypercube --dimensions 64", "dimensions must be from 1 to 20"),
        ("points --count 0", "number of points"),
        ("points --side 0", "side must be"),
        ("torus", "No such command"),
    ],
)
def test_bad_sizes_are_refused(command, message, tmp_path):
    finished = run(command, "--output", tmp_path / "made.stp")
    assert finished.exit_code == 2
    assert message in finished.stderr
    assert not list(tmp_path.iterdir())
