"""Which spg this is. A node's decisions mean the same only to the very same code."""

import hashlib
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any


def this_build() -> str:
    return f"spg {import_module('spg').__version__} (sources {_digest_of_sources()})"


@cache
def _digest_of_sources() -> str:
    digest, home = hashlib.sha256(), Path(__file__).parents[1]
    for folder in (home, home.with_name("reductions")):
        for source in sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.py")):
            digest.update((folder / source).read_text(encoding="utf-8").encode())
    return digest.hexdigest()[:10]


def if_same_build() -> Callable[..., tuple[str, Any]]:
    """A function for a worker that returns its build and, if that is ours, does a task.

    It is a closure, so Dask sends its code, and it runs even where spg is older or missing.
    """
    wanted = this_build()

    def on_worker(*task: Any) -> tuple[str, Any]:
        try:
            spg = import_module("spg")
        except ImportError:
            return "no spg", None
        try:
            from spg.cluster.build import this_build
        except ImportError:
            return f"an earlier spg {getattr(spg, '__version__', '')}".strip(), None
        if this_build() != wanted or not task:
            return this_build(), None
        from spg.cluster.tasks import do_task

        return wanted, do_task(*task)

    return on_worker
