"""Sharing the work out, by solving again under a cap on each route's working time."""

from dataclasses import replace
from functools import partial

from solvers.budget import Budget
from solvers.problem import Problem
from solvers.referee.balance import fair_share_s, imbalance
from solvers.referee.rules import judge, rank, shortfall
from solvers.solution import Result, Solution
from solvers.wrappers import Method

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
        if budget.is_stopped:
            break
        works = _works(problem, last.solution)
        cap = fair_share_s(problem, works) - problem.slack_s
        if cap <= too_low:
            cap = (too_low + max(_works(problem, best.solution))) / 2
        if not imbalance(problem, works):  # what is left of the budget improves these routes
            cap = max(cap, *works)
        share = budget.share((1 - _FIRST_SHARE) / _ROUNDS)
        results.append(method(problem.changed(most_work_s=int(cap)), share, last.solution))
        if shortfall(problem, results[-1].solution) > served:
            too_low = cap
        else:
            last = results[-1]
            best = min(best, last, key=lambda result: rank(problem, result.solution))
    seconds, iterations = (
        sum(getattr(r, name) for r in results) for name in ("seconds", "iterations")
    )
    return replace(best, seconds=seconds, iterations=iterations)


def _works(problem: Problem, solution: Solution) -> list[int]:
    return [timetable.work_s for timetable in judge(problem, solution).timetables] or [0]
