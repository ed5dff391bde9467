"""Cutting orders into pieces, and joining those that a truck brings together."""

from collections import defaultdict
from dataclasses import replace
from itertools import groupby

import numpy as np

from solvers.problem import Problem
from solvers.referee.loads import loads_on_board, units_of
from solvers.solution import Route, Solution
from solvers.wrappers.pieces import Piece

_NEAR = 8
_CUTS = 2  # tries for each part


class Cutter:
    def __init__(self, problem: Problem, random: np.random.Generator) -> None:
        self._problem, self._random = problem, random
        self._unit = np.maximum(problem.demand, problem.pickup) / problem.units[:, None]
        self._given_up: set[int] = set()  # orders of which only some pieces would go
        apart = problem.distance_m[problem.depots :, problem.depots :].astype(np.uint32)
        self._near = apart.argsort(axis=1, stable=True)[:, :_NEAR] + problem.depots

    def cut(self, solution: Solution, finely: bool) -> tuple[list[Piece], Solution | None]:
        """The pieces of its parts and of its unserved orders, and its routes in terms of them."""
        problem, pieces, routes = self._problem, list[Piece](), []
        sizes, tries = self._sizes_near(solution), _CUTS if finely else 1
        for route in solution.routes:
            units, trips = iter(units_of(problem, route)), []
            for trip in route.trips:
                first = len(pieces)
                for client in trip:
                    pieces += self._cut(client, next(units), sizes, tries)
                trips.append(range(problem.depots + first, problem.depots + len(pieces)))
            routes.append(Route.of_trips(route.vehicle_type, trips))
        for client in solution.unserved:
            pieces += self._cut(client, int(problem.units[client]), sizes, tries)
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

    def _cut(
        self, client: int, units: int, sizes: dict[int, list[np.ndarray]], tries: int
    ) -> list[Piece]:
        """Into full loads while it is too large, and then to sizes that trips nearby could take."""
        problem, random = self._problem, self._random
        least, pieces = int(problem.least_units[client]), list[int]()
        if units < 2 * least or (client in self._given_up and random.random() < 0.5):
            return [Piece(client, units)]
        trucks = [v for v in problem.vehicles if v.count and client not in v.barred]
        loads: list[int] = []
        for load, trips in sorted(
            ((self._fitting(client, v.capacity), v.count * v.max_trips) for v in trucks),
            reverse=True,
        ):
            loads += [load] * min(trips, units // max(1, load) + 1) * bool(load)
        if sum(loads) < units:
            return [Piece(client, units)]
        for load in loads:
            if units > load and (piece := min(load, units - least)) >= least:
                pieces, units = [*pieces, piece], units - piece
            else:
                break
        pieces.append(units)
        for _ in range(tries * len(pieces)):
            at = int(np.argmax(pieces * random.random(len(pieces))))
            near = sizes.get(
                self._near[client - problem.depots, random.integers(self._near.shape[1])]
            )
            size = self._fitting(client, near[random.integers(len(near))]) if near else 0
            if not least <= size <= pieces[at] - least:
                size = pieces[at] * int(random.integers(1, 6)) // 6
            if least <= size <= pieces[at] - least:
                pieces[at : at + 1] = size, pieces[at] - size
        return [Piece(client, piece) for piece in pieces]

    def _fitting(self, client: int, room: np.ndarray | tuple[int, ...]) -> int:
        """The most units of an order that fit."""
        unit = self._unit[client]
        fitting = np.divide(room, unit, out=np.full(len(unit), np.inf), where=unit > 0)
        return int(min(fitting.min() * (1 + 1e-12), self._problem.units[client]))
