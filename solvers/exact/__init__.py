"""Proofs: the best routes, with a bound that no routes can beat."""
