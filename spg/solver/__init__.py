"""The loop that solves a graph: reduce, split, search, restart."""
