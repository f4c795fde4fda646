"""From a path to its problems, whatever the format."""

import os
from numbers import Integral

from spg.core.errors import InputError, unknown_name
from spg.core.kinds import Problem
from spg.core.points import METRICS
from spg.formats.detection import detect_format
from spg.formats.problems import ProblemReader
from spg.formats.source import load
from spg.formats.words import Words


def read(
    path: str | os.PathLike[str], problem: int | None = None, *, metric: str | None = None
) -> Problem:
    """Read a graph, a point set or a set of full Steiner trees.

    The format (STP, PACE, OR-Library, TSPLIB, a table of points, FST), the compression (gzip,
    bzip2, xz) and the encoding are recognised from the content. Nodes keep the file's numbers,
    and points their order.

    Args:
        path: The file, or "-" for standard input.
        problem: Which problem to read, from 1, of a file that holds several.
        metric: For points, "euclidean" or "rectilinear". By default the one that the file names,
            or else Euclidean. An FST file has its own, which this must not contradict.

    Raises:
        InputError: If the file cannot be read or is not valid, or if it holds several problems
            and none is chosen. The message names the file, the line and the cause.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "path.txt")
    ...     _ = path.write_text("3 2 \\n 1 2 4 \\n 2 3 5 \\n 2 \\n 1 3")
    ...     read(path)
    <GraphProblem 'path': 2 edges, 2 terminals>
    """
    readers = problem_readers(path, problem, metric)
    if len(readers) > 1:
        count = len(readers)
        raise InputError(f"{path}: holds {count} problems; choose one with problem=1 to {count}")
    return readers[0]()


def problem_readers(
    path: str | os.PathLike[str], only: int | None = None, metric: str | None = None
) -> list[ProblemReader]:
    """A function per problem of the file that reads it, so that each can fail by itself."""
    if metric is not None and metric not in METRICS:
        raise unknown_name("metric", metric, METRICS)
    words = Words(load(path))
    readers = detect_format(words).readers(words, metric)
    if only is None:
        return readers
    if not (isinstance(only, Integral) and 1 <= only <= len(readers)):
        held = "one problem" if len(readers) == 1 else f"problems 1 to {len(readers)}"
        raise words.source.error(f"has no problem {only!r}; it holds {held}")
    return [readers[only - 1]]
