import io
import xml.etree.ElementTree as ElementTree
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.image import imread

import spg
from spg.core.result import Result, Stats, Status
from spg.plot import PICTURE_FORMATS
from spg.plot.drawing import draw, picture
from spg.plot.scene import require_coordinates, scene_of
from tests.formats.samples import COSTS, EDGES, FST, HYPERGRAPH, TERMINALS, TREE, save

pytestmark = pytest.mark.filterwarnings("error")

PLACES = [(np.nan, np.nan), (0, 0), (6, 0), (6, 6), (0, 6), (4, 2)]
TRIANGLE = np.array([(0, 0), (4, 1), (2, 3), (2, 1)], float)
STAR = [(0, 3), (1, 3), (3, 2)]


def result_of(edges, points=None, metric=None):
    points = None if points is None else [tuple(point) for point in points]
    stats = Stats("msth", "highs")
    return Result(
        "pins", Status.OPTIMAL, 7, 7, edges, 0, 0, stats, [], metric=metric, points=points
    )


def solved_triangle(metric="rectilinear", points=TRIANGLE):
    return spg.PointSet(points[:3], metric), result_of(STAR, points, metric)


def pixels(problem, result):
    return imread(io.BytesIO(picture(problem, result, "png")))


def test_rectilinear_edges_turn_a_corner():
    scene = scene_of(*solved_triangle())
    assert scene.tree[0].tolist() == [[0, 0], [2, 0], [2, 1]]
    assert (np.diff(scene.tree, axis=1) == 0).any(axis=2).all()
    assert np.abs(np.diff(scene.tree, axis=1)).sum() == 7
    assert (scene.terminals.tolist(), scene.junctions.tolist()) == (TRIANGLE[:3].tolist(), [[2, 1]])


def test_euclidean_edges_are_straight():
    assert scene_of(*solved_triangle("euclidean")).tree.tolist() == TRIANGLE[STAR].tolist()


def test_a_graph_lies_under_its_tree():
    scene = scene_of(spg.GraphProblem(EDGES, COSTS, TERMINALS, coordinates=PLACES), result_of(TREE))
    assert (scene.rest.shape, scene.tree.shape) == ((7, 2, 2), (3, 2, 2))
    assert scene.junctions.tolist() == [[4, 2]]


def test_a_graph_with_rectilinear_costs_is_drawn_so():
    problem = spg.GraphProblem(STAR, [3, 2, 2], [0, 1, 2], coordinates=TRIANGLE)
    assert (
        scene_of(problem, result_of(STAR)).tree.tolist()
        == scene_of(*solved_triangle()).tree.tolist()
    )


def test_full_trees_lie_under_their_tree(tmp_path):
    problem = spg.read(save(tmp_path, FST))
    result = result_of([(0, 4), (1, 4), (2, 4), (2, 3)], problem.trees.points, "rectilinear")
    scene = scene_of(problem, result)
    assert (len(scene.terminals), len(scene.tree), len(scene.rest)) == (4, 4, 6)


def test_what_cannot_be_drawn(tmp_path):
    with pytest.raises(spg.InputError, match="a plain hypergraph"):
        require_coordinates(spg.read(save(tmp_path, HYPERGRAPH)))


@pytest.mark.parametrize("places", [None, PLACES[:5]])
def test_a_graph_that_lacks_coordinates_is_laid_out_and_the_title_says_so(places):
    problem = spg.GraphProblem(EDGES, COSTS, TERMINALS, coordinates=places)
    assert draw(problem, result_of(TREE)).texts[-1].get_text().startswith("laid out")


@pytest.mark.parametrize("file_format", PICTURE_FORMATS)
def test_formats(file_format):
    signatures = {"png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF"}
    assert picture(*solved_triangle(), file_format).startswith(signatures[file_format])


@pytest.mark.parametrize("moved", [TRIANGLE + 2.0**50, TRIANGLE * 2.0**-400])
def test_place_and_scale_do_not_matter(moved):
    assert np.array_equal(pixels(*solved_triangle(points=moved)), pixels(*solved_triangle()))


@pytest.mark.parametrize(
    "points",
    [[], [(1, 1)], [(1, 1), (1, 1)], [(0, 0), (0, 5)], [(0,), (5,)], [(0, 0, 0), (1, 2, 3)]],
)
def test_degenerate_sets(points):
    result = result_of([(0, 1)] if len(points) == 2 else [], points, "euclidean")
    assert pixels(spg.PointSet(points), result).min() < 0.5


def test_the_title_says_what_is_proven():
    problem, result = solved_triangle()
    figure = draw(problem, replace(result, status=Status.TIME_LIMIT, lower_bound=6.5))
    titles = [text.get_text() for text in figure.texts]
    assert titles == ["pins", "time-limit, cost 7, lower bound 6.5, rectilinear"]


def test_a_name_stays_text():
    problem, result = solved_triangle()
    name = "$\\frac$ --><script>&\x1b\udcff\u6c34"
    drawing = ElementTree.fromstring(picture(problem, replace(result, name=name), "svg"))
    assert not [element for element in drawing.iter() if "script" in element.tag]


def test_space_shows_every_axis_and_rectilinear_edges_follow_them():
    points = [(0, 0, 0), (1, 1, 1)]
    scene = scene_of(spg.PointSet(points, "rectilinear"), result_of([(0, 1)], points))
    steps = np.diff(scene.tree[0], axis=0)
    box_edges = np.diff(scene.guides[:12], axis=1)[:, 0]
    assert len(np.unique(steps.round(9), axis=0)) == len(scene.axis_names) == 3
    assert all(np.isclose(box_edges, step).all(axis=1).sum() == 4 for step in steps)


def test_more_dimensions_are_projected_and_the_title_says_so():
    points = np.pad(TRIANGLE, ((0, 0), (3, 0)))
    problem, result = solved_triangle("euclidean", points)
    assert len(np.unique(scene_of(problem, result).terminals.round(9), axis=0)) == 3
    assert draw(problem, result).texts[-1].get_text().startswith("projected from 5 dimensions")
