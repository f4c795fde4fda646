"""Euclidean Steiner trees in any dimension, by Smith's enumeration of topologies."""
