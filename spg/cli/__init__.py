"""The command line: arguments, the progress display and exit codes. A file per command."""

from collections.abc import Sequence

from spg.core.clock import startup


def main(arguments: Sequence[str] | None = None) -> None:
    """Run `spg`, and exit."""
    with startup:
        from spg.cli.group import spg
    spg.main(arguments, prog_name="spg")


def solve_main(arguments: Sequence[str] | None = None) -> None:
    """Run `spg-solve`, and exit."""
    with startup:
        from spg.cli.solve import solve
    solve.main(arguments, prog_name="spg-solve")
