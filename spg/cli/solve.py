"""`spg solve`, which is also `spg-solve`."""

from typing import Any

import click

from spg.cli import parameters
from spg.cli.batch import Batch
from spg.cli.delivery import Delivery
from spg.cli.outcome import running_command
from spg.cli.reading_options import reading_options
from spg.core.long_search import CHECKPOINT_SECONDS, LongSearch
from spg.core.options import LP_SOLVERS
from spg.core.presets import options_with
from spg.formats.choices import Choices
from spg.formats.output_formats import SOLUTION_FORMATS
from spg.maps import MAP_FORMATS

_EXAMPLES = """\b
Examples:
  spg-solve network.stp
  spg-solve hard.stp --time-limit 60 --output tree.csv
  spg-solve streets.csv --terminals Mill,Church,School --plot tree.png
  spg-solve streets.gpkg --terminals-file houses.geojson --output network.gpkg
  spg-solve interactome.tsv --prizes proteins.tsv --skip-missing
  spg-solve pins.csv --metric rectilinear --plot tree.png
  spg-solve network.stp --certificate network.proof.gz
  spg-solve hard.stp --checkpoint hard.ckpt --scheduler tcp://127.0.0.1:8786
  spg-solve *.stp --json > results.jsonl
  spg-solve *.gr.gz --output 'trees/{name}.pace'
  cat network.gr | spg-solve --output-format pace

\b
Exit codes:
  0  a tree was returned, proven optimal or not
  1  a cross-check disagreed, a certificate was refused, or an internal fault
  2  bad input or usage
  3  the terminals cannot be connected
"""


@click.command(context_settings=parameters.HELP_OPTIONS, epilog=_EXAMPLES)
@click.argument("files", nargs=-1, type=click.Path(readable=False), metavar="[FILE]...")
@click.option("--json", "as_json", is_flag=True, help="Print a line of JSON per problem.")
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    help="Write the tree. {name} stands for the problem's name, and - for stdout.",
)
@click.option(
    "--output-format",
    type=parameters.Choice([*SOLUTION_FORMATS, *MAP_FORMATS], case_sensitive=False),
    help="The tree's format.  [default: by the extension]",
)
@click.option("--plot", metavar="FILE", help="Draw the tree, as .png, .svg or .pdf.")
@click.option(
    "--certificate",
    metavar="FILE",
    help="Write a proof of the lower bound, for spg verify. .gz, .bz2 or .xz compresses it.",
)
@reading_options
@parameters.leaves_option
@click.option("--time-limit", type=float, metavar="SECONDS", help="Stop a problem after this long.")
@click.option(
    "--gap",
    type=float,
    default=0.0,
    metavar="FRACTION",
    help="Stop when the tree is proven this close to optimal: 0.01 is 1%.",
)
@click.option(
    "--memory-limit",
    type=parameters.byte_size,
    metavar="SIZE",
    help="Stop when the process uses this much, such as 500M or 4GB.",
)
@parameters.preset_option
@parameters.method_option
@click.option(
    "--cross-check", is_flag=True, help="Solve by auto and every method that applies, and compare."
)
@parameters.ingredient_options
@click.option(
    "--lp",
    type=parameters.Choice(LP_SOLVERS),
    default="highs",
    show_default=True,
    help="The LP solver.",
)
@parameters.threads_option
@click.option(
    "--checkpoint",
    metavar="FILE",
    help="Save the search there, and go on from there if it exists. {name} is as for --output.",
)
@click.option(
    "--checkpoint-every",
    type=float,
    metavar="SECONDS",
    help=f"How often to save it, beside when it stops.  [default: {CHECKPOINT_SECONDS:.0f}]",
)
@click.option(
    "--scheduler", metavar="ADDRESS", help="Spread the search over a Dask cluster's workers."
)
@click.option(
    "--seed", type=int, default=0, show_default=True, metavar="N", help="Seeds random choices."
)
@click.option("-q", "--quiet", is_flag=True, help="Show no progress.")
@parameters.verbose_option
@parameters.version_option
def solve(
    files: tuple[str, ...],
    as_json: bool,
    output: str | None,
    output_format: str | None,
    plot: str | None,
    certificate: str | None,
    checkpoint: str | None,
    checkpoint_every: float | None,
    scheduler: str | None,
    choices: Choices,
    problem: int | None,
    leaves: tuple[str, ...],
    cross_check: bool,
    quiet: bool,
    verbose: bool,
    **solver_options: Any,
) -> None:
    """Find a minimum Steiner tree, and prove it optimal.

    Each FILE is a graph (an edge per line, a matrix, GraphML, GML, SIF, SteinLib STP, PACE,
    OR-Library, DIMACS 9), a point set (a point per line, STP, OR-Library, TSPLIB), a map
    (GeoJSON, GeoPackage, shapefile, FlatGeobuf, a table with WKT) or a GeoSteiner FST file. With -,
    or with no FILE, read standard input. A limit or Ctrl-C
    ends the run with the best tree so far, and a lower bound.
    """
    paths = files or (parameters.piped_input(),)
    with running_command(verbose, quiet) as outcome:
        if certificate and cross_check:
            raise click.UsageError("--certificate makes --cross-check needless; give one of them.")
        if checkpoint_every is not None and checkpoint is None:
            raise click.UsageError("--checkpoint-every needs --checkpoint.")
        interval = CHECKPOINT_SECONDS if checkpoint_every is None else checkpoint_every
        long_search = LongSearch(checkpoint, interval, scheduler)
        if certificate:
            long_search.refuse_certificate()
        if long_search and cross_check:
            raise click.UsageError(
                "--cross-check runs several searches, and --checkpoint and --scheduler are for one."
            )
        delivery = Delivery(paths, as_json, output, output_format, plot, certificate, checkpoint)
        options = options_with(**solver_options)
        batch = Batch(
            options, long_search, delivery, outcome, choices, leaves, cross_check, quiet, verbose
        )
        batch.solve_files(paths, only=problem)
