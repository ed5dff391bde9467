"""A problem in which some clients may not order, and the mornings that can come of it."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solvers.problem import Problem
from solvers.problem.features import BALANCE, CARRIERS, PAIRS, SPLITS, features_of
from solvers.referee.rules import judge, obstacles
from solvers.solution import Route, Solution

_MISS_IN_TRIPS = 10


def unsupported(problem: Problem) -> list[str]:
    """The problem's rules that standing routes cannot be planned with."""
    return [name for name in features_of(problem) if name in (PAIRS, SPLITS, CARRIERS, BALANCE)]


@dataclass(frozen=True, eq=False)
class Chances:
    """Each place's `probability` of ordering, independent of the others'.

    One who fits on no truck gets a trip alone, for its cost plus `extra_trip`. With no such price
    the client is left out, which counts as ten of the dearest such trips.
    """

    problem: Problem
    probability: np.ndarray
    extra_trip: int | None = None

    def __post_init__(self) -> None:
        if refused := unsupported(self.problem):
            raise ValueError(f"uncertain clients cannot be planned with {', '.join(refused)}")

    @cached_property
    def certain(self) -> list[int]:
        return [client for client in self.problem.clients if self.probability[client] == 1]

    @cached_property
    def trips_alone(self) -> dict[int, tuple[int, Route]]:
        """For each uncertain client that a truck can serve, the cheapest trip and its cost."""
        trips: dict[int, tuple[int, Route]] = {}
        for client in self.problem.clients:
            if 0 < self.probability[client] < 1:
                broken = obstacles(self.problem, client)
                routes = [
                    Route(vehicle_type, (client,))
                    for vehicle_type in broken
                    if not broken[vehicle_type]
                ]
                costs = [(judge(self.problem, Solution((r,))).cost, r) for r in routes]
                trips |= {client: min(costs, key=lambda pair: pair[0])} if costs else {}
        return trips

    @cached_property
    def uncertain(self) -> np.ndarray:
        return np.array(list(self.trips_alone), np.uint32)

    @cached_property
    def miss_cost(self) -> np.ndarray:
        """By place, what it costs not to fit a client in."""
        costs = np.zeros(self.problem.size)
        alone = np.array([cost for cost, _ in self.trips_alone.values()])
        unpriced = _MISS_IN_TRIPS * max(1, alone.max(initial=0))
        costs[self.uncertain] = unpriced if self.extra_trip is None else alone + self.extra_trip
        return costs

    def every_morning(self) -> tuple[np.ndarray, np.ndarray]:
        """Who orders on each, and its probability. Morning k has the clients of the bits of k."""
        count, chance = len(self.uncertain), self.probability[self.uncertain]
        orders = (np.arange(2**count)[:, None] >> np.arange(count) & 1).astype(bool)
        return orders, np.where(orders, chance, 1 - chance).prod(axis=1)

    def some_mornings(self, count: int, random: np.random.Generator) -> np.ndarray:
        return np.asarray(
            random.random((count, len(self.uncertain))) < self.probability[self.uncertain]
        )

    def with_only(self, ordering: Collection[int], share: np.ndarray | float = 1) -> Problem:
        """The certain clients, who come first, and these others with a share of their demand."""
        problem, is_certain = self.problem, self.probability == 1
        absent = frozenset(problem.clients).difference(self.certain, map(int, ordering))
        ranks = np.unique(problem.priority, return_inverse=True)[1]
        return problem.changed(
            vehicles=tuple(replace(v, barred=v.barred | absent) for v in problem.vehicles),
            demand=np.rint(problem.demand * np.where(is_certain, 1, share)[:, None]),
            priority=np.minimum(100, ranks + 1) * is_certain,
        )
