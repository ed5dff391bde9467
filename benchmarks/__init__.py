"""Measurements against peers and published results. docs/benchmarks.md gives the method."""
