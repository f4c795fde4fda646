"""What becomes of a result: a line on stdout, and the tree in a file."""

import json
from collections.abc import Sequence
from dataclasses import asdict

import click

from spg.cli.destination import Destination
from spg.cli.report import result_line
from spg.cli.streams import emit
from spg.core.options import Options
from spg.core.result import Stats, Status
from spg.formats.solutions import SOLUTION_FORMATS, Solution, format_of_extension
from spg.formats.source import STANDARD_STREAM


class Delivery:
    """The meaning of `--json`, `--output` and `--output-format`, taken together."""

    def __init__(
        self, inputs: Sequence[str], as_json: bool, output: str | None, output_format: str | None
    ) -> None:
        target = Destination(STANDARD_STREAM if output is None else output, inputs)
        self.file = None if target.is_stdout else target
        self._stdout_format = "json" if as_json else None
        self._file_format = output_format or format_of_extension(output or "") or ""
        if self.file and not self._file_format:
            raise click.UsageError(
                f"The extension of {output!r} names no format; "
                f"add --output-format {'|'.join(SOLUTION_FORMATS)}."
            )
        if not self.file and (output or output_format):
            self._stdout_format = output_format or "json"
            if as_json and self._stdout_format != "json":
                raise click.UsageError(
                    f"--json and --output-format {output_format} cannot both write to stdout; "
                    "add --output FILE."
                )

    def deliver(self, solution: Solution) -> None:
        """Each of the file and stdout is written even if the other cannot be."""
        try:
            if self.file:
                self.file.write(solution.result.name, SOLUTION_FORMATS[self._file_format](solution))
        finally:
            if self._stdout_format:
                emit(SOLUTION_FORMATS[self._stdout_format](solution))
            else:
                emit(result_line(solution.result) + "\n")

    def deliver_infeasible(
        self, name: str, options: Options, seconds: float, startup_seconds: float
    ) -> None:
        """JSON has an object for a problem without a tree, with the same keys as any other."""
        if self._stdout_format == "json":
            record: dict[str, object] = {
                "name": name,
                "status": Status.INFEASIBLE,
                "cost": None,
                "lower_bound": None,
                "gap": None,
                "edges": [],
                "seconds": seconds,
                "startup_seconds": startup_seconds,
                "stats": asdict(Stats(options.method, options.lp)),
            }
            emit(json.dumps(record) + "\n")
