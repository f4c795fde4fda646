"""The integer programs that plug into the branch-and-cut engine."""
