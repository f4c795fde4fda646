"""Results and progress, in words."""

import math
from collections.abc import Sequence

import numpy as np

from spg.core.problem import GraphProblem
from spg.core.result import Progress, ReductionStats, Result, Size, Stats, Status, cost_text
from spg.core.variant import Variant
from spg.formats.solution import Solution
from spg.formats.text import counted, printable

_PROGRESS_DIGITS = 10


def size_text(size: Size) -> str:
    counts = {"node": size.nodes, "edge": size.edges, "terminal": size.terminals}
    return ", ".join(counted(count, noun) for noun, count in counts.items())


def gap_text(gap: float) -> str:
    """A gap that is open never prints as zero."""
    return "<0.01%" if 0 < gap < 0.0001 else f"{gap:.2%}"


def result_line(solution: Solution) -> str:
    result = solution.result
    value, bound = (f"{name} {text}" for name, text in value_and_bound(result).items())
    bounds = [] if result.status is Status.OPTIMAL else [bound]
    if result.score is None:
        value += _cost_split(solution)
        bounds += [f"gap {gap_text(result.gap)}"] * len(bounds)
    bounds += ["certified"] * (result.certified_bound is not None)
    parts = [result.status, value, *bounds, *_tree_facts(solution), f"{result.seconds:.3f} s"]
    return f"{printable(result.name)}: {', '.join(parts)}"


def value_and_bound(result: Result) -> dict[str, str]:
    """By name, in the terms in which the problem was put."""
    if result.score is None or result.score_bound is None:
        return {"cost": cost_text(result.cost), "lower bound": cost_text(result.lower_bound)}
    return {"score": cost_text(result.score), "score bound": cost_text(result.score_bound)}


def _cost_split(solution: Solution) -> str:
    charges = solution.node_charges
    if not isinstance(solution.problem, GraphProblem) or not any(charges.values()):
        return ""
    parts = {"edges": math.fsum(solution.link_costs), **charges}
    parts["fixed"] = solution.problem.fixed_cost
    return f" ({' + '.join(f'{name} {cost_text(part)}' for name, part in parts.items() if part)})"


def _related_facts(solution: Solution, variant: Variant) -> list[str]:
    nodes, edges = solution.nodes, solution.result.edges
    facts = [
        counted(len(nodes), "node"),
        counted(len(edges), "arc" if variant.directed else "edge"),
    ]
    if len(variant.roots) > 1:
        facts.insert(0, counted(len(variant.roots), "tree"))
    prizes = variant.all_prizes
    if len(prized := np.unique(prizes.nodes[prizes.values > 0])):
        offered = counted(len(prized), "prize" if len(variant.prizes.nodes) else "positive score")
        facts.append(f"{np.isin(prized, nodes).sum()} of {offered} taken")
    return facts


def _tree_facts(solution: Solution) -> list[str]:
    result = solution.result
    if solution.variant:
        return _related_facts(solution, solution.variant)
    if result.hyperedges is not None:
        return [counted(len(result.hyperedges), "hyperedge")]
    if result.metric is None:
        return [counted(len(result.edges), "edge")]
    points, given = result.points or [], solution.terminal_count
    dimensions = len(points[0]) if points else 2
    space = "" if dimensions == 2 else f" in {counted(dimensions, 'dimension')}"
    degrees = np.bincount(np.array(result.edges, np.intp).ravel())[given:]
    added = counted(int((degrees >= 3).sum()), "Steiner point")  # A mere corner is none.
    return [result.metric, counted(given, "point") + space, added]


def statistics_lines(result: Result) -> list[str]:
    stats = result.stats
    bound = stats.root_bound
    bound = bound if result.score is None else result.score + (result.cost - bound)
    return [
        *reduction_table(stats.reductions),
        f"left by the reductions: {size_text(stats.reduced)}",
        f"{stats.method} on {stats.lp}: root bound {cost_text(bound)}, "
        f"{counted(stats.search_nodes, 'search node')}, {counted(stats.lp_solves, 'LP solve')}, "
        f"{counted(stats.fixed, 'variable')} fixed, {counted(stats.restarts, 'restart')}",
        *_engine_table(stats),
        *(f"{family} cuts: {count}" for family, count in stats.cuts.items()),
        f"start-up: {result.startup_seconds:.3f} s",
    ]


def _engine_table(stats: Stats) -> list[str]:
    rows = [(engine.algorithm, f"{engine.seconds:.4f}") for engine in stats.engines]
    rows += [(f"{each.algorithm}, given up", f"{each.seconds:.4f}") for each in stats.attempts]
    return table([("engine", "seconds"), *rows]) if rows else []


def reduction_table(tests: Sequence[ReductionStats]) -> list[str]:
    if not tests:
        return []
    rows = [("test", "nodes removed", "edges removed", "seconds")] + [
        (test.name, str(test.nodes_removed), str(test.edges_removed), f"{test.seconds:.4f}")
        for test in tests
    ]
    return table(rows)


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    """Names on the left. No cell is ever cut or wrapped, so that scripts can read it too."""
    name_width, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return [
        "  ".join([name.ljust(name_width), *map(str.rjust, cells, widths)]) for name, *cells in rows
    ]


def bounds_text(progress: Progress, greatest_score: float | None) -> str:
    if greatest_score is not None:
        score = f"score {_rounded(greatest_score - progress.cost)}"
        bound = f"score bound {_rounded(greatest_score - progress.lower_bound)}"
        return f"{'no tree yet' if math.isinf(progress.cost) else score}, {bound}"
    bound = f"lower bound {_rounded(progress.lower_bound)}"
    if math.isinf(progress.cost):
        return f"no tree yet, {bound}"
    return f"cost {_rounded(progress.cost)}, {bound}, gap {gap_text(progress.gap)}"


def phase_text(progress: Progress) -> str:
    nodes = progress.search_nodes
    return f"{progress.phase} ({counted(nodes, 'search node')})" if nodes else progress.phase


def search_text(progress: Progress) -> str:
    """The state of the tree and the cluster, or nothing if there is neither."""
    parts = [] if progress.workers is None else [counted(progress.workers, "worker")]
    if progress.open_nodes > 1 and progress.share_done is not None:
        done = f"about {min(int(100 * progress.share_done), 99)}% of the tree done"
        parts += [counted(progress.open_nodes, "open node"), done]
    return ", ".join(parts)


def _rounded(value: float) -> str:
    return cost_text(value, _PROGRESS_DIGITS)
