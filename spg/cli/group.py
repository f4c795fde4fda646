"""`spg`, which holds the other commands."""

import click

from spg.cli.bounds import bounds
from spg.cli.fst import fst
from spg.cli.parameters import HELP_OPTIONS, version_option
from spg.cli.reduce import reduce
from spg.cli.solve import solve
from spg.cli.warmup import warmup

_EXAMPLES = """\b
Examples:
  spg solve network.stp
  spg reduce network.stp --output small.stp
  spg fst towns.csv --output towns.fst
  spg solve --help
"""


@click.group(
    commands=[solve, reduce, fst, bounds, warmup], context_settings=HELP_OPTIONS, epilog=_EXAMPLES
)
@version_option
def spg() -> None:
    """An exact Steiner tree solver."""
