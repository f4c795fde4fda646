"""The loop, with engines that do nothing but say when they were advanced."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import spg
from reductions.reduction import Tier
from spg.core.errors import NotApplicableError
from spg.engines.protocol import Engine, GaveUp, Paused, Restart
from spg.graph.trees import steiner_tree_in
from spg.solver.loop import Schedule, Stage
from spg.solver.schedule import SCHEDULES
from spg.solver.turns import Turn
from tests.engines.solving import solved
from tests.oracle import subsets
from tests.samples import graph_of, hypercube


def scripted(label, log, *outcomes):
    """An engine that gives these answers, and then calls the incumbent optimal."""
    answers = iter(outcomes)

    class Scripted(Engine):
        name = algorithm = label

        def __init__(self, instance, parameters):
            self.instance = instance

        def advance(self, work):
            log.append(label)
            return next(answers, None) or self.instance.conclude(None) or Paused(0)

        def close(self):
            log.append(label.upper())

    return Scripted


def follow(*stages):
    schedule = Schedule(tuple(Stage(Tier.CHEAP, turns) for turns in stages))
    return solved(graph_of(hypercube(4)), schedule, reductions="none")


def test_a_share_of_the_work_buys_a_turn():
    log = []
    beside, main = scripted("b", log, *[Paused(10)] * 9), scripted("m", log, *[Paused(10)] * 4)
    instance = follow([Turn(beside, budget=lambda _: 0, share=lambda _: 0.5), Turn(main)])
    assert "".join(log) == "mbmmbmmBM"
    assert [(each.name, each.work) for each in instance.run.stats.engines] == [("m", 40), ("b", 20)]


def test_a_turn_waits_for_its_condition():
    log = []
    late, main = scripted("l", log), scripted("m", log, *[Paused(10)] * 9)
    follow([Turn(late, when=lambda _, spent: spent > 25), Turn(main)])
    assert "".join(log) == "mmmlLM"


def test_an_engine_that_gave_up_is_tried_again_only_with_twice_the_work():
    log, budgets = [], iter([100, 199, 200])
    attempt = Turn(scripted("a", log, GaveUp(100)), budget=lambda _: next(budgets))
    stats = follow([attempt], [attempt], [attempt]).run.stats
    assert [each.work for each in stats.attempts + stats.engines] == [100, 0]
    assert "".join(log) == "aAaA"


def test_a_restart_closes_the_engines_and_begins_the_stage_again():
    log = []
    follow([Turn(scripted("a", log, Paused(1), Restart(1)))], [Turn(scripted("b", log))])
    assert "".join(log) == "aaAaA"


def test_a_schedule_that_ends_without_a_proof_says_why():
    with pytest.raises(NotApplicableError, match="too hard"):
        follow([Turn(scripted("a", [], GaveUp(1, "too hard")))])


class NodeEnumeration(Engine):
    """All that a new engine takes: Hakimi's algorithm, which tries each set of Steiner nodes."""

    name, algorithm = "node-enumeration", "Hakimi's enumeration"

    def __init__(self, instance, parameters):
        self.instance = instance
        self.choices = subsets(np.flatnonzero(~instance.graph.is_terminal).tolist())

    @staticmethod
    def applies(instance):
        return np.count_nonzero(~instance.graph.is_terminal) <= 10

    def advance(self, work):
        graph, chosen = self.instance.graph, next(self.choices, None)
        if chosen is None:
            self.instance.conclude(None)
            return Paused(0)
        nodes = [*graph.terminals, *chosen]
        edges = np.isin(graph.ends, nodes).all(axis=1)
        induced = nx.Graph(graph.ends[edges].tolist())
        if len(induced) == len(nodes) and nx.is_connected(induced):
            self.instance.offer(steiner_tree_in(graph, edges))
        return Paused(len(graph.cost))


def test_an_engine_is_added_by_one_class_and_one_row(monkeypatch):
    problem, auto = hypercube(4, seed=1), SCHEDULES["auto"]
    expected = spg.solve(problem).cost
    first = replace(auto.graph[0], turns=(Turn(NodeEnumeration), *auto.graph[0].turns))
    monkeypatch.setitem(SCHEDULES, "auto", replace(auto, graph=(first, *auto.graph[1:])))
    result = spg.solve(problem)
    assert (result.status, result.cost, result.stats.method) == (
        "optimal",
        expected,
        "node-enumeration",
    )
    assert "node-enumeration" not in [each.name for each in spg.solve(hypercube(5)).stats.engines]
