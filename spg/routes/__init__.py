"""What can be done with a problem of any kind: solve it, cross-check it, bound it."""
