"""Split orders, as pieces that a solver takes for clients at one site.

Pieces that a truck brings together are joined into one part. Each round cuts the best parts so
far afresh, to sizes that the trips nearby have room for or could trade.
"""

from collections import defaultdict
from dataclasses import replace
from functools import partial
from itertools import groupby

import numpy as np

from solvers.budget import Budget
from solvers.problem import Problem
from solvers.referee.loads import loads_on_board, units_of
from solvers.referee.rules import judge, rank
from solvers.solution import Result, Route, Solution
from solvers.wrappers import Method
from solvers.wrappers.pieces import Piece, problem_of_pieces

_FIRST_SHARE, _MOST_ROUNDS, _ROUND_S, _ROUND_STEPS = 0.25, 60, 0.05, 1500
_NEAR = 8
_CUT_CHANCE = 0.6


def has_split_orders(problem: Problem) -> bool:
    return bool((problem.units > 1).any())


def splitting(method: Method) -> Method:
    return partial(_solve, method)


def _solve(method: Method, problem: Problem, budget: Budget, start: Solution | None) -> Result:
    if not has_split_orders(problem):
        return method(problem, budget, start)
    cutter, rounds = _Cutter(problem, budget.seed), _rounds(problem, budget)
    results, best = [], start or Solution(())
    for number in range(1 + rounds):
        share = budget.share((1 - _FIRST_SHARE) / rounds if number else _FIRST_SHARE)
        pieces, routes = cutter.cut(best)
        found = method(
            problem_of_pieces(problem, pieces), replace(share, seed=budget.seed + number), routes
        )
        whole = cutter.join(pieces, found.solution)
        verdict = judge(problem, whole)
        results.append(
            (not verdict.accepted, rank(problem, whole)[0], verdict.cost, -number, whole, found)
        )
        *_, cost, _, best, result = min(results)
    seconds, iterations = (
        sum(getattr(r[-1], name) for r in results) for name in ("seconds", "iterations")
    )
    return replace(result, solution=best, cost=cost, seconds=seconds, iterations=iterations)


def _rounds(problem: Problem, budget: Budget) -> int:
    if budget.iterations:
        return int(
            np.clip(budget.iterations // (_ROUND_STEPS + 20 * problem.size), 3, _MOST_ROUNDS)
        )
    seconds = _ROUND_S + problem.size / 1000 + (problem.size / 1000) ** 2
    return int(np.clip((budget.seconds or 0) / seconds, 3, _MOST_ROUNDS))


class _Cutter:
    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem, self._random = problem, np.random.default_rng([seed, 3])
        self._unit = np.maximum(problem.demand, problem.pickup) / problem.units[:, None]
        self._given_up: set[int] = set()  # orders of which only some pieces would go
        apart = problem.distance_m[problem.depots :, problem.depots :].astype(np.uint32)
        self._near = apart.argsort(axis=1, stable=True)[:, :_NEAR] + problem.depots

    def cut(self, solution: Solution) -> tuple[list[Piece], Solution | None]:
        """The pieces, and the solution's routes in terms of them."""
        problem, pieces, routes = self._problem, list[Piece](), []
        sizes, left = self._sizes_near(solution), problem.units.copy()
        for route in solution.routes:
            units, trips = iter(units_of(problem, route)), []
            for trip in route.trips:
                first = len(pieces)
                for client in trip:
                    part = min(next(units), int(left[client]))
                    left[client] -= part
                    pieces += [Piece(client, n) for n in self._cut(client, part, sizes)]
                trips.append(range(problem.depots + first, problem.depots + len(pieces)))
            routes.append(Route.of_trips(route.vehicle_type, trips))
        for client in problem.clients:
            pieces += [Piece(client, n) for n in self._cut(client, int(left[client]), sizes)]
        routes = [route for route in routes if route.clients]
        return pieces, Solution(tuple(routes)) if routes else None

    def join(self, pieces: list[Piece], solution: Solution) -> Solution:
        """An order is served whole or not at all."""
        problem, routes = self._problem, []
        lacking = {pieces[at - problem.depots].client for at in solution.unserved}
        for route in solution.routes:
            trips = []
            for trip in route.trips:
                runs = groupby((pieces[at - problem.depots] for at in trip), lambda p: p.client)
                parts = [Piece(client, sum(piece.units for piece in run)) for client, run in runs]
                self._given_up |= lacking.intersection(part.client for part in parts)
                trips.append([part for part in parts if part.client not in lacking])
            joined = Route.of_trips(route.vehicle_type, ([p.client for p in t] for t in trips))
            routes.append(replace(joined, units=tuple(part.units for t in trips for part in t)))
        return Solution(tuple(route for route in routes if route.clients), tuple(sorted(lacking)))

    def _sizes_near(self, solution: Solution) -> dict[int, list[np.ndarray]]:
        """By client: its parts, and the room on its trips."""
        problem, sizes = self._problem, defaultdict[int, list[np.ndarray]](list)
        for route in solution.routes:
            capacity, units = (
                problem.vehicles[route.vehicle_type].capacity,
                iter(units_of(problem, route)),
            )
            for trip, loads in zip(route.trips, loads_on_board(problem, route), strict=True):
                room = capacity - loads.max(axis=0)
                for client in trip:
                    sizes[client] += [room, room + self._unit[client] * next(units)]
        return sizes

    def _cut(self, client: int, units: int, sizes: dict[int, list[np.ndarray]]) -> list[int]:
        """Into full loads while it is too large, and then perhaps in two or three."""
        problem, random = self._problem, self._random
        least, pieces = int(problem.least_units[client]), list[int]()
        if not units or (client in self._given_up and random.random() < 0.5):
            return [units] * bool(units)
        trucks = [v for v in problem.vehicles if v.count and client not in v.barred]
        loads: list[int] = []
        for load, trips in sorted(
            ((self._fitting(client, v.capacity), v.count * v.max_trips) for v in trucks),
            reverse=True,
        ):
            loads += [load] * min(trips, units // max(1, load) + 1) * bool(load)
        if sum(loads) < units:
            return [units]
        for load in loads:
            if units > load and (piece := min(load, units - least)) >= least:
                pieces, units = [*pieces, piece], units - piece
            else:
                break
        pieces.append(units)
        for _ in range(2 * len(pieces)):
            at = int(random.integers(len(pieces)))
            near = sizes.get(random.choice(self._near[client - problem.depots]))
            size = self._fitting(client, near[random.integers(len(near))]) if near else 0
            if not least <= size <= pieces[at] - least:
                size = pieces[at] * int(random.integers(1, 6)) // 6
            if least <= size <= pieces[at] - least and random.random() < _CUT_CHANCE:
                pieces[at : at + 1] = size, pieces[at] - size
        return pieces

    def _fitting(self, client: int, room: np.ndarray | tuple[int, ...]) -> int:
        """The most units of an order that fit."""
        unit = self._unit[client]
        fitting = np.divide(room, unit, out=np.full(len(unit), np.inf), where=unit > 0)
        return int(min(fitting.min() * (1 + 1e-12), self._problem.units[client]))
