"""Studies as real processes, and their rows."""

import csv
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import psutil

from tests.cli.conftest import hypercube
from tests.formats.samples import STP, edited

_PATIENCE_SECONDS = 900  # Enough to compile every kernel.


def make_set(folder, easy=2, hard=0):
    """`easy-K` has optimum 11 + K. The hard ones come first, and do not end by themselves."""
    folder.mkdir()
    for number in range(easy):
        (folder / f"easy-{number}.stp").write_text(edited("E 3 5 3", f"E 3 5 {3 + number}", STP))
    for number in range(hard):
        (folder / f"cube-{number}.txt").write_text(hypercube())
    return folder


def rows(folder):
    path = Path(folder, "runs.csv")
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def wait_for(condition):
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


@contextmanager
def started(module, *arguments):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def solvers_of(process):
    return psutil.Process(process.pid).children()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
