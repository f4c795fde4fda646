"""Points and FST files on the command line: the metric, pictures, `spg fst` and `spg bounds`."""

import re

import pytest

import spg
from spg import api
from tests.formats.samples import (
    FST,
    HYPERGRAPH,
    OPTIMUM,
    PINS,
    PINS_OPTIMUM,
    POINT_FILES,
    save,
    with_section,
)

RECTILINEAR = ("--metric", "rectilinear")


@pytest.fixture(autouse=True)
def _files(folder):
    save(folder, POINT_FILES["csv"], "pins.csv")
    save(folder, "2\n" + f"4\n{POINT_FILES['plain']}" * 2, "two.txt")
    save(folder, FST, "pins.fst")
    save(folder, HYPERGRAPH, "plain.fst")
    places = (f"DD {node} {node % 3} {node // 3}" for node in range(1, 6))
    save(folder, with_section("Coordinates", *places), "placed.stp")


@pytest.mark.parametrize(
    ("arguments", "line"),
    [
        ("pins.csv", r"pins: optimal, cost 8\.96410\d+, euclidean, 4 points, 1 Steiner point"),
        ("pins.csv --metric rectilinear", r"cost 9\.5, rectilinear, 4 points, 1 Steiner point"),
        ("pins.fst", r"cost 9\.5, rectilinear, 4 points, 1 Steiner point"),
        ("plain.fst", "plain: optimal, cost 9, 2 hyperedges"),
        ("hub.stp --metric rectilinear", "hub: optimal, cost 11, 3 edges"),
    ],
)
def test_the_result_line(run, arguments, line):
    assert re.search(line, run("solve", *arguments.split()).out)


def test_a_method_that_does_not_apply_names_the_problem(run):
    finished = run("solve", "plain.fst", "--method", "directed-cut")
    assert finished.code == 2
    assert "error: plain: " in finished.err


def test_json_has_the_metric_and_the_points(run):
    (record,) = run("solve", "pins.csv", *RECTILINEAR, "--json").records
    assert (record["metric"], record["points"]) == ("rectilinear", [*PINS, [2, 0]])


@pytest.mark.parametrize("command", ["solve", "reduce", "fst", "bounds"])
def test_an_fst_file_keeps_its_metric(run, command):
    finished = run(command, "pins.fst", "--metric", "euclidean")
    assert finished.code == 2
    assert "the metric cannot be euclidean" in finished.err


@pytest.mark.parametrize("metric", ["euclidean", "rectilinear"])
@pytest.mark.parametrize(
    "command",
    [
        "fst -o out.fst",
        "fst -o out.fst --no-prune",
        "fst -o out.stp",
        "reduce -o out.stp",
        "solve -o out.stp",
    ],
)
def test_what_is_written_has_the_same_optimum(run, folder, command, metric):
    written = run(*command.split(), "pins.csv", "--metric", metric)
    assert (written.code, metric in written.out) == (0, True)
    (record,) = run("solve", *folder.glob("out.*"), "--json").records
    assert record["cost"] == pytest.approx(spg.solve(spg.read("pins.csv", metric=metric)).cost)


def test_fsts_on_stdout_can_be_piped(run):
    text = run("fst", "pins.csv", *RECTILINEAR, "--output", "-").out
    assert text.splitlines()[4] == "11.5 .B8x4", "the minimum spanning tree"
    assert run("solve", "--json", stdin=text).records[0]["cost"] == PINS_OPTIMUM


def test_fst_writes_a_file_per_problem(run, folder):
    assert run("fst", "two.txt", "--output", "{name}.fst").code == 0
    assert sorted(path.name for path in folder.glob("two-*")) == ["two-00.fst", "two-01.fst"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("fst hub.stp", "hub is a graph"),
        ("fst pins.csv --output trees.txt", "must end in .fst or .stp"),
        ("fst pins.fst --output pins.fst", "it is an input"),
        ("fst two.txt --output trees.fst", "--output needs {name}"),
        ("solve pins.csv --plot tree.gif", "must end in one of .png, .svg, .pdf"),
        ("solve pins.csv --plot nowhere/tree.png", "there is no folder nowhere"),
        ("solve two.txt --plot tree.png", "--plot needs {name}"),
        ("solve plain.fst --plot tree.png", "a plain hypergraph has no coordinates"),
        ("solve pins.csv --plot t.png -o t.png --output-format csv", "name the same file"),
        ("solve pins.csv --without-rows cliq", "did you mean 'clique'"),
    ],
)
def test_a_mistake_is_found_before_the_work(run, monkeypatch, arguments, message):
    for work in ("solve_problem", "full_trees"):
        monkeypatch.setattr(api, work, lambda *_, **__: pytest.fail("worked"))
    finished = run(*arguments.split())
    assert finished.code == 2
    assert message in finished.err


def test_a_picture_per_problem(run, folder):
    assert run("solve", "two.txt", "placed.stp", "pins.fst", "--plot", "{name}.SVG").code == 0
    pictures = {path.stem for path in folder.glob("*.SVG") if "<svg" in path.read_text()}
    assert pictures == {"two-00", "two-01", "placed", "pins"}


def test_bounds_of_points(run):
    (record,) = run("bounds", "pins.csv", *RECTILINEAR, "--json").records
    assert record["metric"] == "rectilinear"
    for name in ("directed-cut", "msth-subtour", "msth-directed", "msth-cut"):
        assert record["bounds"][name] == pytest.approx(PINS_OPTIMUM)


def test_bounds_of_a_graph(run):
    assert re.search(rf"^directed-cut +{OPTIMUM}$", run("bounds", "hub.stp").out, re.MULTILINE)


@pytest.mark.parametrize(("name", "code"), [("bad.stp", 2), ("split.stp", 3)])
def test_bounds_have_the_exit_codes_of_a_solve(run, name, code):
    assert run("bounds", name).code == code
