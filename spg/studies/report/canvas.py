"""The look that the figures share, and their files."""

import io
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from spg.formats.text import printable

INK, BLUE, ORANGE, FAINT = "#16222e", "#1f6fa8", "#d9601a", "#d3dae0"
WIDTH = 7.0
"""In inches: the text of a journal's page."""
PANELS_PER_ROW = 3

_LABEL_LENGTH = 36
_STYLE = {
    "text.parse_math": False,  # A name with dollar signs is no formula.
    "svg.fonttype": "none",
    "svg.hashsalt": "spg",
    "pdf.fonttype": 42,  # Publishers refuse the default, Type 3.
    "figure.constrained_layout.use": True,
    "font.size": 8,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "axes.titlesize": 8,
    "figure.labelsize": 8,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e9edf0",
    "legend.frameon": False,
}


@dataclass(frozen=True)
class Chart:
    """`name` is that of its file."""

    name: str
    title: str
    caption: str
    figure: Figure

    def pdf(self) -> bytes:
        content = io.BytesIO()
        self.figure.savefig(content, format="pdf", metadata={"CreationDate": None})
        return content.getvalue()

    def svg(self) -> str:
        """An element for a page, with ids that no other chart has. Matplotlib escapes its text."""
        content = io.StringIO()
        nothing = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        self.figure.savefig(content, format="svg", metadata=nothing)
        element = content.getvalue()[content.getvalue().index("<svg") :]
        ids = re.compile(r' id="|href="#|url\(#')
        return re.sub("<[^>]*>", lambda tag: ids.sub(rf"\g<0>{self.name}-", tag[0]), element)


@contextmanager
def house_style() -> Iterator[None]:
    """For drawing and for saving, whatever the user's own Matplotlib settings are."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def label(name: str) -> str:
    """A user's name, shortened in the middle, since names tend to differ at their ends."""
    name, half = printable(name), _LABEL_LENGTH // 2
    return name if len(name) <= _LABEL_LENGTH else f"{name[: half - 1]}\u2026{name[-half:]}"


def panels(titles: Sequence[str], height: float, *, share_x: bool) -> tuple[Figure, list[Axes]]:
    """A small plot per title, in rows, on one vertical scale."""
    columns = min(len(titles), PANELS_PER_ROW)
    rows = math.ceil(len(titles) / columns)
    figure = Figure(figsize=(WIDTH, rows * height + 0.6))
    plots: list[Axes] = []
    for index, title in enumerate(titles):
        first = plots[0] if plots else None
        axes = figure.add_subplot(
            rows, columns, index + 1, sharey=first, sharex=first if share_x else None
        )
        axes.set_title(label(title), loc="left")
        axes.tick_params(labelleft=index % columns == 0)
        plots.append(axes)
    return figure, plots


def plain_log_ticks(axis: Axis, span: float) -> None:
    """Ticks as ordinary numbers, on an axis whose ends are a factor of `span` apart."""
    steps = (1.0,) if span > 100 else (1.0, 2.0, 5.0)
    axis.set_major_locator(LogLocator(subs=steps, numticks=7))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())
