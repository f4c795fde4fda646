"""A graph as presolve has left it, with the history by which postsolve carries a tree back."""

from functools import partial
from typing import Any

import numpy as np

from spg.core.arrays import NONE, Indices, Mask
from spg.graph.changes import Changes, changes_anything, no_changes, shortcut_count, shortcut_path
from spg.graph.graph import Graph
from spg.graph.rebuild import rebuild
from spg.graph.stack import height
from spg.graph.trees import cost_of, steiner_tree_in
from spg.runtime.kernel import kernel


class PresolvedGraph:
    """The one place where changes are applied and undone.

    Every edge that ever existed has an id: an original edge its number, and each shortcut the next
    that is free. The history is the list of contracted ids, and of (shortcut, part) pairs of ids.

    Attributes:
        graph: What is left. It is connected, its costs are positive, it has no loops or parallel
            edges, and it either has two terminals or more, or is empty.
        fixed_cost: The cost of the contracted edges.
        image: What the last change made of each node: its new number, or NONE.
        changed_at: By node: how many changes had been made when one last touched its edges.
        connected: False once changes have cut the terminals apart. The graph is then empty.
    """

    def __init__(self, original: Graph) -> None:
        self.original = self.graph = original
        self.fixed_cost = 0.0
        self.connected = True
        self.changed_at = np.zeros(len(original.is_terminal), np.int32)
        self._ids = np.arange(len(original.cost), dtype=np.int32)
        self._id_count = len(original.cost)
        self._fixed_ids: list[Indices] = []
        self._parts: list[Indices] = []
        self._rebuild(no_changes(original, 0)._replace(contracted=original.cost == 0))

    def apply(self, changes: Changes) -> bool:
        """Returns whether there was anything to change."""
        if not changes_anything(self.graph, changes):
            return False
        self._rebuild(changes)
        return True

    def _rebuild(self, changes: Changes) -> None:
        smaller, source, fixed, self.image, self.connected = rebuild(self.graph, changes)
        self.fixed_cost += cost_of(self.graph, fixed)
        self._fixed_ids.append(self._ids[fixed])
        self._ids, self._id_count, parts = _pass_on_ids(changes, source, self._ids, self._id_count)
        self._parts.append(parts)
        gone = changes.deleted | changes.contracted
        self.changed_at = _pass_on_dates(
            self.graph.ends, gone, self.image, self.changed_at, self.change_count
        )[: len(smaller.is_terminal)]
        self.graph = smaller

    def state(self) -> dict[str, Any]:
        return {
            "graph": self.graph,
            "fixed_cost": self.fixed_cost,
            "ids": self._ids,
            "id_count": self._id_count,
            "contracted": partial(np.concatenate, [*self._fixed_ids]),
            "shortcuts": partial(np.concatenate, [*self._parts]),
        }

    def restore(self, state: dict[str, Any]) -> None:
        self.graph, self.fixed_cost = Graph(**state["graph"]), state["fixed_cost"]
        self._ids, self._id_count = state["ids"], state["id_count"]
        self._fixed_ids, self._parts = [state["contracted"]], [state["shortcuts"]]
        self.changed_at = np.zeros(len(self.graph.is_terminal), np.int32)

    @property
    def change_count(self) -> int:
        return len(self._parts)

    def postsolve(self, tree: Mask) -> Mask:
        """A tree of the original graph that costs at most `tree` and the contracted edges."""
        used = np.zeros(self._id_count, np.bool_)
        used[self._ids[tree]] = True
        used[np.concatenate(self._fixed_ids)] = True
        _mark_parts(np.concatenate(self._parts), used)
        # Shortcuts may share edges or close cycles, and free edges may lead nowhere.
        return steiner_tree_in(self.original, used[: len(self.original.cost)])

    def project(self, original_edges: Mask) -> Mask:
        """The present edges that consist of these original edges alone."""
        inside = np.ones(self._id_count, np.bool_)
        inside[: len(original_edges)] = original_edges
        _unmark_shortcuts(np.concatenate(self._parts), inside)
        return inside[self._ids]


@kernel
def _pass_on_ids(
    changes: Changes, source: Indices, ids: Indices, id_count: int
) -> tuple[Indices, int, Indices]:
    """The ids of the new edges, the number of ids now in use, and the new shortcuts' parts."""
    new_ids = np.empty(len(source), np.int32)
    parts = np.empty((height(changes.paths), 2), np.int32)
    count = 0
    for edge in range(len(source)):
        if source[edge] < len(ids):
            new_ids[edge] = ids[source[edge]]
            continue
        shortcut = source[edge] - len(ids)
        new_ids[edge] = id_count + shortcut
        for part in shortcut_path(changes, shortcut):
            parts[count, 0], parts[count, 1] = new_ids[edge], ids[part]
            count += 1
    return new_ids, id_count + shortcut_count(changes), parts[:count]


@kernel
def _pass_on_dates(
    ends: Indices, gone: Mask, image: Indices, dates: Indices, today: int
) -> Indices:
    """It takes plain arrays, as passing tuples would take longer than the work on a small graph."""
    new_dates = np.zeros(len(dates), np.int32)
    for node in range(len(dates)):
        if image[node] != NONE:
            new_dates[image[node]] = dates[node]
    for edge in range(len(gone)):
        if gone[edge]:
            for node in ends[edge]:
                if image[node] != NONE:
                    new_dates[image[node]] = today
    return new_dates


@kernel
def _mark_parts(parts: Indices, used: Mask) -> None:
    for row in range(len(parts) - 1, -1, -1):
        used[parts[row, 1]] |= used[parts[row, 0]]


@kernel
def _unmark_shortcuts(parts: Indices, inside: Mask) -> None:
    for row in range(len(parts)):
        inside[parts[row, 0]] &= inside[parts[row, 1]]
