"""Options and arguments that commands share."""

import re
import sys

import click

from spg.core.version import __version__
from spg.formats.source import STANDARD_STREAM

HELP_OPTIONS = {"help_option_names": ["-h", "--help"]}

_UNITS = ("", "k", "m", "g", "t")
_SIZE = re.compile(r"(\d{1,20}(?:\.\d*)?|\.\d+) *(?:([kmgt])i?)?b?")


def byte_size(text: str) -> int:
    """A size in bytes. Every unit is a power of 1024.

    >>> byte_size("2k"), byte_size("4GB"), byte_size("1.5 MiB")
    (2048, 4294967296, 1572864)
    """
    size = _SIZE.fullmatch(text.strip().lower())
    if not size:
        raise click.BadParameter(f"{text!r} is not a size such as 500M or 4GB")
    return int(float(size[1]) * 1024 ** _UNITS.index(size[2] or ""))


def piped_input() -> str:
    """What to read when no file is named. Waiting on a keyboard would look like a hang."""
    if sys.stdin is None or sys.stdin.isatty():
        raise click.UsageError("Name a file, or pipe one in.")
    return STANDARD_STREAM


version_option = click.version_option(__version__, message="spg %(version)s")
verbose_option = click.option(
    "-v", "--verbose", is_flag=True, help="Show more detail, and the traceback of a fault."
)
problem_option = click.option(
    "--problem",
    type=int,
    metavar="N",
    help="Only the N-th problem, from 1, of a file that holds several.",
)
reductions_option = click.option(
    "--reductions",
    default="all",
    show_default=True,
    metavar="all|none|A,B",
    help="The reduction tests to run. 'spg reduce --list' names them.",
)
without_option = click.option(
    "--without",
    multiple=True,
    callback=lambda _context, _option, lists: ",".join(lists) or (),
    metavar="A,B",
    help="Reduction tests to leave out.",
)
