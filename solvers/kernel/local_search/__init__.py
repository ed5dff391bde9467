"""Annealing by single small moves, between steps of ruin and recreate.

Some fifty moves are tried in the time of one step, so they pass loads from trip to trip sooner.
The moves work on tours of their own, which go back into the solution when a sweep ends.
"""
