import signal
import subprocess
import sys

import pytest

from spg.cli.report import search_text
from spg.core.result import Progress, Size

pytestmark = pytest.mark.usefixtures("folder")


def test_sigterm_saves_the_search_and_the_same_command_goes_on(run, folder, pytestconfig):
    arguments = ["solve", folder / "hard.txt", "--checkpoint", folder / "search", "--json"]
    command = [sys.executable, "-m", "spg.cli", *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, cwd=pytestconfig.rootpath, **pipes) as first:
        assert any("open nodes, about" in line for line in first.stderr)
        first.send_signal(signal.SIGTERM)
        out, _ = first.communicate()
    assert (first.returncode, '"interrupted"' in out) == (0, True)
    second = run(*arguments, "--time-limit", 0)
    assert "resuming from" in second.err
    assert f'"search_nodes": {second.records[0]["stats"]["search_nodes"]},' in out


def test_a_checkpoint_of_another_problem_is_bad_input_and_is_kept(run, folder):
    assert run("solve", "hub.stp", "--checkpoint", "search").code == 0
    before, refused = (
        (folder / "search").read_bytes(),
        run("solve", "hard.txt", "--checkpoint", "search"),
    )
    assert (refused.code, refused.out) == (2, "")
    assert "search is of another problem" in refused.err
    assert (folder / "search").read_bytes() == before


def test_each_of_several_problems_has_its_own(run, folder):
    files = "hub.stp", "hard.txt", "--time-limit", 0
    assert "needs {name}" in run("solve", *files, "--checkpoint", "search").err
    assert run("solve", *files, "--checkpoint", "{name}.ckpt").code == 0
    assert len(list(folder.glob("*.ckpt"))) == 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--checkpoint hub.stp", "it is an input of this run"),
        ("--checkpoint bad.stp", "another kind of file"),
        ("--checkpoint -", "needs a file"),
        ("--checkpoint a.json --output a.json", "name the same file"),
        ("--checkpoint hub.json --output {name}.json", "name the same file"),
        ("--certificate {name}.json --output hub.json", "name the same file"),
        ("--checkpoint-every 5", "needs --checkpoint"),
        ("--checkpoint search --cross-check", "several searches"),
        ("--checkpoint search --certificate proof", "a search of its own"),
        ("--scheduler tcp://127.0.0.1:1 --certificate proof", "a search of its own"),
    ],
)
def test_bad_usage_touches_no_file(run, folder, arguments, cause):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    refused = run("solve", "hub.stp", *arguments.split())
    assert (refused.code, cause in refused.err) == (2, True)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize(
    ("search", "text"),
    [
        ((0, None, None), ""),
        ((1, 0.0, 1), "1 worker"),
        ((40, 0.256, None), "40 open nodes, about 25% of the tree done"),
        ((2, 1.0, 0), "0 workers, 2 open nodes, about 99% of the tree done"),
    ],
)
def test_the_display_shows_workers_open_nodes_and_the_share_done(search, text):
    assert search_text(Progress("searching", Size(), 2, 1, 5, 1.0, *search)) == text
