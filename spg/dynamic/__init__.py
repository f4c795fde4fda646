"""Dynamic programs over sets of terminals."""
