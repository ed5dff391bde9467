"""Split orders, as pieces that a solver takes for clients at one site.

A first round plans the whole day in coarse pieces. Each later one cuts the parts of
neighbouring routes afresh, and plans only those.
"""

import time
from collections import Counter
from dataclasses import replace
from functools import partial

import numpy as np

from solvers.budget import Budget
from solvers.problem import Problem
from solvers.referee.loads import units_of
from solvers.referee.rules import judge, service_rank
from solvers.solution import Result, Route, Solution
from solvers.wrappers import Method
from solvers.wrappers.cutting import Cutter
from solvers.wrappers.pieces import problem_of_pieces

_FIRST_SHARE = 0.2
_ROUND_STEPS, _FEWEST_ROUNDS = 30_000, 4
_PARTS = (90, 200)  # on the routes of a round


def has_split_orders(problem: Problem) -> bool:
    return bool((problem.units > 1).any())


def splitting(method: Method) -> Method:
    return partial(_solve, method)


def _solve(method: Method, problem: Problem, budget: Budget, start: Solution | None) -> Result:
    if not has_split_orders(problem):
        return method(problem, budget, start)
    started, random = time.perf_counter(), np.random.default_rng([budget.seed, 3])
    cutter, whole = Cutter(problem, random), _whole_orders(problem, start or Solution(()))

    def improve(
        some: Solution, kept: Solution, share: Budget, finely: bool
    ) -> tuple[Solution, Result]:
        pieces, routes = cutter.cut(some, finely)
        found = method(problem_of_pieces(problem, pieces, kept.routes), share, routes)
        return _merged(problem, cutter.join(pieces, found.solution), kept), found

    best, first = improve(whole, Solution(()), budget.share(_FIRST_SHARE), False)
    best = min(best, whole, key=partial(_standing, problem))
    steps, least = first.iterations, _standing(problem, best)
    each = min(_ROUND_STEPS, 1 + (budget.iterations or 10**9) // (_FEWEST_ROUNDS + 1))
    while steps < (budget.iterations or np.inf):
        left_s = budget.seconds and budget.seconds - (time.perf_counter() - started)
        if budget.is_stopped or (left_s is not None and left_s <= 0):
            break
        share = Budget(iterations=each, time_limit_s=left_s, seed=int(random.integers(2**31)))
        trial, steps = improve(*_neighbourhood(problem, best, random), share, True)[0], steps + each
        if (standing := _standing(problem, trial)) <= least:
            best, least = trial, standing
    seconds = time.perf_counter() - started
    return replace(first, solution=best, cost=least[-1], seconds=seconds, iterations=steps)


def _standing(problem: Problem, solution: Solution) -> tuple:
    verdict = judge(problem, solution)
    return not verdict.accepted, service_rank(problem, solution, verdict), verdict.cost


def _whole_orders(problem: Problem, solution: Solution) -> Solution:
    """The routes with only the orders whose parts add up. All others are unserved."""
    brought: Counter[int] = Counter()
    for route in solution.routes:
        for client, units in zip(route.clients, units_of(problem, route), strict=True):
            brought[client] += units
    unserved = {client for client in problem.clients if brought[client] != problem.units[client]}
    routes = (_without(problem, route, unserved) for route in solution.routes)
    return Solution(tuple(route for route in routes if route.clients), tuple(sorted(unserved)))


def _without(problem: Problem, route: Route, clients: set[int]) -> Route:
    trips = ([client for client in trip if client not in clients] for trip in route.trips)
    parts = zip(route.clients, units_of(problem, route), strict=True)
    units = tuple(units for client, units in parts if client not in clients)
    return replace(Route.of_trips(route.vehicle_type, trips), units=units)


def _merged(problem: Problem, changed: Solution, kept: Solution) -> Solution:
    routes = sorted((*changed.routes, *kept.routes), key=lambda r: (r.vehicle_type, r.clients))
    return _whole_orders(problem, Solution(tuple(routes)))


def _neighbourhood(
    problem: Problem, solution: Solution, random: np.random.Generator
) -> tuple[Solution, Solution]:
    """The routes and unserved orders near some client, and the other routes."""
    if problem.balance is not None:
        return solution, Solution(())
    away = problem.distance_m[random.choice(problem.clients)].astype(np.uint32)
    away = away * random.uniform(1, 1.5, problem.size)
    routes = sorted(solution.routes, key=lambda route: away[list(route.clients)].min())
    parts = np.cumsum([len(route.clients) for route in routes])
    count = max(3, 1 + int(parts.searchsorted(random.integers(*_PARTS))))
    near = sorted(solution.unserved, key=lambda client: away[client])[: _PARTS[0] // 2]
    unserved = {*near, *(problem.partner[client] for client in near if client in problem.partner)}
    return Solution(tuple(routes[:count]), tuple(sorted(unserved))), Solution(tuple(routes[count:]))
