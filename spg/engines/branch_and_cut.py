"""Branch-and-cut, on each of the three formulations. A step is one LP.

Most runs solve no LP, so the cut loop and the formulations are imported when one is needed.
"""

from typing import Any

from reductions.reduction import Tier
from spg.engines.protocol import Outcome, Paused, Restart, TreeSearch
from spg.formulations.setting import setting_of
from spg.instances.graph import GraphInstance
from spg.instances.hypergraph import HypergraphInstance
from spg.instances.instance import Instance, Outlook
from spg.instances.presolved import SteinerInstance
from spg.lp.backends import lp_solver
from spg.lp.perturbation import perturbed
from spg.lp.protocol import Domain
from spg.runtime.clock import startup
from spg.runtime.run import Work
from spg.runtime.state import State
from spg.search.packing import packed
from spg.search.tree import Node


class _BranchAndCut(TreeSearch):
    def __init__(
        self, instance: Instance, parameters: Any, groundwork: State | None = None
    ) -> None:
        with startup:
            from spg.branch_cut.relaxation import Relaxation
            from spg.branch_cut.search import Search
        run, program = instance.run, self._formulate(instance, parameters)
        instance.note_search()
        ceiling, cuts = instance.primal_bound, groundwork and groundwork["cuts"]
        least_gain = 1 - instance.precision.below(ceiling) / ceiling
        solver = perturbed(lp_solver(run), program.tactics.perturbation * least_gain, run.random)
        relaxation = Relaxation(program, ceiling, solver, instance.stop, run.stats.cuts, cuts)
        self._search = Search(program, relaxation, instance, run.options, run.stats)
        if groundwork:
            self._search.restore(groundwork)
        self._instance, self._formulation, self._steps = instance, program, self._search.steps()

    def advance(self, work: Work) -> Outcome:
        if (done := next(self._steps, None)) is not None:
            return Paused(done)
        return self._restart() or Paused(0)

    def restart_if_due(self) -> Restart | None:
        self._search.mind_cutoff()
        return self._restart()

    def _restart(self) -> Restart | None:
        if not self._search.must_restart:
            return None
        self._apply(self._instance, self._search.domain)
        return Restart(0)

    def groundwork(self) -> State:
        return self._search.state()

    def open_nodes(self) -> list[Node[bytes]]:
        nodes, in_hand = self._search.open.nodes, self._search.in_hand
        return [*nodes, in_hand.holding(packed(in_hand.decisions))] if in_hand else nodes

    def take_over(self, nodes: list[Node[bytes]], *, is_whole: bool) -> None:
        self._search.take_over(nodes, is_whole=is_whole)
        self._steps = self._search.steps()

    @property
    def is_amid_node(self) -> bool:
        return self._search.in_hand is not None

    @property
    def outlook(self) -> Outlook:
        waiting, in_hand = self._search.open, self._search.in_hand
        return Outlook(len(waiting), waiting.weight).with_nodes([in_hand] if in_hand else [])

    def _formulate(self, instance: Any, parameters: Any) -> Any:
        raise NotImplementedError

    def _apply(self, instance: Any, fixed: Domain) -> None:
        raise NotImplementedError


class _OnGraph(_BranchAndCut):
    def __init__(
        self, instance: SteinerInstance, parameters: Any, groundwork: State | None = None
    ) -> None:
        if not instance.searched:
            instance.heuristics.prepare_for_lp()
        super().__init__(instance, parameters, groundwork)

    def _apply(self, instance: SteinerInstance, fixed: Domain) -> None:
        instance.apply(self._formulation.changes(fixed))
        instance.next_tier = Tier.CHEAP
        instance.run.stats.restarts += 1


class DirectedCut(_OnGraph):
    name, algorithm = "directed-cut", "branch-and-cut on the directed cut formulation"

    def _formulate(self, instance: SteinerInstance, parameters: None) -> Any:
        with startup:
            from spg.formulations.directed_cut.formulation import DirectedCut
        follow, setting = instance.heuristics.follow_arcs, setting_of(instance.run)
        return DirectedCut(instance.graph, follow, setting, instance.root)


class RestrictedSst(_OnGraph):
    name, algorithm = "restricted-sst", "branch-and-cut on the restricted spanning tree"

    def _formulate(self, instance: GraphInstance, parameters: Any) -> Any:
        with startup:
            from spg.formulations.restricted_sst.formulation import RestrictedSst
            from spg.formulations.restricted_sst.node_reductions import quick_tests
            from spg.formulations.restricted_sst.parameters import DEFAULT
        follow, setting = instance.heuristics.follow_lp, setting_of(instance.run)
        tests = quick_tests(instance.reductions, instance)
        return RestrictedSst(instance.graph, follow, setting, parameters or DEFAULT, tests)


class Msth(_BranchAndCut):
    name, algorithm = "msth", "branch-and-cut on the hypergraph's spanning trees"

    def _formulate(self, instance: HypergraphInstance, parameters: Any) -> Any:
        with startup:
            from spg.formulations.hypergraph.formulation import HypergraphTree
            from spg.formulations.hypergraph.parameters import DEFAULT
        core, setting = instance.core, setting_of(instance.run)._replace(stop=instance.stop)
        given = core.open_part, core.open_pairs, instance.follow, setting, core.cuts
        return HypergraphTree(*given, parameters or DEFAULT)

    def _apply(self, instance: HypergraphInstance, fixed: Domain) -> None:
        if instance.run.options.restarts:  # Or else it starts again only to scale the LP anew.
            instance.core = instance.core.knowing(self._formulation.known_cuts())
            instance.fix(*fixed)
            instance.run.stats.restarts += 1
