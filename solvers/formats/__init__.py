"""Benchmark files, and other solvers' files."""
