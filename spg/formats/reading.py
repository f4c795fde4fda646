"""From a path to its problems, whatever the format."""

import os
from collections.abc import Iterable
from numbers import Integral

from spg.core.errors import InputError
from spg.core.kinds import Problem
from spg.formats.choices import Choices, as_texts
from spg.formats.detection import detect_format
from spg.formats.problems import ProblemReader
from spg.formats.source import Source, load, within_memory


def read(
    path: str | os.PathLike[str],
    problem: int | None = None,
    *,
    metric: str | None = None,
    terminals: str | Iterable[object] | None = None,
    weight: str | None = None,
    columns: str | Iterable[str | int] | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    undirected: bool = False,
) -> Problem:
    """Read a graph, a point set or a set of full Steiner trees.

    The format (STP, PACE, OR-Library, TSPLIB, a table of edges or points, GraphML, FST), the
    compression (gzip, bzip2, xz) and the encoding are recognised from the content. Nodes keep the
    file's numbers or names, and points their order. The arguments after `terminals` are needed
    only where a file is ambiguous, and the error then says so.

    Args:
        path: The file, or "-" for standard input.
        problem: Which problem to read, from 1, of a file that holds several.
        metric: For points, "euclidean" or "rectilinear". By default the one that the file names,
            or else Euclidean. An FST file has its own, which this must not contradict.
        terminals: The nodes to join. An edge list or GraphML needs them, and in another graph
            they take the place of the file's.
        weight: The column or attribute that holds the costs, or "none" for a cost of 1 each.
        columns: A table's columns, by name or number from 1: the coordinates, or an edge's two
            ends and perhaps its cost.
        header: Whether a table has one.
        decimal: A table's decimal mark, "point" or "comma".
        encoding: The file's code page, such as "cp1250".
        undirected: Whether to read GraphML's arcs as edges.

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
    choices = Choices(
        metric=metric,
        terminals=as_texts("terminals", terminals),
        weight=weight,
        columns=as_texts("columns", columns),
        header=header,
        decimal=decimal,
        encoding=encoding,
        undirected=undirected,
    )
    readers = problem_readers(path, problem, choices)
    if len(readers) > 1:
        count = len(readers)
        raise InputError(f"{path}: holds {count} problems; choose one with problem=1 to {count}")
    return readers[0]()


def problem_readers(
    path: str | os.PathLike[str], only: int | None = None, choices: Choices | None = None
) -> list[ProblemReader]:
    """A function per problem of the file that reads it, so that each can fail by itself."""
    choices = choices or Choices()
    return source_readers(load(path, choices.encoding), only, choices)


def source_readers(source: Source, only: int | None, choices: Choices) -> list[ProblemReader]:
    with within_memory(source.label):
        readers = detect_format(source, choices)()
    if only is not None:
        if not (isinstance(only, Integral) and 1 <= only <= len(readers)):
            held = "one problem" if len(readers) == 1 else f"problems 1 to {len(readers)}"
            raise source.error(f"has no problem {only!r}; it holds {held}")
        readers = [readers[only - 1]]
    return [_once(read, source.label) for read in readers]


def _once(read: ProblemReader, label: str) -> ProblemReader:
    """A reader that lets go of the text's arrays, which are larger than the problem."""
    waiting = [read]

    def read_once() -> Problem:
        with within_memory(label):
            return waiting.pop()()

    return read_once
