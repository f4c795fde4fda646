import io
import json
import random
from typing import NamedTuple

import pytest

from spg.cli import main
from tests.formats.samples import STP, edited, save

DIMENSION = 9


class Finished(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def run(capsys, monkeypatch):
    """Runs `spg` in this process."""

    def run_spg(*arguments, stdin=""):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        with pytest.raises(SystemExit) as exit_request:
            main([str(argument) for argument in arguments])
        return Finished(exit_request.value.code, *capsys.readouterr())

    return run_spg


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with a good, a bad, an infeasible and a very hard problem."""
    monkeypatch.chdir(tmp_path)
    save(tmp_path, STP, "hub.stp")
    save(tmp_path, edited("E 2 3 7", "E 2 3 -7"), "bad.stp")
    save(tmp_path, edited("T 3", "T 6", edited("Nodes 5", "Nodes 6")), "split.stp")
    save(tmp_path, hypercube(), "hard.txt")
    return tmp_path


def hypercube():
    corners, draw = range(2**DIMENSION), random.Random(0).randint
    edges = [
        f"{corner + 1} {(corner | 1 << axis) + 1} {draw(100, 110)}"
        for corner in corners
        for axis in range(DIMENSION)
        if not corner >> axis & 1
    ]
    terminals = [str(corner + 1) for corner in corners if corner.bit_count() % 2]
    return "\n".join([f"{len(corners)} {len(edges)}", *edges, str(len(terminals)), *terminals])
