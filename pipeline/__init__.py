"""Joins geodata, solvers and dashboards: the settings, the Dagster assets and the command line."""

from pipeline.api import definitions, plan

__all__ = ["definitions", "plan"]
