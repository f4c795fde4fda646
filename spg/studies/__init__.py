"""Benchmarks and ablations: plan the runs, run them, keep them, report."""
