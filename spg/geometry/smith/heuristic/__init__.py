"""A good Euclidean tree on any number of points, in any dimension, and a bound to go with it."""

from spg.geometry.smith.heuristic.merging import merged
from spg.geometry.smith.heuristic.ratio import spanning_bound
from spg.geometry.smith.heuristic.search import good_network, quick_network

__all__ = ["good_network", "merged", "quick_network", "spanning_bound"]
