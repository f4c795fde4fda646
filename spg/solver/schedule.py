"""What runs when, under `auto` and under each method. `spg/solver/loop.py` follows these tables."""

from dataclasses import dataclass, replace

from reductions.flow_bound import flow_bound
from reductions.reduction import Tier
from spg.bounds.flow_bound import blocks_of, suits_flows
from spg.core.options import Options
from spg.core.presets import PRESETS
from spg.engines import full_components
from spg.engines.branch_and_cut import DirectedCut, Msth, RestrictedSst
from spg.engines.dijkstra_steiner import DijkstraSteiner
from spg.engines.dreyfus_wagner import DreyfusWagner
from spg.engines.flow_branching import FlowBranching
from spg.engines.full_components import FullComponents
from spg.engines.smith import Smith, SmithOriginal
from spg.engines.tree_decomposition import TreeDecomposition
from spg.instances.graph import GraphInstance
from spg.instances.hypergraph import HypergraphInstance
from spg.instances.presolved import SteinerInstance
from spg.runtime.clock import startup
from spg.runtime.run import Work
from spg.solver.loop import Schedule, Stage
from spg.solver.turns import Turn

_WITH_FLOWS = full_components.Parameters(iterations=300)


def auto() -> Schedule:
    """Engines that are very fast when they suit a graph come first, and give up when they do not.

    They are tried after each of the last three tiers of presolve. What is left is branched on.
    """
    quick = (
        Turn(DreyfusWagner, when=_is_quick),
        Turn(DijkstraSteiner, when=_is_planar_like, budget=_dijkstra_steiner),
    )
    early_listing = (
        Turn(FullComponents, when=_is_large_and_planar_like, budget=_first_listing),
        Turn(FullComponents, _WITH_FLOWS, when=_flows_prune_listing, budget=_guided_listing),
    )
    listing = Turn(FullComponents, when=_is_large_and_planar_like, budget=_part_of_next_stage)
    last_listing = replace(listing)  # A turn of its own: the flows' reduced costs give it new hope.
    branching = (
        Turn(DreyfusWagner, when=_search_has_taken_as_long),
        Turn(FlowBranching, budget=lambda _: 0, share=lambda _: Parameters.flows_beside_lp),
        Turn(DirectedCut, when=_flows_need_help),
        Turn(FlowBranching),  # alone
    )
    racing = (
        Turn(TreeDecomposition, budget=_head_start, share=_stake_on_treewidth, is_bound=False),
        Turn(Msth),
    )
    return Schedule(
        graph=(
            Stage(None, (Turn(DreyfusWagner, when=_is_instant),), split=False),
            Stage(Tier.COSTLY, (*quick, *early_listing)),
            Stage(Tier.DEEP, (*quick, listing)),
            Stage(Tier.DEEPEST, (*quick, last_listing, *branching)),
        ),
        digraph=(
            Stage(Tier.COSTLY, (Turn(DreyfusWagner, when=_is_quick),)),
            Stage(Tier.DEEPEST, (Turn(DreyfusWagner, when=_is_quick), *branching)),
        ),
        hypergraph=(Stage(Tier.CHEAP, racing),),
        points=(Stage(None, (Turn(Smith),)),),
    )


def _after_presolve(turn: Turn) -> tuple[Stage, ...]:
    """Blocks are split off between the tiers, so that the expensive ones see small graphs."""
    return Stage(Tier.COSTLY), Stage(Tier.DEEP), Stage(Tier.DEEPEST, (turn,))


@dataclass(frozen=True)
class Parameters:
    """The numbers in `auto`'s rules. Those without another unit are `Work`."""

    instant: Work = 1e6 / 30
    """Dreyfus-Wagner within this takes less time than a round of reductions."""
    quick: Work = 4e8 / 30
    """Within this it beats a search; within a tenth of it, Dijkstra-Steiner too."""
    feasible: Work = 5e10 / 30
    """Past this it is never run."""
    least_attempt: Work = 3e5
    most_attempt: Work = 6e9
    attempt_per_edge: Work = 6000
    """Before the extended tests: about what those take."""
    attempt_per_block: Work = 1400
    """Before the flow relaxation, for each block of its flows: a part of what it takes."""
    large: int = 5000
    most_favour: float = 10
    """Where paths tie, Dijkstra-Steiner's share grows past `large` edges, as bounding gets dear."""
    after_flows: Work = 20
    """For each edge and each iteration of the flow relaxation: about what those took."""
    listing_per_edge: Work = 40_000
    """Before the extended tests: about what those and the flows would take."""
    long_listing: Work = 6e8
    long_listing_per_edge: Work = 15_000
    """Past `long_listing` it gets less, as the extended tests may then shorten it by more."""
    few_terminals: int = 400
    """With more, a short run of the flows leaves too wide a gap to shorten the listing."""
    quick_flows: int = 4000
    """On fewer edges the flows soon finish by themselves, so the guided listing gets less."""
    before_flows: float = 0.3
    """Of the listing's work, for a first try without them."""
    edges_worth_listing: int = 400
    """On fewer, the directed cut's LP is quick enough."""
    most_listing: Work = 2e9
    """For `--method msth`, which has nothing to fall back on."""
    flows_first: Work = 20
    """Per pair of edges, before the LP may join the flows."""
    small_gap: float = 1e-4
    """PDHG may be too rough to close a relative gap under this."""
    small_gap_if_sparse: float = 0.01
    sparse: int = 12
    """Edges per terminal, under which an LP is quick."""
    grid_like: float = 2.5
    """Edges per node, under which PDHG is slow, as its flows have far to go."""
    flows_beside_lp: float = 3
    """Their work, for each unit of the LP's."""
    head_start: Work = 40_000
    """Of the tree decomposition, per hyperedge: a third of what the LPs usually take."""
    favour_over_branching: float = 5
    """A search that has to branch may never end, so the tree decomposition then gets more."""


def _is_instant(instance: SteinerInstance, spent: Work) -> bool:
    """Reductions that were asked for by name do run."""
    options = instance.run.options
    is_default = options.reductions == ("all",) and not options.without
    return is_default and DreyfusWagner.work(instance) <= Parameters.instant


def _is_quick(instance: SteinerInstance, spent: Work) -> bool:
    limit = Parameters.quick / 10 if instance.is_planar_like else Parameters.quick
    return DreyfusWagner.work(instance) <= limit


def _search_has_taken_as_long(instance: SteinerInstance, spent: Work) -> bool:
    return DreyfusWagner.work(instance) <= min(spent, Parameters.feasible)


def _is_planar_like(instance: SteinerInstance, spent: Work) -> bool:
    return instance.is_planar_like


def _is_large_and_planar_like(instance: SteinerInstance, spent: Work) -> bool:
    return len(instance.graph.cost) >= Parameters.edges_worth_listing and instance.is_planar_like


def _part_of_next_stage(instance: SteinerInstance) -> Work:
    if instance.next_tier <= Tier.DEEP:
        return Parameters.least_attempt + Parameters.attempt_per_edge * len(instance.graph.cost)
    return _part_of_bounding(instance)


def _dijkstra_steiner(instance: GraphInstance) -> Work:
    graph = instance.graph
    favour = min(len(graph.cost) / Parameters.large, Parameters.most_favour)
    is_favoured = favour > 1 and instance.next_tier <= Tier.DEEP and instance.has_tied_paths
    return _part_of_next_stage(instance) * (favour if is_favoured else 1)


def _flows_prune_listing(instance: GraphInstance, spent: Work) -> bool:
    graph = instance.graph
    may_run = flow_bound in instance.reductions and len(graph.terminals) <= Parameters.few_terminals
    return may_run and _is_large_and_planar_like(instance, spent) and instance.has_tied_paths


def _first_listing(instance: GraphInstance) -> Work:
    if _flows_prune_listing(instance, 0):
        return Parameters.before_flows * _guided_listing(instance)
    return _early_listing(instance)


def _guided_listing(instance: SteinerInstance) -> Work:
    return min(len(instance.graph.cost) / Parameters.quick_flows, 1) * _early_listing(instance)


def _early_listing(instance: SteinerInstance) -> Work:
    edges = len(instance.graph.cost)
    usual = min(Parameters.listing_per_edge * edges, Parameters.long_listing)
    return min(max(usual, Parameters.long_listing_per_edge * edges), Parameters.most_attempt)


def _part_of_bounding(instance: SteinerInstance) -> Work:
    graph, edges = instance.graph, len(instance.graph.cost)
    if instance.potentials:  # The flows have failed, and their reduced costs prune well.
        return Parameters.least_attempt + Parameters.after_flows * instance.potentials.age * edges
    blocks = min(blocks_of(graph) + 2 * edges, 50 * edges)
    return Parameters.least_attempt + Parameters.attempt_per_block * blocks


def _flows_need_help(instance: SteinerInstance, spent: Work) -> bool:
    graph, edges = instance.graph, len(instance.graph.cost)
    if not suits_flows(graph):
        return True
    if instance.leans_on_quota or spent < Parameters.flows_first * edges**2:
        return False
    is_grid_like = edges < Parameters.grid_like * len(graph.is_terminal)
    is_sparse = is_grid_like or edges < Parameters.sparse * len(graph.terminals)
    small = Parameters.small_gap_if_sparse if is_sparse else Parameters.small_gap
    at_stake = instance.primal_bound - instance.fixed_cost - instance.prepaid
    return instance.primal_bound - instance.dual_bound < small * at_stake


def _head_start(instance: HypergraphInstance) -> Work:
    return Parameters.head_start * instance.size.edges


def _stake_on_treewidth(instance: HypergraphInstance) -> float:
    return Parameters.favour_over_branching if instance.has_branched else 1


_ALL_COMPONENTS = full_components.Parameters(is_hasty=False)

SCHEDULES = {
    "auto": auto(),
    "directed-cut": Schedule(
        graph=_after_presolve(Turn(DirectedCut)), digraph=_after_presolve(Turn(DirectedCut))
    ),
    "restricted-sst": Schedule(graph=_after_presolve(Turn(RestrictedSst))),
    "msth": Schedule(
        graph=_after_presolve(
            Turn(FullComponents, _ALL_COMPONENTS, budget=lambda _: Parameters.most_listing)
        ),
        hypergraph=(Stage(Tier.CHEAP, (Turn(Msth),)),),
    ),
    "smith": Schedule(points=(Stage(None, (Turn(Smith),)),)),
    "smith-original": Schedule(points=(Stage(None, (Turn(SmithOriginal),)),)),
}
"""By method."""


def schedule_of(options: Options) -> Schedule:
    """Another method takes the place of a preset's, and keeps its other options."""
    if not options.preset or PRESETS[options.preset]["method"] != options.method:
        return SCHEDULES[options.method]
    with startup:
        from spg.solver.presets import PRESET_SCHEDULES
    return PRESET_SCHEDULES[options.preset]
