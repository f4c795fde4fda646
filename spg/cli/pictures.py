"""`--plot`."""

from collections.abc import Sequence

import click

from spg.cli.destination import Destination
from spg.core.clock import startup
from spg.core.kinds import Problem
from spg.core.result import Result
from spg.plot import PICTURE_FORMATS
from spg.plot.scene import require_coordinates


class Pictures:
    """A picture file for each problem."""

    def __init__(self, template: str, inputs: Sequence[str]) -> None:
        self.file = Destination(template, inputs, option="--plot")
        self._format = self.file.extension
        if self._format not in PICTURE_FORMATS:
            extensions = ", ".join(f".{extension}" for extension in PICTURE_FORMATS)
            raise click.UsageError(f"--plot {template!r} must end in one of {extensions}.")

    def check(self, problem: Problem) -> None:
        require_coordinates(problem)
        self.file.check(problem.name)

    def write(self, problem: Problem, result: Result) -> None:
        with startup:
            from spg.plot.drawing import picture
        self.file.write_bytes(result.name, picture(problem, result, self._format))
