"""How far a solution is from sharing its work out evenly."""

import math
from collections.abc import Sequence

from solvers.problem import Problem

FULL_DAY_S = 10 * 3600
"""Idle trucks count in the mean for as long as it is over this, if no driver sleeps away."""


def fair_share_s(problem: Problem, works_s: Sequence[int]) -> float:
    """The longest working time that the balance allows."""
    fleet = sum(vehicle.count for vehicle in problem.vehicles)
    nobody_sleeps = not any(vehicle.driver.sleeps for vehicle in problem.vehicles)
    wanted = min(fleet, math.ceil(sum(works_s) / FULL_DAY_S)) * nobody_sleeps
    return (1 + (problem.balance or 0)) * sum(works_s) / max(1, len(works_s), wanted)


def imbalance(problem: Problem, works_s: Sequence[int]) -> int:
    """The longest's excess, in whole quarters of an hour so that seconds are not bought dearly."""
    if problem.balance is None or not works_s:
        return 0
    return math.ceil(max(0, max(works_s) - fair_share_s(problem, works_s)) / 900)
