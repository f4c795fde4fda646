"""How long a real process takes to answer, and to exit, after a time limit or a signal.

    python benchmarks/stopping.py 3,8,20 FILE [OPTION...]

Each moment is in seconds. The ways of stopping take turns. Run `spg warmup` first.
"""

import itertools
import json
import signal
import subprocess
import sys
import time


def stop_at(moment, way, arguments):
    command = [sys.executable, "-m", "spg.cli", "solve", "--json", "--quiet", *arguments]
    limit = ["--time-limit", str(moment)] if way == "limit" else []
    with subprocess.Popen([*command, *limit], stdout=subprocess.PIPE) as process:
        if not limit:
            time.sleep(moment)
            process.send_signal(getattr(signal, way))
        asked = time.monotonic()
        line = process.stdout.readline()
        answered = time.monotonic()
        code = process.wait()
        lingered = time.monotonic() - answered
    if not line:
        return f"no tree, exit code {code}"
    result = json.loads(line)
    delay = result["seconds"] - moment if limit else answered - asked
    return (
        f"answer after {delay:.2f} s, exit after {delay + lingered:.2f} s with code {code}: "
        f"{result['status']}, {result['lower_bound']:.7g} to {result['cost']:.7g}"
    )


if __name__ == "__main__":
    ways = itertools.cycle(["limit", "SIGINT", "SIGTERM"])
    for moment, way in zip(map(float, sys.argv[1].split(",")), ways, strict=False):
        print(f"{way:7} at {moment:4} s: {stop_at(moment, way, sys.argv[2:])}", flush=True)
