"""Divisa's public names, from its four packages."""

from dashboards import render_plan
from geodata import InputError, Plan
from pipeline import definitions, plan
from pipeline.version import VERSION as __version__  # noqa: F401
from solvers import (
    SOLVERS,
    Budget,
    DriverRules,
    Problem,
    Result,
    Route,
    Solution,
    VehicleType,
    Verdict,
    judge,
    solve,
)

__all__ = [
    "SOLVERS",
    "Budget",
    "DriverRules",
    "InputError",
    "Plan",
    "Problem",
    "Result",
    "Route",
    "Solution",
    "VehicleType",
    "Verdict",
    "definitions",
    "judge",
    "plan",
    "render_plan",
    "solve",
]
