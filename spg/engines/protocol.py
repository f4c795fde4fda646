"""What the loop asks of an engine, and what an engine can answer."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, Self

from reductions.reduction import Tier
from spg.instances.instance import Instance, Outlook
from spg.runtime.run import Work
from spg.runtime.state import State
from spg.search.packing import as_columns, from_columns
from spg.search.tree import Node


@dataclass(frozen=True)
class Paused:
    """It can go on from here, unless the instance is finished.

    Attributes:
        workers: How many of a cluster's did the work, if it was not done here.
    """

    work: Work
    workers: int = 0


@dataclass(frozen=True)
class Restart:
    """It has fixed so much of the instance that presolve should run again, up to a tier."""

    work: Work
    tier: Tier = Tier.DEEP  # An LP's reduced costs leave nothing for the flow bound.


@dataclass(frozen=True)
class GaveUp:
    """The work that it was given is not enough, and it keeps nothing of it."""

    work: Work
    reason: str = "it ran out of work or memory"


@dataclass(frozen=True)
class Delegate:
    """It has made another instance, which the loop is to solve before it calls `then`."""

    work: Work
    instance: Instance
    then: Callable[[], None]


Outcome = Paused | Restart | GaveUp | Delegate


class Engine(ABC):
    """An exact method. It offers its trees and bounds to the instance that it was made for.

    Attributes:
        name: As in `--method`, if it is one. For the statistics, like `algorithm`.
    """

    name: ClassVar[str]
    algorithm: ClassVar[str]

    @abstractmethod
    def __init__(self, instance: Any, parameters: Any) -> None:
        """`parameters` are those of its turn in the schedule, or None for its defaults."""

    @classmethod
    def resumed(cls, instance: Any, parameters: Any, state: State) -> Self:
        """On the very instance for which it gave this `state`."""
        return cls(instance, parameters)

    def state(self) -> State | None:
        """Between two steps. None if it would have to start again from its input."""
        return None

    @property
    def outlook(self) -> Outlook | None:
        return None

    @staticmethod
    def applies(instance: Any) -> bool:
        """Whether it can take the instance at all. When it should is for the schedule to say."""
        return True

    @abstractmethod
    def advance(self, work: Work) -> Outcome:
        """Take the next step, such as one LP. A step that could take longer ends after `work`."""

    def close(self) -> None:  # noqa: B027 (few hold anything)
        """It will not be advanced again."""


class TreeSearch(Engine):
    """An engine whose open nodes can be taken out, to be saved or searched elsewhere.

    Attributes:
        floor: The least bound of the nodes that it had to close without ruling them out.
    """

    _instance: Any
    floor = math.inf

    @abstractmethod
    def __init__(self, instance: Any, parameters: Any, groundwork: State | None = None) -> None: ...

    @classmethod
    def resumed(cls, instance: Any, parameters: Any, state: State) -> Self:
        search = cls(instance, parameters, state["groundwork"])
        search.take_over(from_columns(state["nodes"]), is_whole=True)
        return search

    def state(self) -> State:
        return self.state_with(self.open_nodes())

    def state_with(self, nodes: list[Node[bytes]]) -> State:
        return {"groundwork": self.groundwork(), "nodes": partial(as_columns, nodes)}

    @abstractmethod
    def groundwork(self) -> State:
        """What all nodes share, and what gives their decisions a meaning."""

    @abstractmethod
    def open_nodes(self) -> list[Node[bytes]]:
        """Between two steps: all of them, with those that it has begun."""

    @abstractmethod
    def take_over(self, nodes: list[Node[bytes]], *, is_whole: bool) -> None:
        """In place of its own. A part of a tree is searched depth first, and never restarted."""

    @property
    def can_be_shared(self) -> bool:
        return True

    @property
    def is_amid_node(self) -> bool:
        """Whether some of its work would be lost if its nodes were taken out now."""
        return False

    def restart_if_due(self) -> Restart | None:
        """Asked after a better tree has been found."""
        return None

    def report_bound(self, of_open_nodes: float) -> None:
        """Infinite if there are none."""
        self._instance.raise_bound(of_open_nodes)
