"""Time and memory to read a generated grid and find a first tree, at two sizes.

    python benchmarks/scaling.py

Each size gets a fresh process. What it has used once a tiny grid is solved is not counted.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import spg

WIDTHS = (225, 708)


def generate(path, width):
    command = [sys.executable, "-m", "spg.cli", "generate", "grid", "--seed", "1", "--holes", "0"]
    subprocess.run([*command, "--width", str(width), "--output", path], check=True)


def peak_megabytes():
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def measure(tiny, path):
    spg.solve(spg.read(tiny), time_limit=0)
    resting, start = peak_megabytes(), time.process_time()
    problem = spg.read(path)
    read = time.process_time()
    spg.solve(problem, time_limit=0, threads=1)
    times = f"{read - start:.2f} s | {time.process_time() - read:.2f} s"
    memory = f"{peak_megabytes() - resting:.0f} MB | {peak_megabytes():.0f} MB"
    print(f"| {len(problem.edges):,} | {len(problem.terminals):,} | {times} | {memory} |")


def main():
    print("| Edges | Terminals | Reading | First tree | Added memory | Peak memory |")
    print("|---|---|---|---|---|---|", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        tiny, path = Path(folder, "tiny.stp"), Path(folder, "grid.stp")
        generate(tiny, 30)
        for width in WIDTHS:
            generate(path, width)
            subprocess.run([sys.executable, __file__, tiny, path], check=True)


if __name__ == "__main__":
    measure(*sys.argv[1:]) if sys.argv[1:] else main()
