"""Everything with coordinates: clients, zones, roads, borders, travel matrices and the Plan."""

from geodata.errors import InputError
from geodata.results.plan import Plan

__all__ = ["InputError", "Plan"]
