"""The file: what is refused, and what a failure leaves."""

import errno
import logging
import os
import signal
import subprocess
import sys
import time

import networkx as nx
import numpy as np
import pytest

import spg
from spg.checkpoints.file import read_checkpoint
from spg.runtime.state import fingerprint, from_bytes, to_bytes
from tests.samples import hypercube

EASY, HARD = hypercube(4, seed=0), hypercube(9, seed=0)


@pytest.fixture
def path(tmp_path):
    spg.solve(EASY, checkpoint=(path := tmp_path / "search"))
    return path


def assert_refused(path, cause, problem=EASY, **options):
    before = path.read_bytes()
    with pytest.raises(spg.InputError, match=cause):
        spg.solve(problem, checkpoint=path, **options)
    assert path.read_bytes() == before


def test_a_file_that_is_cut_off_anywhere_is_refused_and_kept(path):
    whole = path.read_bytes()
    for length in [*range(100), *range(100, len(whole), 97), len(whole) - 1]:
        path.write_bytes(whole[:length])
        assert_refused(path, "cut off" if length else "empty")


def test_a_file_with_any_bit_altered_or_added_is_refused_and_kept(path):
    whole = path.read_bytes()
    for place in [*range(100), *range(100, len(whole), 97), len(whole) - 1]:
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :])
        assert_refused(path, "altered")
    path.write_bytes(whole + b"\n")
    assert_refused(path, "altered")


def test_a_later_format_is_named(path):
    path.write_bytes(path.read_bytes().replace(b"checkpoint 1", b"checkpoint 2", 1))
    assert_refused(path, "format version 2, and this spg reads version 1")


@pytest.mark.parametrize(
    "other",
    [
        {"costs": EASY.costs + np.eye(1, len(EASY.costs))[0] * 1e-9},
        {"terminals": EASY.terminals[1:]},
        {"edges": EASY.edges[::-1]},
        {"fixed_cost": 1},
        {"prizes": {1: 5}},
        {"roots": [0], "directed": True},
    ],
    ids=lambda other: next(iter(other)),
)
def test_another_graph_is_refused(path, other):
    given = {"edges": EASY.edges, "costs": EASY.costs, "terminals": EASY.terminals} | other
    assert_refused(path, "another problem, which was called 'graph'", spg.GraphProblem(**given))


def test_other_leaves_points_and_metrics_are_other_problems(path):
    assert_refused(path, "another problem", leaves=[3])
    points = np.random.default_rng(0).random((5, 2))
    assert_refused(path, "another problem", spg.PointSet(points))
    path.unlink()
    spg.solve(spg.PointSet(points), checkpoint=path)
    assert_refused(path, "another problem", spg.PointSet(points, "rectilinear"))


def test_another_algorithm_is_refused_but_not_another_name_or_limit(path):
    assert_refused(path, "method='auto', not 'directed-cut'", method="directed-cut")
    renamed = spg.GraphProblem(EASY.edges, EASY.costs, EASY.terminals, name="moved")
    result = spg.solve(renamed, checkpoint=path, time_limit=0, threads=1, seed=5)
    assert (result.name, result.status) == ("moved", "optimal")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"checkpoint": "missing/search"}, "cannot write the checkpoint .*No such file"),
        ({"checkpoint": "."}, "no regular file"),
        ({"checkpoint": "a\0b"}, "cannot write the checkpoint"),
        ({"checkpoint": ""}, "must be the path of a file"),
        ({"checkpoint": 3}, "must be the path of a file"),
        ({"checkpoint": "search", "checkpoint_every": -1}, "at least 0"),
        ({"checkpoint": "search", "checkpoint_every": float("nan")}, "at least 0"),
        (
            {"checkpoint": "search", "certificate": "proof"},
            "certificate cannot be made with a check",
        ),
        ({"scheduler": "tcp://127.0.0.1:1", "certificate": "proof"}, "made with a scheduler"),
    ],
)
def test_bad_options_leave_no_file(options, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(spg.InputError, match=cause):
        spg.solve(EASY, **options)
    assert not list(tmp_path.iterdir())


def test_a_full_disk_loses_neither_the_last_checkpoint_nor_the_search(
    tmp_path, monkeypatch, caplog
):
    path, sync, failures = tmp_path / "search", os.fsync, []
    spg.solve(HARD, checkpoint=path, time_limit=0)
    before = path.read_bytes()

    def sync_unless_full(file):
        if len(failures) < 3:
            failures.append(path.read_bytes())
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        sync(file)

    monkeypatch.setattr(os, "fsync", sync_unless_full)
    with caplog.at_level(logging.WARNING):
        result = spg.solve(
            HARD, checkpoint=path, checkpoint_every=0, progress=lambda _: len(failures) == 3
        )
    assert failures == [before] * 3
    full, free = caplog.messages
    assert "No space left on device" in full
    assert "is being written again" in free
    assert list(tmp_path.iterdir()) == [path]
    assert read_checkpoint(path)["lower_bound"] == result.lower_bound


SCRIPT = """
import sys, spg
from tests.samples import hypercube
def tell(now):
    if now.search_nodes:
        print("searching", flush=True)
path, interval = sys.argv[1], float(sys.argv[2])
spg.solve(hypercube(9, seed=0), checkpoint=path, checkpoint_every=interval, progress=tell)
print("went on")
"""


@pytest.mark.parametrize(("number", "interval"), [(signal.SIGTERM, 1000), (signal.SIGKILL, 0)])
def test_a_script_that_is_killed_leaves_its_search(number, interval, tmp_path, pytestconfig):
    command = [sys.executable, "-c", SCRIPT, path := tmp_path / "search", str(interval)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=pytestconfig.rootpath) as script:
        script.stdout.readline()
        while not interval and not read_checkpoint(path)["stats"]["search_nodes"]:
            time.sleep(0.1)
        script.send_signal(number)
        assert b"went on" not in script.stdout.read()
    assert script.returncode == -number
    saved, result = read_checkpoint(path), spg.solve(HARD, checkpoint=path, time_limit=0)
    assert result.stats.search_nodes == saved["stats"]["search_nodes"] > 0
    assert result.lower_bound == saved["lower_bound"] > 0
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


def test_steiner_tree_takes_a_checkpoint(tmp_path):

    tree = spg.steiner_tree(nx.wheel_graph(7), [1, 3, 5], checkpoint=tmp_path / "search")
    assert read_checkpoint(tmp_path / "search")["lower_bound"] == len(tree.edges) == 3


def test_a_state_is_read_alike_whatever_the_byte_order():
    own, foreign = ({"array": np.arange(3, dtype=kind), "cost": np.inf} for kind in ("<i4", ">i4"))
    read = from_bytes(to_bytes(foreign))
    assert read["array"].dtype == np.int32
    assert fingerprint(read) == fingerprint(own) == fingerprint(foreign)


def test_a_state_holds_no_pickle():
    with pytest.raises(ValueError, match="pickle"):
        from_bytes(to_bytes({"code": np.array([print], object)}))
