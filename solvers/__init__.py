"""Numbers only: a Problem goes in, a Solution comes out, and the referee judges it."""

from solvers.budget import Budget
from solvers.methods import SOLVERS, solve
from solvers.problem import DriverRules, Problem, VehicleType
from solvers.referee.rules import Verdict, judge
from solvers.solution import Result, Route, Solution

__all__ = [
    "SOLVERS",
    "Budget",
    "DriverRules",
    "Problem",
    "Result",
    "Route",
    "Solution",
    "VehicleType",
    "Verdict",
    "judge",
    "solve",
]
