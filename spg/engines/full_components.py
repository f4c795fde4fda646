"""Listing a graph's full components, which turns it into a hypergraph."""

from dataclasses import dataclass
from typing import Self

from spg.bounds.dual_ascent import DualSolution
from spg.core.full_trees import Hypergraph, Pruning
from spg.dynamic.components.listing import MAX_SETS, full_components
from spg.dynamic.labels import affordable_work
from spg.engines.protocol import Delegate, Engine, GaveUp, Outcome
from spg.graph.family import Family
from spg.instances.concatenation import Concatenation
from spg.instances.graph import GraphInstance
from spg.runtime.run import Work
from spg.runtime.state import State


@dataclass(frozen=True)
class Parameters:
    is_hasty: bool = True
    """Give up as soon as the small components suggest too many. That is sometimes wrong."""
    iterations: int = 0
    """Of the flow relaxation, for its reduced costs. Else those of the last one are taken."""


class FullComponents(Engine):
    name, algorithm = "full-components", "enumeration of full components"

    def __init__(self, instance: GraphInstance, parameters: Parameters | None) -> None:
        self._instance, self._parameters = instance, parameters or Parameters()
        self._found: tuple[Hypergraph, Family] | None = None

    @classmethod
    def resumed(cls, instance: GraphInstance, parameters: Parameters | None, state: State) -> Self:
        engine = cls(instance, parameters)
        engine._found = Hypergraph(**state["hypergraph"]), Family(**state["edges"])
        return engine

    def state(self) -> State | None:
        return self._found and dict(zip(("hypergraph", "edges"), self._found, strict=True))

    def advance(self, work: Work) -> Outcome:
        if self._found:
            return self._delegate(*self._found)
        instance, parameters = self._instance, self._parameters
        dual = self._by_flows() if parameters.iterations else instance.flow_dual()
        # A converged relaxation's reduced costs prune the large sets more than the small foretell.
        is_hasty = parameters.is_hasty and bool(parameters.iterations or not dual)
        instance.run.phase = "enumerating"
        most = affordable_work(work, instance.run.memory_left())
        found = full_components(
            instance.graph,
            instance.cutoff,
            most,
            instance.stop,
            dual=dual,
            is_hasty=is_hasty,
            share_out=instance.run.map,
        )
        if found is None:
            return GaveUp(
                work,
                "the graph has too many full components for method msth, which gives up at "
                f"{MAX_SETS:,} candidates, or after {most:,} steps",
            )
        self._found = found.hypergraph, found.edges
        return self._delegate(*self._found)

    def _delegate(self, hypergraph: Hypergraph, edges: Family) -> Delegate:
        unmarked = Pruning.unknown(len(hypergraph.cost))
        part = Concatenation(self._instance, hypergraph, unmarked, edges)
        return Delegate(0, part, self._instance.release_parts)

    def _by_flows(self) -> DualSolution:
        instance, flows = self._instance, self._instance.new_flows()
        flows.advance(self._parameters.iterations)
        instance.keep_flows(flows)
        instance.learn_from([dual := flows.dual()])
        instance.heuristics.follow_arcs(flows.arc_values)
        return dual
