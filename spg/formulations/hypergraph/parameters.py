"""The rows, the separation and the branching of the hypergraph's branch-and-cut."""

import sys
from dataclasses import dataclass, replace

from spg.branch_cut.formulation import Tactics

_TACTICS = Tactics(
    probes=8,
    node_patience=5,
    zero_half=True,
    perturbation=0.1,
    restart_share=0.3,
    work_of_a_round=2e6,
)


@dataclass(frozen=True, kw_only=True)
class HypergraphParameters:
    """The defaults measure fastest. `Setting.without` switches families off on top of any."""

    pooled_pairs: bool = True
    """Whether the pool starts with the subtour rows of two nodes."""
    pooled_incompatibilities: bool = False
    """Whether it starts with a row for each listed pair. Separated cliques are stronger."""
    first_cliques: bool = False
    """Whether the first LP holds the maximal cliques: fewer rounds, on a far larger LP."""
    separated_clique_size: int = 40
    """The most hyperedges in a separated clique row, or 0 for none: strength against density."""

    cutsec: bool = True
    """Whether sets that are joined too loosely get cutsec rows, rather than the weaker cutsets."""
    partitioned_components: int = 0
    """A support with up to this many components gets cutset rows for their unions too."""
    component_subtours: bool = True
    """Whether components and congested components are tried as sets: dense, but hard to dodge."""
    cycle_thresholds: tuple[float, ...] = (0.49, 0.99)
    """Cycles are sought among the hyperedges above each value: a pass each, but no flow."""
    integral_cycles: bool = False
    """Whether to seek the cycles in which at most one hyperedge is fractional."""
    enumerated_subsets: tuple[tuple[int, int], ...] = ()
    """Pairs (n, k): in a congested component of up to n nodes, all sets of up to k are tried.

    That gives many sparse rows, for work that grows as n to the power k.
    """
    component_limit: int = 300
    """The flows of a larger congested component wait until nothing else is violated."""
    branches_past_limit: bool = False
    """Whether they wait for an integral point too, which trades flows for search nodes."""
    blended_points: int = 12
    """Sets are first sought at a blend of this many past points: fewer rounds, on more support."""
    weight_of_the_past: float = 0.8
    """Their share of the blend. With more, its sets last longer, but fewer are violated now."""

    branching_band: float | None = None
    """The candidates are the columns this near to a half, or else the nearest one.

    With None, all fractional columns are, ranked by cost times fractionality.
    """
    tactics: Tactics = _TACTICS


DEFAULT = HypergraphParameters()

_NO_LIMIT = sys.maxsize
# Both papers cut until nothing is violated, and then probe every candidate.
_PLAIN = HypergraphParameters(
    separated_clique_size=0,
    component_subtours=False,
    cycle_thresholds=(),
    blended_points=0,
    tactics=replace(
        _TACTICS,
        probes=_NO_LIMIT,
        root_patience=_NO_LIMIT,
        node_patience=_NO_LIMIT,
        zero_half=False,
        perturbation=0,
    ),
)

WARME = replace(
    _PLAIN,
    pooled_incompatibilities=True,
    cutsec=False,
    partitioned_components=11,
    integral_cycles=True,
    # The paper gives the first pair, and says only that k then falls.
    enumerated_subsets=((10, 10), (20, 5), (40, 4), (100, 3)),
    component_limit=_NO_LIMIT,
    branching_band=0.5,
)
"""Warme (1997), sections 6 and 7, with the best choice branching of the paper's tables."""

EMANET_OZTURAN = replace(
    _PLAIN,
    pooled_pairs=False,
    first_cliques=True,
    component_limit=229,  # The paper's 230 is the first size that is left out.
    branches_past_limit=True,
    branching_band=0.1,
)
"""Emanet and Ozturan, section 4, with the component limit of the paper's table."""
