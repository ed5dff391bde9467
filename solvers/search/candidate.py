"""Solutions as flat arrays: the form in which the kernel, the GA and the ants exchange them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from solvers.problem import Problem
from solvers.solution import Route, Solution


@dataclass(frozen=True, eq=False)
class Draft:
    """Trucks' routes end to end in `calls`, with each one's size and type.

    A depot among the calls is a reload. Clients may be missing, and rules may be broken.
    """

    calls: np.ndarray
    sizes: np.ndarray
    vehicle_types: np.ndarray

    @classmethod
    def empty(cls) -> "Draft":
        return Draft(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0, np.int64))

    @classmethod
    def of(cls, problem: Problem, solution: Solution) -> "Draft":
        """A solution's routes, with only the first visit to each client."""
        routes = []
        seen: set[int] = set()
        for route in solution.routes:
            calls = []
            for trip in route.trips:
                calls += [c for c in dict.fromkeys(trip) if c not in seen]
                calls.append(problem.vehicles[route.vehicle_type].depot)
                seen.update(trip)
            routes.append(calls)
        return cls.from_lists(routes, [route.vehicle_type for route in solution.routes])

    @classmethod
    def from_lists(cls, routes: list[list[int]], vehicle_types: list[int]) -> "Draft":
        calls = np.array([call for route in routes for call in route], np.int64)
        return Draft(
            calls, np.array(list(map(len, routes)), np.int64), np.array(vehicle_types, np.int64)
        )

    @cached_property
    def routes(self) -> np.ndarray:
        """The route of each call."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    def route_of(self, places: int) -> np.ndarray:
        """The route of each client, or -1."""
        route_of = np.full(places, -1)
        route_of[self.calls] = self.routes
        return route_of

    def successors(self, places: int) -> np.ndarray:
        """The call after each client; -1 after a route's last, and -2 if it is on no route."""
        following = np.full(places, -2)
        following[self.calls[:-1]] = self.calls[1:]
        following[self.calls[self.sizes.cumsum() - 1]] = -1
        return following

    def flanks(self, places: int) -> np.ndarray:
        """One number for each client's two neighbours, the same whichever way its route runs."""
        following = self.successors(places)
        preceding = np.full(places, -1)
        preceding[following[following >= 0]] = np.flatnonzero(following >= 0)
        return np.asarray(
            np.minimum(following, preceding) * (places + 2) + np.maximum(following, preceding)
        )

    def routes_near(self, neighbours: np.ndarray, places: int) -> np.ndarray:
        """The routes that serve a list of neighbours, in order of first appearance."""
        routes = self.route_of(places)[neighbours]
        return np.array(list(dict.fromkeys(routes[routes >= 0].tolist())), np.int64)

    def only(self, wanted: np.ndarray) -> "Draft":
        """The same routes with only the calls that a mask picks."""
        sizes = np.bincount(self.routes[wanted], minlength=len(self.sizes))
        return Draft(self.calls[wanted], sizes[sizes > 0], self.vehicle_types[sizes > 0])

    def __add__(self, other: "Draft") -> "Draft":
        return Draft(
            np.concatenate([self.calls, other.calls]),
            np.concatenate([self.sizes, other.sizes]),
            np.concatenate([self.vehicle_types, other.vehicle_types]),
        )

    def to_solution(self, problem: Problem) -> Solution:
        routes = []
        for vehicle_type, calls in zip(
            self.vehicle_types, np.split(self.calls, self.sizes.cumsum()), strict=False
        ):
            trips = np.split(calls, np.flatnonzero(calls < problem.depots))
            routes.append(
                Route.of_trips(int(vehicle_type), (t[t >= problem.depots].tolist() for t in trips))
            )
        routes.sort(key=lambda route: (route.vehicle_type, route.clients))
        unserved = set(problem.clients).difference(self.calls.tolist())
        return Solution(tuple(route for route in routes if route.clients), tuple(sorted(unserved)))


@dataclass(frozen=True, eq=False)
class Candidate(Draft):
    """A draft that the kernel has priced, and that keeps every rule unless `overloaded`."""

    overloaded: bool
    missing: tuple[int, ...]  # by priority, highest first
    cost: int

    @property
    def rank(self) -> tuple[bool, tuple[int, ...], int]:
        """Lower is better."""
        return self.overloaded, self.missing, self.cost

    def __lt__(self, other: Self) -> bool:
        return self.rank < other.rank
