"""What becomes of a result: a line on stdout, the tree in a file, and a picture."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import asdict
from itertools import combinations

import click

from spg.cli.destination import Destination
from spg.cli.drafts import Drafts
from spg.cli.report import result_line
from spg.cli.streams import emit, emit_data, emit_json, note
from spg.core.kinds import Problem
from spg.core.options import Options
from spg.core.problem import GraphProblem
from spg.core.result import Stats, Status
from spg.formats.output_formats import SOLUTION_FORMATS
from spg.formats.solution import Solution, greatest_score_of
from spg.formats.source import STANDARD_STREAM
from spg.maps import MAP_FORMATS, require_extra
from spg.plot import PICTURE_FORMATS
from spg.plot.scene import require_coordinates
from spg.runtime.clock import startup

_FORMATS = (*SOLUTION_FORMATS, *MAP_FORMATS)


class Delivery:
    """The meaning of the options that say where results go, taken together."""

    def __init__(
        self,
        inputs: Sequence[str],
        as_json: bool,
        output: str | None,
        output_format: str | None,
        plot: str | None,
        certificate: str | None = None,
        checkpoint: str | None = None,
    ) -> None:
        self.proof = _own_file(certificate, inputs, "--certificate")
        self.checkpoint = _own_file(checkpoint, inputs, "--checkpoint")
        self._picture = None if plot is None else Destination(plot, inputs, option="--plot")
        if self._picture and self._picture.extension not in PICTURE_FORMATS:
            extensions = ", ".join(f".{extension}" for extension in PICTURE_FORMATS)
            raise click.UsageError(f"--plot {plot!r} must end in one of {extensions}.")
        target = Destination(STANDARD_STREAM if output is None else output, inputs)
        self._file = None if target.is_stdout else target
        self._files = [*filter(None, (self._file, self._picture, self.proof, self.checkpoint))]
        self._require_apart(None)
        self._stdout_format = "json" if as_json else None
        self._file_format = output_format or target.extension
        if self._file and self._file_format not in _FORMATS:
            raise click.UsageError(
                f"The extension of {output!r} names no format; "
                f"add --output-format {'|'.join(_FORMATS)}."
            )
        if not self._file and (output or output_format):
            self._stdout_format = output_format or "json"
            if as_json and self._stdout_format != "json":
                raise click.UsageError(
                    f"--json and --output-format {output_format} cannot both write to stdout; "
                    "add --output FILE."
                )
            if self._stdout_format == "gpkg":
                raise click.UsageError("A GeoPackage is not text; add --output FILE.")
        self._makes_map = self._file_format in MAP_FORMATS
        if self._makes_map:
            require_extra("writing a map")

    def _require_apart(self, name: str | None) -> None:
        for one, other in combinations(self._files, 2):
            if one.real_path(name) == other.real_path(name):
                raise click.UsageError(f"{one.option} and {other.option} name the same file.")

    def expect(self, problem_count: int) -> None:
        for file in self._files:
            file.expect(problem_count)

    def check(self, problem: Problem) -> None:
        """Find out now what would keep the problem's tree from being delivered."""
        if self._makes_map:
            with startup:
                from spg.maps.features import require_places
                from spg.maps.writing import warn_of_geojson
            require_places(problem)
            if self._file_format == "geojson":
                warn_of_geojson(problem)
        if self._picture:
            require_coordinates(problem)
        self._require_apart(problem.name)
        for file in self._files:
            file.check(problem.name)

    def deliver(self, solution: Solution) -> None:
        """Each of the file, stdout and the picture is written even if another cannot be."""
        with ExitStack() as afterwards:
            afterwards.callback(self._draw, solution)
            afterwards.callback(self._print, solution)
            self._write(solution)

    def drafts(self, problem: Problem, threads: int) -> Drafts | None:
        """What writes the trees on the way, unless the output is a stream, which takes only one."""
        if self._file and self._file.is_replaceable(problem.name):
            return Drafts(lambda result: self._write(Solution(problem, result, threads)))
        return None

    def _write(self, solution: Solution) -> None:
        if self._file:
            self._file.write_bytes(solution.result.name, _content(solution, self._file_format))

    def _draw(self, solution: Solution) -> None:
        if self._picture:
            with startup:
                from spg.plot.drawing import picture
            content = picture(solution.problem, solution.result, self._picture.extension)
            self._picture.write_bytes(solution.result.name, content)

    def explain(self, lines: Sequence[str]) -> None:
        """Lines for people: under the result line, or on stderr if stdout is for a program."""
        if self._stdout_format:
            note(*lines)
        else:
            emit(*(f"  {line}" for line in lines))

    def _print(self, solution: Solution) -> None:
        if self._stdout_format:
            emit_data(_content(solution, self._stdout_format).decode())
        else:
            emit(result_line(solution))

    def deliver_infeasible(
        self, problem: Problem, options: Options, seconds: float, startup_seconds: float
    ) -> None:
        """JSON has an object for a problem without a tree, with the same keys as any other."""
        if self._stdout_format == "json":
            record: dict[str, object] = {
                "name": problem.name,
                "status": Status.INFEASIBLE,
                "cost": None,
                "lower_bound": None,
                "gap": None,
                "edges": [],
                "seconds": seconds,
                "startup_seconds": startup_seconds,
                "stats": asdict(Stats(options.method, options.lp)),
            }
            if isinstance(problem, GraphProblem):
                record["nodes"] = []
            if greatest_score_of(problem) is not None:
                record |= {"score": None, "score_bound": None}
            emit_json(record)


def _own_file(template: str | None, inputs: Sequence[str], option: str) -> Destination | None:
    """For what the solver writes by itself."""
    file = None if template is None else Destination(template, inputs, option)
    if file and file.is_stdout:
        raise click.UsageError(f"{option} needs a file.")
    return file


def _content(solution: Solution, output_format: str) -> bytes:
    if output_format not in MAP_FORMATS:
        return SOLUTION_FORMATS[output_format](solution).encode()
    with startup:
        from spg.maps.writing import map_file
    return map_file(solution.problem, solution.result, output_format)
