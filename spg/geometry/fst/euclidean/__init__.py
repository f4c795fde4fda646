"""Euclidean full Steiner trees. Points and vectors are complex numbers throughout."""
