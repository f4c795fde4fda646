import json
import os
import signal
import subprocess
import sys

import pytest

from spg import api
from spg.cli import signals

pytestmark = pytest.mark.usefixtures("folder")

SIGNALS = [signal.SIGINT, signal.SIGTERM]


@pytest.fixture
def start(pytestconfig):
    """Starts `spg` as a process of its own."""

    def start_spg(*arguments, stdout=subprocess.PIPE):
        command = [sys.executable, "-m", "spg.cli", *map(str, arguments)]
        return subprocess.Popen(
            command, stdout=stdout, stderr=subprocess.PIPE, text=True, cwd=pytestconfig.rootpath
        )

    return start_spg


def signal_before_the_solve(monkeypatch, number):
    monkeypatch.setattr(api, "check_options", lambda _: signal.raise_signal(number))


@pytest.mark.parametrize("number", SIGNALS)
def test_an_early_signal_still_gives_a_tree_and_skips_the_rest(run, folder, monkeypatch, number):
    handler = signal.getsignal(number)
    signal_before_the_solve(monkeypatch, number)
    finished = run("solve", "hard.txt", "hub.stp", "--json", "--output", "{name}.pace")
    (record,) = finished.records
    assert (finished.code, record["status"]) == (0, "interrupted")
    assert record["lower_bound"] < record["cost"]
    assert (folder / "hard.pace").read_text().startswith(f"VALUE {record['cost']}\n")
    assert signal.getsignal(number) == handler


def test_a_signal_ends_the_wait_for_a_pipe(run, monkeypatch):
    signal_before_the_solve(monkeypatch, signal.SIGTERM)
    assert run("solve", "-") == (130, "", "spg: interrupted\n")


def test_a_second_signal_kills_unless_it_is_an_echo(monkeypatch):
    send, killed_by = signal.raise_signal, []
    monkeypatch.setattr(signals, "monotonic", iter([0.0, 0.01, 5.0]).__next__)
    monkeypatch.setattr(signal, "raise_signal", killed_by.append)
    with signals.Interruption().held_back():
        send(signal.SIGINT)
        send(signal.SIGINT)
        assert killed_by == []
        send(signal.SIGINT)
        assert (killed_by, signal.getsignal(signal.SIGINT)) == ([signal.SIGINT], signal.SIG_DFL)


def test_sigterm_in_the_middle_of_a_run(start, folder):
    with start("solve", folder / "hard.txt", "--json", "--verbose", "--time-limit", 60) as process:
        next(line for line in process.stderr if "gap" in line)
        process.terminate()
        out, _ = process.communicate()
    assert (process.returncode, json.loads(out)["status"]) == (0, "interrupted")


def test_a_closed_pipe_is_quiet(start):
    reader, writer = os.pipe()
    os.close(reader)
    with start("reduce", "--list", stdout=writer) as process:
        os.close(writer)
        assert process.stderr.read() == ""
    assert process.returncode == 141
