"""Full Steiner trees in the rectilinear metric."""
