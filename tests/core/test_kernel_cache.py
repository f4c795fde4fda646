"""The disk cache, in real processes, on a copy of spg.core with one small kernel."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import spg

STEP = """
from spg.core.kernel import subkernel

@subkernel
def step(number):
    return number + 1
"""
PROBE = """
from spg.core.kernel import kernel
from spg.step import step

@kernel
def probe(number):
    return 2 * step(number)
"""
SCRIPT = """
import logging, sys
logging.basicConfig(level="INFO", stream=sys.stdout, format="%(levelname)s")
from spg.probe import probe
print(probe(20))
"""
COMPILED, LOADED = ["INFO", "42"], ["42"]  # The notice of compiling is all that is logged.


@pytest.fixture
def install(tmp_path):
    package, unwanted = tmp_path / "spg", shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(spg.__file__).parent / "core", package / "core", ignore=unwanted)
    for name, text in {"__init__": "", "step": STEP, "probe": PROBE}.items():
        (package / f"{name}.py").write_text(text)
    return tmp_path


def start(install):
    home = str(install / "home")
    environment = os.environ | {"HOME": home, "XDG_CACHE_HOME": home, "NUMBA_CACHE_DIR": ""}
    command = [sys.executable, "-c", SCRIPT]
    return subprocess.Popen(
        command, cwd=install, env=environment, stdout=subprocess.PIPE, text=True
    )


def output(process):
    return process.communicate()[0].split()


def test_two_first_runs_at_once_leave_a_good_cache(install):
    together = [start(install), start(install)]
    assert [output(process)[-1] for process in together] == ["42", "42"]
    assert output(start(install)) == LOADED


def test_a_truncated_or_outdated_entry_is_compiled_anew(install):
    assert output(start(install)) == COMPILED
    (entry,) = install.rglob("*.nbc")
    entry.write_bytes(entry.read_bytes()[:500])
    assert output(start(install)) == COMPILED
    (install / "spg/step.py").write_text(STEP.replace("+ 1", "+ 10"))
    assert output(start(install)) == ["INFO", "60"]


def test_a_read_only_install_caches_at_home_or_not_at_all(install):
    # A file in a folder's place keeps even root from writing there.
    (install / "spg/__pycache__").touch()
    (install / "home").touch()
    assert output(start(install))[-1] == "42"
    (install / "home").unlink()
    assert output(start(install)) == COMPILED
    assert output(start(install)) == LOADED
