"""Solutions as flat arrays: the form in which the kernel, the GA and the ants exchange them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from solvers.problem import Problem
from solvers.solution import Route, Solution


@dataclass(frozen=True, eq=False)
class Draft:
    """Routes end to end in `clients`, with each one's size and kind. Clients may be missing."""

    clients: np.ndarray
    sizes: np.ndarray
    kinds: np.ndarray

    @classmethod
    def empty(cls) -> "Draft":
        return Draft(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0, np.int64))

    @cached_property
    def routes(self) -> np.ndarray:
        """The route of each entry of `clients`."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    def route_of(self, places: int) -> np.ndarray:
        """The route of each place, or -1."""
        route_of = np.full(places, -1)
        route_of[self.clients] = self.routes
        return route_of

    def successors(self, places: int) -> np.ndarray:
        """The client after each place; -1 after a route's last, and -2 if it is on no route."""
        following = np.full(places, -2)
        following[self.clients[:-1]] = self.clients[1:]
        following[self.clients[self.sizes.cumsum()[self.sizes > 0] - 1]] = -1
        return following

    def routes_near(self, neighbours: np.ndarray, places: int) -> np.ndarray:
        """The routes that serve a list of neighbours, in order of first appearance."""
        routes = self.route_of(places)[neighbours]
        return np.array(list(dict.fromkeys(routes[routes >= 0].tolist())), np.int64)

    def only(self, wanted: np.ndarray) -> "Draft":
        """The same routes with only the entries of `clients` that a mask picks."""
        sizes = np.bincount(self.routes[wanted], minlength=len(self.sizes))
        return Draft(self.clients[wanted], sizes[sizes > 0], self.kinds[sizes > 0])

    def __add__(self, other: "Draft") -> "Draft":
        return Draft(
            np.concatenate([self.clients, other.clients]),
            np.concatenate([self.sizes, other.sizes]),
            np.concatenate([self.kinds, other.kinds]),
        )


@dataclass(frozen=True, eq=False)
class Candidate(Draft):
    """A draft that the kernel has found feasible and priced."""

    missing: int
    cost: int

    @property
    def rank(self) -> tuple[int, int]:
        """Lower is better."""
        return self.missing, self.cost

    def __lt__(self, other: Self) -> bool:
        return self.rank < other.rank

    def to_solution(self, problem: Problem) -> Solution:
        trips = np.split(self.clients, self.sizes.cumsum())[:-1]
        routes = [Route(int(k), tuple(t.tolist())) for k, t in zip(self.kinds, trips, strict=True)]
        routes.sort(key=lambda route: (route.vehicle_type, route.clients))
        unserved = set(problem.clients).difference(self.clients.tolist())
        return Solution(tuple(routes), tuple(sorted(unserved)))
