import pytest

from spg import api
from spg.cli import destination
from tests.formats.samples import STP, edited, save

pytestmark = pytest.mark.usefixtures("folder")


@pytest.mark.parametrize(
    ("arguments", "beginning"),
    [
        ("tree.json", '{"name": "hub"'),
        ("tree.pace", "VALUE 11\n"),
        ("tree.dimacs", "SECTION Comment\n"),
        ("tree.stp", "33D32945"),
        ("tree.CSV", "from,to,cost\n"),
        ("tree.json --output-format pace", "VALUE 11\n"),
    ],
)
def test_the_format_follows_the_extension_unless_given(run, folder, arguments, beginning):
    assert run("solve", "hub.stp", "--output", *arguments.split()).out.startswith("hub: optimal")
    assert (folder / arguments.split()[0]).read_text().startswith(beginning)


@pytest.mark.parametrize("output", [[], ["--output", "-"]])
def test_a_tree_on_stdout_is_alone_there(run, output):
    lines = run("solve", "hub.stp", "--output-format", "pace", *output).out.splitlines()
    assert (lines[0], len(lines)) == ("VALUE 11", 4)


def test_json_to_stdout_is_printed_once(run):
    assert len(run("solve", "hub.stp", "--json", "--output", "-").records) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("hub.stp --output tree.txt", "add --output-format"),
        ("hub.stp --output nowhere/tree.csv", "there is no folder nowhere"),
        ("hub.stp --output . --output-format csv", "it names a folder"),
        ("hub.stp --output {name}.stp", "it is an input"),
        (f"hub.stp --output {'x' * 300}.csv", "cannot write"),
        ("hub.stp --json --output-format pace", "cannot both write to stdout"),
        ("hub.stp hard.txt --output tree.csv", "needs {name}"),
        ("two.stp --output tree.csv", "needs {name}"),
    ],
)
def test_a_bad_output_is_found_before_the_solve(run, folder, monkeypatch, arguments, message):
    save(folder, STP * 2, "two.stp")
    monkeypatch.setattr(api, "solve_problem", lambda *_: pytest.fail("solved"))
    finished = run("solve", *arguments.split())
    assert finished.code == 2
    assert message in finished.err


def test_a_name_stays_in_its_folder(run, folder):
    save(folder, STP + edited("Hub", "../up"), "two.stp")
    (folder / "trees").mkdir()
    assert run("solve", "two.stp", "--output", "trees/{name}.csv").code == 0
    assert {path.name for path in (folder / "trees").iterdir()} == {"Hub.csv", "_._up.csv"}


def test_a_second_problem_of_the_same_name_overwrites_nothing(run, folder):
    save(folder, STP + edited("E 1 5 4", "E 1 5 1"), "two.stp")
    finished = run("solve", "two.stp", "--output", "{name}.pace")
    assert finished.code == 2
    assert "same name" in finished.err
    assert (folder / "Hub.pace").read_text().startswith("VALUE 11\n")


def test_an_infeasible_problem_writes_no_file(run, folder):
    assert run("solve", "split.stp", "--output", "tree.csv").code == 3
    assert not (folder / "tree.csv").exists()


def test_the_result_is_printed_when_the_disk_is_full(run, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(destination, "write_atomically", fail)
    finished = run("solve", "hub.stp", "--json", "--output", "tree.csv")
    assert (finished.code, finished.records[0]["cost"]) == (2, 11)
    assert "cannot write tree.csv: No space left" in finished.err
