"""Sharing the work out, by solving again under a cap on each route's working time."""

import math
from dataclasses import replace
from functools import partial

from solvers.budget import Budget
from solvers.problem import Problem
from solvers.referee.rules import judge, shortfall
from solvers.solution import Result, Solution
from solvers.wrappers import Method

FULL_DAY_S = 10 * 3600
"""Idle trucks count in the mean for as long as it is over this, if no driver sleeps away."""

_FIRST_SHARE, _ROUNDS = 0.25, 6


def balancing(method: Method) -> Method:
    return partial(_solve, method)


def _solve(method: Method, problem: Problem, budget: Budget, start: Solution | None) -> Result:
    if problem.balance is None:
        return method(problem, budget, start)
    results = [method(problem, budget.share(_FIRST_SHARE), start)]
    best = last = results[0]
    served, too_low = shortfall(problem, best.solution), 0.0
    for _ in range(_ROUNDS * bool(best.solution.routes)):
        works = _works(problem, last.solution)
        cap = (1 + problem.balance) * _mean(problem, works) - problem.slack_s
        if cap <= too_low:
            cap = (too_low + max(_works(problem, best.solution))) / 2
        if not _excess(problem, last.solution):  # what is left of the budget improves these routes
            cap = max(cap, *works)
        share = budget.share((1 - _FIRST_SHARE) / _ROUNDS)
        results.append(method(problem.changed(most_work_s=int(cap)), share, last.solution))
        if shortfall(problem, results[-1].solution) > served:
            too_low = cap
        else:
            last = results[-1]
            best = min(best, last, key=partial(_rank, problem))
    seconds, iterations = (
        sum(getattr(r, name) for r in results) for name in ("seconds", "iterations")
    )
    return replace(best, seconds=seconds, iterations=iterations)


def _rank(problem: Problem, result: Result) -> tuple:
    """The excess counts in whole quarters of an hour, so that seconds are not bought dearly."""
    excess = math.ceil(_excess(problem, result.solution) / 900)
    return shortfall(problem, result.solution), excess, result.cost


def _works(problem: Problem, solution: Solution) -> list[int]:
    return [timetable.work_s for timetable in judge(problem, solution).timetables] or [0]


def _mean(problem: Problem, works: list[int]) -> float:
    fleet = sum(vehicle.count for vehicle in problem.vehicles)
    nobody_sleeps = not any(vehicle.driver.sleeps for vehicle in problem.vehicles)
    wanted = min(fleet, math.ceil(sum(works) / FULL_DAY_S)) * nobody_sleeps
    return sum(works) / max(len(works), wanted)


def _excess(problem: Problem, solution: Solution) -> float:
    works = _works(problem, solution)
    return max(0, max(works) - (1 + (problem.balance or 0)) * _mean(problem, works))
