"""Bars, a map of the edges left, and times beside other solvers'."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from spg.studies.records import PeerTime, Run
from spg.studies.report.ablation_tables import EDGES_RULE, totals_by_test
from spg.studies.report.canvas import (
    BLUE,
    INK,
    ORANGE,
    PANELS_PER_ROW,
    WIDTH,
    Chart,
    label,
    panels,
    plain_log_ticks,
)
from spg.studies.report.measures import Measures
from spg.studies.report.result_tables import peer_pairs
from spg.studies.statistics import charged_seconds

_ROW_HEIGHT = 0.22
_SHORTEST_TIME = 0.001
"""A logarithmic axis has no place for zero."""
_FEW_SETS = 4


def tests(measures: Measures) -> Chart | None:
    totals = totals_by_test(measures.runs(measures.baseline))
    if not totals:
        return None
    bars: list[tuple[str, list[float | None], str]] = [
        ("Edges removed", [test.edges_removed for test in totals], ",.0f"),
        ("Time spent (s)", [test.seconds for test in totals], ",.3f"),
    ]
    ratios = [measures.time_ratio(f"without-{test.name}") for test in totals]
    caption = f"Totals over the runs of “{measures.baseline}”."
    if any(ratios):
        bars.append(("Mean time without it (ratio)", ratios, ",.2f"))
        caption += " At a ratio above 1, the runs are slower without the test."
    figure, plots = _rows_of([test.name for test in totals], len(bars))
    for axes, (title, values, style) in zip(plots, bars, strict=True):
        _bars(axes, title, values, style, ORANGE if values is ratios else BLUE)
        if values is ratios:
            axes.set_xticks([1])
            axes.grid(axis="x", color=INK, linewidth=0.6, linestyle=":")
    return Chart("tests", "What each test removes and costs", caption, figure)


def edges_left(measures: Measures) -> Chart | None:
    shares = {
        name: [measures.edges_left(measures.runs(config, name)) for config in measures.configs]
        for name in measures.study.sets
    }
    shares = {name: row for name, row in shares.items() if any(each is not None for each in row)}
    if not shares:
        return None
    if len(shares) <= _FEW_SETS:
        figure, plots = _rows_of(measures.configs, len(shares))
        for axes, (name, values) in zip(plots, shares.items(), strict=True):
            _bars(axes, label(name), values, ".1f", BLUE)
            axes.set_xlim(0, 125)
        figure.supxlabel("Edges left (%)")
    else:
        figure = _heat_map(measures.configs, shares)
    return Chart("edges-left", "Edges left by set, in percent", EDGES_RULE, figure)


def _rows_of(names: list[str], plot_count: int) -> tuple[Figure, list[Axes]]:
    """Plots side by side, with a row per name."""
    figure = Figure(figsize=(WIDTH, 0.6 + _ROW_HEIGHT * len(names)))
    plots = list(figure.subplots(1, plot_count, sharey=True, squeeze=False)[0])
    plots[0].set_yticks(range(len(names)), [label(name) for name in names], fontsize=8)
    plots[0].set_ylim(len(names) - 0.5, -0.5)
    for axes in plots:
        axes.tick_params(length=0)
        axes.spines["bottom"].set_visible(False)
    return figure, plots


def _bars(axes: Axes, title: str, values: list[float | None], style: str, colour: str) -> None:
    lengths = [value or 0 for value in values]
    bars = axes.barh(range(len(values)), lengths, height=0.68, color=colour)
    texts = ["" if value is None else format(value, style) for value in values]
    axes.bar_label(bars, texts, padding=3, fontsize=7, bbox={"color": "white", "pad": 1})
    axes.set(xticks=[], xlim=(0, 1.35 * (max(lengths) or 1)))
    axes.set_title(title, loc="left")


def _heat_map(configs: list[str], shares: dict[str, list[float | None]]) -> Figure:
    figure, (axes,) = _rows_of(configs, 1)
    figure.set_size_inches(max(WIDTH, 2 + 0.32 * len(shares)), figure.get_figheight() + 0.5)
    cells = np.array(list(shares.values()), float).T
    columns, rows = range(len(shares)), range(len(configs))
    axes.pcolormesh(columns, rows, cells, cmap="Blues", vmin=0, vmax=100, edgecolor="white")
    axes.set_xticks(columns, [label(name) for name in shares], rotation=45, ha="right")
    axes.spines["left"].set_visible(False)
    for row, column in np.argwhere(~np.isnan(cells)):
        share = cells[row, column]
        colour = "white" if share > 55 else INK
        axes.text(column, row, f"{share:.1f}", ha="center", va="center", size=6.5, color=colour)
    return figure


def solved_in_time(measures: Measures) -> Chart | None:
    runs = measures.runs(measures.baseline)
    times = sorted(max(run.seconds, _SHORTEST_TIME) for run in runs if run.solved)
    if not times:
        return None
    start, end = times[0] / 2, 2 * max(times[-1], *(run.seconds for run in runs))
    figure, (axes,) = panels([""], 2.2, share_x=False)
    counts = [*range(len(times) + 1), len(times)]
    axes.step([start, *times, end], counts, where="post", color=BLUE)
    axes.axhline(len(runs), color=INK, linewidth=0.7, linestyle=":")
    axes.set(xscale="log", xlim=(start, end), xlabel="Time (s)", ylabel="Runs solved")
    axes.locator_params(axis="y", integer=True)
    axes.grid()
    plain_log_ticks(axes.xaxis, end / start)
    caption = f"The dotted line is at all {len(runs):,} runs."
    return Chart("solved", "Runs solved within a time", caption, figure)


def peers(measures: Measures) -> Chart | None:
    by_peer = peer_pairs(measures)
    if not by_peer:
        return None

    def seconds(run: Run | PeerTime) -> float:
        return max(charged_seconds(run, measures.study.time_limit), _SHORTEST_TIME)

    times = [seconds(each) for pairs in by_peer.values() for pair in pairs for each in pair]
    ends = min(times) / 2, max(times) * 2
    figure, plots = panels(list(by_peer), 2.3, share_x=True)
    pens: dict[bool, dict[str, Any]] = {
        True: {"marker": "o", "color": BLUE, "markeredgewidth": 0, "alpha": 0.7},
        False: {"marker": "x", "color": ORANGE},
    }
    for axes, pairs in zip(plots, by_peer.values(), strict=True):
        axes.plot(ends, ends, color=INK, linewidth=0.6)
        for solved, pen in pens.items():
            some = [(run, time) for run, time in pairs if (run.solved and time.solved) == solved]
            x, y = [seconds(time) for _, time in some], [seconds(run) for run, _ in some]
            axes.plot(x, y, linestyle="", markersize=4, **pen)
        axes.set_box_aspect(1)
    plots[0].set(xscale="log", yscale="log", xlim=ends, ylim=ends)
    for axis in plots[0].xaxis, plots[0].yaxis:
        plain_log_ticks(axis, ends[1] / ends[0])
    figure.supxlabel("The peer's time (s)")
    for axes in plots[::PANELS_PER_ROW]:
        axes.set_ylabel("spg's time (s)")
    caption = (
        "A mark per run. Below the diagonal, spg is faster. "
        "A cross is an instance that one of the two did not solve."
    )
    return Chart("peers", "Times beside other solvers'", caption, figure)
