import numpy as np

from spg.bounds.dual_ascent import dual_ascent
from spg.bounds.reduced_costs import arc_bounds
from spg.core.stop import Stop
from tests.oracle import steiner_trees
from tests.samples import arcs_of, small_graphs


def test_every_arborescence_pays_the_bounds_even_when_opposite_arcs_differ():
    random = np.random.default_rng(0)
    tight = 0
    for graph in small_graphs(150, max_edges=9):
        costs = random.integers(0, 5, len(graph.head)).astype(float)
        root = int(random.choice(graph.terminals))
        dual = dual_ascent(graph, costs, root, 1000, Stop().flag)
        if_used = arc_bounds(graph, root, dual.bound, dual.reduced_costs)
        cuts = np.split(dual.cut_arcs, dual.cut_ends)[:-1]
        trees = [arcs_of(graph, edges, root) for edges in steiner_trees(graph)]
        assert (dual.reduced_costs >= 0).all()
        for arcs in trees:
            assert dual.bound + dual.reduced_costs[arcs].sum() <= costs[arcs].sum()
            assert if_used[arcs].max() <= costs[arcs].sum()
            assert all(set(cut) & set(arcs) for cut in cuts)
        tight += dual.bound == min(costs[arcs].sum() for arcs in trees)
    assert tight > 120
