"""The graph, its history as it shrinks, and the classic algorithms on it."""
