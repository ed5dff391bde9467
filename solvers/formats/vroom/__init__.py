"""VROOM's JSON: its request, that request as a Problem, and its answer."""
