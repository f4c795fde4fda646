"""The lengths of edges between points."""

import numpy as np

from spg.core.arrays import Floats, Indices


def edge_lengths(points: Floats, edges: Indices, metric: str) -> Floats:
    steps = np.abs(points[edges[:, 0]] - points[edges[:, 1]])
    return steps.sum(axis=1) if metric == "rectilinear" else np.hypot.reduce(steps, axis=1)
