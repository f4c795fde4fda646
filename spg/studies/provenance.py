"""What a reader needs to know of the software and the machine."""

import platform
from contextlib import suppress
from importlib import metadata
from pathlib import Path

import psutil

from spg.core.options import available_cores
from spg.core.version import __version__


def versions() -> dict[str, str]:
    found = {"spg": __version__, "python": platform.python_version()}
    for package in ("numpy", "numba", "highspy", "gurobipy", "distributed"):
        with suppress(metadata.PackageNotFoundError):
            found[package] = metadata.version(package)
    return found


def machine() -> dict[str, str]:
    return {
        "host": platform.node(),
        "system": platform.platform(),
        "processor": _processor(),
        "cores": str(available_cores()),
        "memory": f"{psutil.virtual_memory().total / 2**30:.1f} GiB",
    }


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
