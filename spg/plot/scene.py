"""What a picture of a tree shows, as dots and lines in the plane."""

from typing import NamedTuple

import numpy as np

from spg.core.arrays import Floats, Indices
from spg.core.errors import InputError
from spg.core.full_trees import FstProblem
from spg.core.kinds import Problem
from spg.core.problem import GraphProblem
from spg.core.result import Result
from spg.plot.projection import Projection


class Scene(NamedTuple):
    """A dot is a row of x and y, and a line is two dots, or more if it turns corners.

    Attributes:
        junctions: The Steiner points at which three or more edges meet.
        rest: The edges of the graph or of the full Steiner trees, in the tree or not.
        guides: Lines that show depth.
        axis_names: Where to write x, y and z, if anywhere.
        dimensions: How many the problem has. Beyond two, the scene is a projection.
    """

    terminals: Floats
    junctions: Floats
    tree: Floats
    rest: Floats
    guides: Floats
    axis_names: Floats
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
    project = Projection(places[np.isfinite(places).all(axis=1)])
    layers = places[terminals], places[junctions], _lines(places, edges, rectilinear), rest
    dots, forks, tree, rest = map(project, layers)
    guides = project.guides(places[terminals])
    return Scene(dots, forks, tree, rest, guides, project.axis_names(), places.shape[1])


def _costs_are_rectilinear(problem: GraphProblem, places: Floats) -> bool:
    """As in a union of rectilinear trees, where an edge may turn a corner."""
    tails, heads = places[problem.edges.T]
    return np.allclose(np.abs(tails - heads).sum(axis=1), problem.costs, rtol=1e-6, atol=0)


def _lines(places: Floats, edges: Indices, rectilinear: bool) -> Floats:
    """Either way round, a rectilinear edge starts at its left end and takes the axes in turn."""
    ends = places[edges]
    if not rectilinear or ((ends[:, 0] != ends[:, 1]).sum(axis=1) <= 1).all():
        return ends
    ends = np.where(ends[:, :1, :1] <= ends[:, 1:, :1], ends, ends[:, ::-1])
    has_moved = np.tri(places.shape[1] + 1, places.shape[1], -1, dtype=np.bool_)
    return np.where(has_moved, ends[:, 1:], ends[:, :1])
