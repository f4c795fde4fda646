"""The lower bound that the minimum spanning tree gives."""

from spg.geometry.spanning import Terminals

# No Steiner tree is shorter than this share of the spanning tree. All four are proven.
_IN_THE_PLANE = {"rectilinear": 0.666, "euclidean": 0.824}  # Hwang; Chung and Graham
_IN_ANY_DIMENSION = {"rectilinear": 0.5, "euclidean": 0.615}  # true of any metric; Du


def spanning_bound(terminals: Terminals) -> float:
    ratios = _IN_THE_PLANE if terminals.points.shape[1] <= 2 else _IN_ANY_DIMENSION
    ratio = ratios["rectilinear" if terminals.rectilinear else "euclidean"]
    return ratio * float(terminals.tree_lengths.sum())
