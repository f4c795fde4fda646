"""Saving a run in a file, from which a later one goes on."""
