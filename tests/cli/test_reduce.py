import pytest

import spg
from spg import api
from tests.formats.samples import OPTIMUM, STP, save

pytestmark = pytest.mark.usefixtures("folder")


def test_lists_a_line_per_test_with_its_name_first(run):
    names = [line.split()[0] for line in run("reduce", "--list").out.splitlines()]
    assert names == [name for name, _ in api.list_reductions()]


def test_prints_a_table_and_the_fixed_cost(run):
    rows = [line.split() for line in run("reduce", "hub.stp").out.splitlines()]
    assert any(row[:1] == ["degree"] and len(row) == 4 for row in rows)
    assert rows[-1] == ["fixed", "cost:", str(OPTIMUM)]


@pytest.mark.parametrize("reductions", ["all", "degree", "none"])
def test_what_is_left_has_the_same_optimum(run, reductions):
    arguments = ["--reductions", reductions, "--output", "small.stp", "--json"]
    (record,) = run("reduce", "hub.stp", *arguments).records
    small = spg.read("small.stp")
    assert record["original"] == {"nodes": 5, "edges": 7, "terminals": 3}
    assert record["reduced"]["edges"] == len(small.edges)
    assert record["fixed_cost"] == small.fixed_cost
    assert run("solve", "small.stp", "--json").records[0]["cost"] == OPTIMUM


def test_works_in_a_pipe(run):
    reduced = run("reduce", "--output", "-", stdin=STP)
    assert "fixed cost" in reduced.err
    assert run("solve", "--json", stdin=reduced.out).records[0]["cost"] == OPTIMUM


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("bad.stp", 2, "line 11"),
        ("split.stp", 3, "split.stp: "),
        ("two.stp", 2, "--problem"),
        ("hub.stp --without guessing", 2, "guessing"),
        ("hub.stp --output hub.stp", 2, "it is an input"),
        ("hub.stp --output - --json", 2, "cannot both"),
    ],
)
def test_failures(run, folder, arguments, code, message):
    save(folder, STP * 2, "two.stp")
    finished = run("reduce", *arguments.split())
    assert (finished.code, finished.out) == (code, "")
    assert message in finished.err
