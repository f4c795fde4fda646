"""Solve sets of graphs, check each result, and compare the times with a peer's.

    python benchmarks/graphs.py DATA SET... [--limit 60] [--factor 1.0] [--each]

DATA holds `graphs/SET/`, `optima.csv` and `peer-times.csv`. A SET may be a pattern, such as
`LIN/lin0*`. Exits 1 if a result contradicts a known value.
"""

import argparse
import csv
import math
import statistics
import sys
from pathlib import Path

import spg

PEER = "scip-jack"
MEMORY_LIMIT = 8 * 2**30


def main() -> int:
    arguments = parse_arguments()
    known = {row["file"]: row for row in read_table(arguments.data / "optima.csv")}
    times = read_table(arguments.data / "peer-times.csv")
    peer = {row["file"]: row for row in times if row["peer"] == PEER}
    wrong = 0
    print(
        f"{'set':14}{'proven':>10}{'total s':>10}{'mean s':>9}{'peer':>7}{'mean s':>9}{'ratio':>7}"
    )
    for pattern in arguments.sets:
        ours, theirs, excesses = [], [], []
        for path in sorted(
            arguments.data.glob(f"graphs/{pattern}{'' if '/' in pattern else '/*'}")
        ):
            key = path.relative_to(arguments.data).as_posix()
            result = spg.solve(
                spg.read(path),
                time_limit=arguments.limit,
                memory_limit=MEMORY_LIMIT,
                threads=arguments.threads,
                method=arguments.method,
                lp=arguments.lp,
                reductions=arguments.reductions,
                without=arguments.without,
            )
            ours.append(result.seconds if result.status == "optimal" else math.inf)
            if key in peer:
                solved = peer[key]["solved"] == "1"
                theirs.append(
                    float(peer[key]["seconds"]) * arguments.factor if solved else math.inf
                )
            contradicts = key in known and contradiction(result, known[key])
            wrong += contradicts
            if key in known:
                excesses.append(result.cost / float(known[key]["upper"]) - 1)
            if contradicts or ours[-1] >= arguments.each:
                print(describe(path, result, theirs[-1] if key in peer else math.nan, contradicts))
        excess = f"  {statistics.fmean(excesses or [math.nan]):.3%} above the best known"
        print(summarise(pattern, ours, theirs, arguments.limit) + excess, flush=True)
    return 1 if wrong else 0


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("sets", nargs="+")
    parser.add_argument("--limit", type=float, default=60, help="seconds per instance")
    parser.add_argument("--factor", type=float, default=1, help="scales the peer's times")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--lp", default="highs")
    parser.add_argument("--reductions", default="all")
    parser.add_argument("--without", default="")
    parser.add_argument(
        "--each", type=float, default=math.inf, help="list the runs that take this many seconds"
    )
    return parser.parse_args()


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def contradiction(result: spg.Result, known: dict[str, str]) -> bool:
    lower, upper = float(known["lower"] or 0), float(known["upper"] or math.inf)
    slack = 0 if isinstance(result.cost, int) else 1e-8 * result.cost
    return result.cost < lower - slack or result.lower_bound > upper + slack


def describe(path: Path, result: spg.Result, peer_seconds: float, contradicts: bool) -> str:
    stats = result.stats
    return (
        f"  {path.stem:16}{'WRONG' if contradicts else result.status:11}{result.seconds:6.2f} s"
        f" (peer {peer_seconds:5.2f}, reductions {sum(r.seconds for r in stats.reductions):5.2f})"
        f" gap {result.gap:.3%}, LP on {stats.reduced.edges} edges and {stats.reduced.terminals}"
        f" terminals, {stats.lp_solves} solves, {stats.search_nodes} nodes,"
        f" {stats.restarts} restarts"
    )


def summarise(name: str, ours: list[float], theirs: list[float], limit: float) -> str:
    def proven(times: list[float]) -> int:
        return sum(seconds <= limit for seconds in times)

    def mean(times: list[float]) -> float:
        return statistics.geometric_mean(min(seconds, limit) + 1 for seconds in times) - 1

    total = sum(min(seconds, limit) for seconds in ours)
    line = f"{name:14}{f'{proven(ours)}/{len(ours)}':>10}{total:10.2f}{mean(ours):9.3f}"
    if theirs:
        line += f"{proven(theirs):7}{mean(theirs):9.3f}{mean(ours) / mean(theirs):7.2f}"
    return line


if __name__ == "__main__":
    sys.exit(main())
