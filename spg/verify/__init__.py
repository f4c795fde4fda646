"""Checking anyone's tree against its problem, with none of the solver's code."""
