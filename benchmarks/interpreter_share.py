"""The share of a solve that is spent outside kernels and the LP solver.

    python benchmarks/interpreter_share.py FILE...

NumPy's calls count as the interpreter's. Passing data to and from a kernel or the LP does not.
"""

import sys
from time import perf_counter

from numba.core.dispatcher import Dispatcher

import spg
from spg.lp.highs import HighsProgram

REPEATS = 20
compiled_seconds = 0.0


def timed(function):
    def wrapper(*arguments):
        global compiled_seconds
        start = perf_counter()
        outcome = function(*arguments)
        compiled_seconds += perf_counter() - start
        return outcome

    return wrapper


def time_compiled_calls() -> None:
    """Every kernel that is needed must have been loaded: Numba cannot compile a wrapper."""
    for name, module in list(sys.modules.items()):
        if name.split(".")[0] in ("spg", "reductions"):
            for attribute, value in list(vars(module).items()):
                if isinstance(value, Dispatcher):
                    setattr(module, attribute, timed(value))
    for method in ("__init__", "add_rows", "delete_rows", "set_domain", "solve"):
        setattr(HighsProgram, method, timed(getattr(HighsProgram, method)))


if __name__ == "__main__":
    problems = [spg.read(path) for path in sys.argv[1:]]
    for problem in problems:
        spg.solve(problem, threads=1)
    time_compiled_calls()
    for problem in problems:
        compiled_seconds = 0.0
        total = sum(spg.solve(problem, threads=1).seconds for _ in range(REPEATS))
        share = 1 - compiled_seconds / total
        print(f"{problem.name}: {total / REPEATS:.3f} s, {share:.0%} interpreted")
