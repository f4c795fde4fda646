"""Linear programs: what the search asks of an LP solver, and bounds that do not trust it."""
