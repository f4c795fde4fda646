import io
import math
import re
from dataclasses import replace

from spg.cli import progress
from spg.cli.progress import showing_progress
from spg.core.result import Progress, Size

STATE = Progress("search", Size(30, 70, 1), cost=200, lower_bound=150, search_nodes=4, seconds=2.0)


class Terminal(io.StringIO):
    def isatty(self):
        return True


def show_all(states, name="hub", quiet=False, verbose=False):
    with showing_progress(name, quiet=quiet, verbose=verbose) as show:
        for state in states:
            show(state)


def test_a_plain_line(capsys):
    show_all([STATE])
    assert capsys.readouterr() == (
        "",
        "hub: 2.0 s, search (4 search nodes); 30 nodes, 70 edges, 1 terminal; "
        "cost 200, lower bound 150, gap 25.00%\n",
    )


def test_plain_lines_are_few(capsys):
    history = [(0.5, 203), (1.0, 202), (1.5, 201), (2.5, 201), (9.0, 201), (40.0, 201)]
    show_all(replace(STATE, seconds=seconds, cost=cost) for seconds, cost in history)
    assert re.findall(r"hub: (\S+) s", capsys.readouterr().err) == ["1.0", "2.5", "40.0"]


def test_verbose_shows_every_change_and_quiet_none(capsys):
    states = [replace(STATE, cost=math.inf), replace(STATE, lower_bound=199.999)]
    show_all(states, quiet=True)
    show_all(states, verbose=True)
    first, second = capsys.readouterr().err.splitlines()
    assert first.endswith("no tree yet, lower bound 150")
    assert second.endswith("lower bound 199.999, gap <0.01%")


def test_the_live_display_takes_a_name_as_text(monkeypatch):
    terminal = Terminal()
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "100")
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setattr("sys.stderr", terminal)
    monkeypatch.setattr(progress, "LIVE_DELAY_SECONDS", 0)
    show_all([replace(STATE, seconds=75.0)], name="[/red]\x1b]0;")
    screen = re.sub(r"\x1b\[[\d;?]*[a-zA-Z]", "", terminal.getvalue())
    assert r"[/red]\x1b]0;  search (4 search nodes)  1 min 15 s" in screen
    assert "cost 200, lower bound 150, gap 25.00%" in screen
