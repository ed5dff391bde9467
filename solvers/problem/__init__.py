"""What a solver is asked: places, trucks and rules, as whole numbers.

Places are numbered from 0, depots first. Times are seconds and distances metres, or any other
pair of units used throughout. Day 0 starts at time 0.
"""

from solvers.problem.fleet import DriverRules, VehicleType
from solvers.problem.hours import OpeningHours
from solvers.problem.prices import DURATION_WEIGHT, Objective, Prices
from solvers.problem.problem import Problem
from solvers.problem.travel import Audit, Travel
from solvers.problem.units import DAY_S, HIGHEST_PRIORITY, NEVER, NO_PATH

__all__ = [
    "DAY_S",
    "DURATION_WEIGHT",
    "HIGHEST_PRIORITY",
    "NEVER",
    "NO_PATH",
    "Audit",
    "DriverRules",
    "Objective",
    "OpeningHours",
    "Prices",
    "Problem",
    "Travel",
    "VehicleType",
]
