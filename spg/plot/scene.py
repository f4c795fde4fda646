"""What a picture of a tree shows, as dots and lines in the plane."""

from typing import NamedTuple

import numpy as np

from spg.core.arrays import Floats, Indices
from spg.core.errors import InputError
from spg.core.full_trees import FstProblem
from spg.core.kinds import Problem
from spg.core.problem import GraphProblem
from spg.core.result import Result


class Scene(NamedTuple):
    """A dot is a row of x and y, and a line is two dots, or three if it turns a corner.

    Attributes:
        junctions: The Steiner points at which three or more edges meet.
        rest: The edges of the graph or of the full Steiner trees, in the tree or not.
        dimensions: How many the problem has. Beyond two, the scene is a projection.
    """

    terminals: Floats
    junctions: Floats
    tree: Floats
    rest: Floats
    dimensions: int


def require_coordinates(problem: Problem) -> None:
    """Raise `InputError` unless every tree of the problem can be drawn."""
    if isinstance(problem, FstProblem) and problem.metric is None:
        raise InputError(f"cannot draw {problem.name}: a plain hypergraph has no coordinates")
    if not isinstance(problem, GraphProblem):
        return
    if problem.coordinates is None:
        hint = "in an STP file they are in a valid SECTION Coordinates"
        raise InputError(f"cannot draw {problem.name}: the graph has no coordinates; {hint}")
    placed = np.flatnonzero(np.isfinite(problem.coordinates).all(axis=1))
    if len(missing := np.setdiff1d(np.append(problem.edges, problem.terminals), placed)):
        raise InputError(f"cannot draw {problem.name}: node {missing[0]} has no coordinates")


def scene_of(problem: Problem, result: Result) -> Scene:
    require_coordinates(problem)
    edges = np.array(result.edges, np.int32).reshape(-1, 2)
    if isinstance(problem, GraphProblem):
        places, terminals = np.asarray(problem.coordinates), problem.terminals
        rectilinear = _costs_are_rectilinear(problem, places)
        rest = _lines(places, problem.edges, rectilinear)
    else:
        places = np.array(result.points or np.zeros((0, 2)))
        rectilinear = problem.metric == "rectilinear"
        if isinstance(problem, FstProblem):
            terminals = np.arange(problem.trees.hypergraph.node_count, dtype=np.int32)
            trees = problem.trees.select(~problem.pruning.never)
            rest = _lines(trees.points, trees.edges, rectilinear)
        else:
            terminals = np.arange(len(problem.points), dtype=np.int32)
            rest = _lines(places, edges[:0], rectilinear)
    junctions = np.setdiff1d(np.flatnonzero(np.bincount(edges.ravel()) >= 3), terminals)
    dots, tree = _in_plane(places), _lines(places, edges, rectilinear)
    return Scene(dots[terminals], dots[junctions], tree, rest, places.shape[1])


def _costs_are_rectilinear(problem: GraphProblem, places: Floats) -> bool:
    """As in a union of rectilinear trees, where an edge may turn a corner."""
    tails, heads = places[problem.edges.T]
    return np.allclose(np.abs(tails - heads).sum(axis=1), problem.costs, rtol=1e-6, atol=0)


def _lines(places: Floats, edges: Indices, rectilinear: bool) -> Floats:
    """Either way round, a rectilinear edge runs level from its left end and then turns."""
    ends = _in_plane(places)[edges]
    if not rectilinear:
        return ends
    left, right = np.where(ends[:, :1, :1] <= ends[:, 1:, :1], ends, ends[:, ::-1]).swapaxes(0, 1)
    return np.stack((left, np.column_stack((right[:, 0], left[:, 1])), right), axis=1)


def _in_plane(places: Floats) -> Floats:
    return np.pad(places[:, :2], ((0, 0), (0, max(0, 2 - places.shape[1]))))
