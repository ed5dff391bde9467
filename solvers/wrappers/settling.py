"""Solving with no stated limit: until separate runs agree, or the time for the size is up."""

import time
from dataclasses import replace
from functools import partial
from itertools import count

from solvers.budget import Budget
from solvers.problem import Problem
from solvers.referee.rules import rank
from solvers.solution import Result, Solution
from solvers.wrappers import Method

_MOST_PLACES = 100  # beyond that, runs short enough to repeat seldom agree
_TRIAL_SHARE = 1 / 3
_WITNESSES = 3
_STEPS_PER_PAIR, _FEWEST_STEPS, _GROWTH = 10, 2000, 3


def settling(method: Method) -> Method:
    return partial(_solve, method)


def _solve(method: Method, problem: Problem, budget: Budget, start: Solution | None) -> Result:
    budget = budget.fitted(problem.size)
    if problem.size > _MOST_PLACES:
        return method(problem, budget, start)
    started, seconds = time.perf_counter(), budget.seconds or 0
    results, has_settled = _trials(method, problem, budget.share(_TRIAL_SHARE), start)
    if not (has_settled or (results and budget.is_stopped)):
        left_s = max(seconds - (time.perf_counter() - started), seconds / 10)
        results.append(method(problem, replace(budget, time_limit_s=left_s), start))
    best = min(results, key=lambda result: rank(problem, result.solution))
    steps = sum(result.iterations for result in results)
    return replace(best, seconds=time.perf_counter() - started, iterations=steps)


def _trials(
    method: Method, problem: Problem, budget: Budget, start: Solution | None
) -> tuple[list[Result], bool]:
    """Ever longer runs, and whether the last few all ended at the least cost of any."""
    ends, seeds = time.perf_counter() + (budget.seconds or 0), count(budget.seed * 1000 + 1)
    steps = max(_FEWEST_STEPS, _STEPS_PER_PAIR * problem.size**2)
    results: list[Result] = []
    ranks: list[tuple] = []
    while True:
        for witness in range(_WITNESSES):
            left_s = ends - time.perf_counter()
            if left_s <= 0 or budget.is_stopped:
                return results, False
            trial = replace(budget, iterations=steps, time_limit_s=left_s, seed=next(seeds))
            results.append(method(problem, trial, start))
            ranks.append(rank(problem, results[-1].solution))
            if set(ranks[-1 - witness :]) != {min(ranks)}:
                break
        else:
            return results, True
        steps *= _GROWTH
        if _WITNESSES * _GROWTH * results[-1].seconds > ends - time.perf_counter():
            return results, False
