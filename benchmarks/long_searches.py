"""What checkpoints cost and keep, and what two workers gain. The options are `spg solve`'s.

    python benchmarks/long_searches.py kills|overhead|workers|deaths FILE [OPTION]...

kills      One run against one that gets SIGKILL at five random moments, and is resumed.
overhead   The share of a run's CPU time that goes into checkpoints, at the default interval.
workers    One thread against two workers.
deaths     Two workers; again with one of them killed midway; and with the coordinator killed.
"""

import json
import math
import random
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from spg import cli
from spg.checkpoints.file import read_checkpoint
from spg.checkpoints.keeper import Keeper
from spg.instances import record

KILLS = 5
CAPS = ["--threads", "1", "--time-limit", "900", "--memory-limit", "4G"]


def solve(arguments: list[str], kill_after: float = 1e6) -> tuple[Any, str]:
    """The result, unless it is killed, and the progress lines."""
    command = [sys.executable, "-m", "spg.cli", "solve", *CAPS, *arguments, "--json", "--verbose"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        try:
            out, progress = run.communicate(timeout=kill_after)
        except subprocess.TimeoutExpired:
            run.kill()
            return None, run.communicate()[1]
    return json.loads(out), progress


def require_same(result: Any, alone: Any) -> None:
    if result["status"] != "optimal" or not math.isclose(result["cost"], alone["cost"]):
        sys.exit(f"{result['status']} at {result['cost']}, and not optimal at {alone['cost']}")


def tell(what: str, result: Any) -> None:
    seconds, nodes = result["seconds"], result["stats"]["search_nodes"]
    print(
        f"{what}: {result['status']}, {result['cost']}, {seconds:.1f} s, {nodes} nodes", flush=True
    )


def kills(arguments: list[str], checkpoint: Path) -> None:
    """The nodes count those that a kill wiped out, as far as the progress lines had shown them."""
    tell("alone", alone := solve(arguments)[0])
    saving = [*arguments, "--checkpoint", str(checkpoint), "--checkpoint-every", "1"]
    moments = sorted(random.uniform(0, 0.9 * alone["seconds"]) for _ in range(KILLS))
    spans = [later - earlier for earlier, later in zip([0, *moments], moments, strict=False)]
    wiped_out, saved_bound = 0, 0.0
    for span in [*spans, 1e6]:
        result, progress = solve(saving, alone["startup_seconds"] + span)
        bounds = [float(bound) for bound in re.findall(r"; cost .*lower bound ([\d.]+)", progress)]
        if min(bounds, default=saved_bound) < saved_bound * (1 - 1e-9):  # The display rounds.
            sys.exit(f"the bound fell from {saved_bound} to {min(bounds)}")
        if result:
            break
        saved = read_checkpoint(checkpoint) if checkpoint.exists() else None
        saved_bound = saved["lower_bound"] if saved else 0.0
        kept = saved["stats"]["search_nodes"] if saved else 0
        shown = [0, *map(int, re.findall(r"\((\d+) search node", progress.replace(",", "")))]
        wiped_out += max(shown[-1] - kept, 0)
        print(
            f"killed after {span:.1f} s, with {kept} nodes and bound {saved_bound} saved",
            flush=True,
        )
    require_same(result, alone)
    ratio = (result["stats"]["search_nodes"] + wiped_out) / alone["stats"]["search_nodes"]
    print(f"the same optimum, in {ratio:.2f} times the nodes, {wiped_out} of them wiped out")


def overhead(arguments: list[str], checkpoint: Path) -> None:
    """Writing counts by the clock, since it waits for the disk."""
    spent = {"notes": 0.0, "writing": 0.0}

    def timed(name: str, method: Any, clock: Callable[[], float]) -> Any:
        def call(*given: Any, **named: Any) -> None:
            began = clock()
            method(*given, **named)
            spent[name] += clock() - began

        return call

    kept = record._KeptRecord
    kept.note_turns = timed("notes", kept.note_turns, time.thread_time)
    kept.note = timed("notes", kept.note, time.thread_time)
    Keeper._save = timed("writing", Keeper._save, time.perf_counter)
    with suppress(SystemExit):
        cli.main(["solve", *CAPS, *arguments, "--quiet", "--checkpoint", str(checkpoint)])
    print(", ".join(f"{name} {part / time.process_time():.2%}" for name, part in spent.items()))
    print(f"the file has {checkpoint.stat().st_size / 1e6:.1f} MB")


@contextmanager
def two_workers(arguments: list[str]) -> Iterator[tuple[list[str], psutil.Process]]:
    """The arguments that use them, and the process of one."""
    from distributed import LocalCluster

    on_loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **on_loopback) as cluster:
        one = psutil.Process(next(iter(cluster.workers.values())).pid)
        yield [*arguments, "--scheduler", cluster.scheduler_address], one


def workers(arguments: list[str], checkpoint: Path) -> None:
    tell("one thread", alone := solve(arguments)[0])
    with two_workers(arguments) as (spread, _):
        tell("two workers", result := solve(spread)[0])
    require_same(result, alone)
    print(f"{alone['seconds'] / result['seconds']:.2f} times as fast")


def deaths(arguments: list[str], checkpoint: Path) -> None:
    with two_workers(arguments) as (spread, victim):
        tell("undisturbed", whole := solve(spread)[0])
        midway = whole["seconds"] / 2
        threading.Timer(midway, victim.kill).start()
        tell("with a worker killed", result := solve(spread)[0])
        require_same(result, whole)

        saving = [*spread, "--checkpoint", str(checkpoint), "--checkpoint-every", "1"]
        if victim.is_running() or solve(saving, midway)[0]:
            sys.exit("a run ended before the kill")
        tell("with the coordinator killed, the second run", result := solve(saving)[0])
        require_same(result, whole)


if __name__ == "__main__":
    experiments = {each.__name__: each for each in (kills, overhead, workers, deaths)}
    with tempfile.TemporaryDirectory() as folder:
        experiments[sys.argv[1]](sys.argv[2:], Path(folder) / "checkpoint")
