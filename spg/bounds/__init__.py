"""Lower bounds that need no LP solver."""
