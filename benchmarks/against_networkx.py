"""Cost and time of `spg.steiner_tree` and of NetworkX's approximation, on the same graph objects.

    python benchmarks/against_networkx.py [--time-limit SECONDS] FOLDER...

Prints a Markdown table with a row per folder of STP files, and a line per file on stderr. Times are
processor seconds on one thread, with conversion from and to NetworkX, and without start-up.
"""

import argparse
import statistics
import sys
import time
import warnings
from pathlib import Path

import networkx as nx

import spg
from spg.api import warm_up


def timed(function, *arguments, **options):
    start = time.process_time()
    tree = function(*arguments, **options)
    return tree.size("weight"), time.process_time() - start


def compare(path, time_limit):
    problem, graph = spg.read(path), nx.Graph()
    dearest_first = problem.costs.argsort()[::-1]  # Of parallel edges, the last one stays.
    edges = zip(problem.edges[dearest_first].tolist(), problem.costs[dearest_first], strict=True)
    graph.add_weighted_edges_from((*ends, float(cost)) for ends, cost in edges)
    terminals = problem.terminals.tolist()
    theirs, their_time = timed(nx.approximation.steiner_tree, graph, terminals, method="mehlhorn")
    with warnings.catch_warnings(record=True) as unproven:
        warnings.simplefilter("always", RuntimeWarning)
        ours, our_time = timed(spg.steiner_tree, graph, terminals, time_limit=time_limit, threads=1)
    print(
        f"{path.stem}: NetworkX {theirs:g} in {their_time:.3f} s, spg {ours:g} in {our_time:.3f} s",
        "(not proven)" if unproven else "",
        file=sys.stderr,
    )
    return theirs / ours - 1, their_time, our_time, not unproven


def row(folder, time_limit):
    runs = [compare(path, time_limit) for path in sorted(folder.glob("*.stp"))]
    excess, their_times, our_times, proven = zip(*runs, strict=True)
    cells = [folder.name, f"{statistics.mean(excess):.1%}, {max(excess):.1%}"]
    cells += [f"{statistics.median(t):.3f} s, {max(t):.2f} s" for t in (their_times, our_times)]
    return f"| {' | '.join(cells)} | {sum(proven)} of {len(runs)} |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    arguments = parser.parse_args()
    warm_up(jobs=1)
    print(
        "| Set | NetworkX's extra cost: mean, most | NetworkX's time: median, most "
        "| spg's time: median, most | Proven |\n|---|---|---|---|---|"
    )
    for folder in arguments.folders:
        print(row(folder, arguments.time_limit), flush=True)
