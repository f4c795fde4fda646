"""`spg`, which holds the other commands."""

import click

from spg.cli.ablate import ablate
from spg.cli.bench import bench
from spg.cli.bounds import bounds
from spg.cli.fst import fst
from spg.cli.generate import generate
from spg.cli.parameters import HELP_OPTIONS, version_option
from spg.cli.reduce import reduce
from spg.cli.solve import solve
from spg.cli.verify import verify
from spg.cli.warmup import warmup

_EXAMPLES = """\b
Examples:
  spg solve network.stp
  spg solve streets.csv --terminals Mill,Church,School --output tree.csv
  spg verify network.stp tree.csv
  spg reduce network.stp --output small.stp
  spg fst towns.csv --output towns.fst
  spg ablate instances/ --output study
  spg solve --help
"""


@click.group(
    commands=[solve, verify, reduce, fst, bounds, bench, ablate, generate, warmup],
    context_settings=HELP_OPTIONS,
    epilog=_EXAMPLES,
)
@version_option
def spg() -> None:
    """An exact Steiner tree solver."""
