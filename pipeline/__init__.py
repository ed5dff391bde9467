"""Joins geodata, solvers and dashboards: the settings, the Dagster assets and the command line."""

from pipeline.api import definitions, plan
from pipeline.numba_cache import find_numba_cache

__all__ = ["definitions", "plan"]

find_numba_cache()
