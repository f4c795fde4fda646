"""A branch-and-cut engine for programs in 0-1 columns. It knows nothing of Steiner trees."""
