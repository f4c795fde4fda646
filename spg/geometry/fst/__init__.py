"""Full Steiner trees in the plane: generated, pruned, and united into a graph."""
