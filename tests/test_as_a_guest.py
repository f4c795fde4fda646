"""The library inside programs that have threads, modules and Numba code of their own."""

import os
import subprocess
import sys
import threading

import numba
import pytest
from numba.core import event

import spg
from tests.samples import hypercube

SOLVE = """
import numpy as np
import spg
from tests.samples import hypercube
points = spg.PointSet(np.random.default_rng(0).random((60, 2)))
for problem in (hypercube(5), points):
    print(spg.solve(problem, threads=2).status)
"""
SOLVED = ["optimal", "optimal"]


@pytest.fixture
def output_of(tmp_path, pytestconfig):
    def run_program(text, name="program.py"):
        (tmp_path / name).write_text(text)
        environment = os.environ | {"PYTHONPATH": str(pytestconfig.rootpath)}
        finished = subprocess.run(
            [sys.executable, name], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert (finished.returncode, finished.stderr) == (0, "")
        return finished.stdout.split()

    return run_program


@pytest.mark.parametrize("before", ["", "from spg import solve"])
def test_a_thread_may_outlive_the_main_thread(output_of, before):
    program = f"""
import threading
{before}
def late():
    threading.main_thread().join()
    exec({SOLVE!r}, {{}})
threading.Thread(target=late).start()
"""
    assert output_of(program) == SOLVED


@pytest.mark.parametrize("file", ["reductions.py", "reductions/schedule.py"])
@pytest.mark.parametrize("is_first", [True, False])
def test_a_program_may_have_reductions_of_its_own(output_of, tmp_path, file, is_first):
    if "/" in file:
        (tmp_path / "reductions").mkdir()
        (tmp_path / "reductions/__init__.py").touch()
    (tmp_path / file).write_text("print('imported')\nselect = 'theirs'")
    module = file.removesuffix(".py").replace("/", ".")
    own = f"from {module} import select\nprint(select)\n"
    if is_first:
        assert output_of(own + SOLVE + own) == ["imported", "theirs", *SOLVED, "theirs"]
    else:
        assert output_of(SOLVE + own) == [*SOLVED, "imported", "theirs"]


def test_a_program_may_be_called_reductions(output_of):
    assert output_of(SOLVE, "reductions.py") == SOLVED


@pytest.mark.parametrize("before", ["", "import spg.api"])
def test_a_program_that_imports_our_reductions_gets_those_that_the_solver_uses(output_of, before):
    program = f"""{before}
import reductions.presolve
from reductions.extension import search
from spg import api
print(reductions.presolve.select is api.select, search is reductions.extension.search)
"""
    assert output_of(program) == ["True", "True"]


def test_the_time_limit_holds_while_the_program_compiles():
    began, solved, outlasted = threading.Event(), threading.Event(), []

    class SlowCompiler(event.Listener):
        def on_start(self, _):
            if threading.current_thread() is compiling and not began.is_set():
                began.set()
                outlasted.append(solved.wait(30))

        def on_end(self, _):
            pass

    problem = hypercube(9, seed=0)
    spg.solve(problem, time_limit=0.2)  # Loads the kernels for a first tree.
    compiling = threading.Thread(target=lambda: numba.njit(lambda number: number + 1)(1))
    with event.install_listener("numba:compile", SlowCompiler()):
        compiling.start()
        began.wait()
        result = spg.solve(problem, time_limit=0.2)
        solved.set()
        compiling.join()
    assert (result.status, outlasted) == ("time-limit", [True])
