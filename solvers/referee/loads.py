"""What is on board a truck."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from solvers.problem import Problem
from solvers.solution import Route


def units_of(problem: Problem, route: Route) -> tuple[int, ...]:
    return route.units or tuple(int(problem.units[client]) for client in route.clients)


def part(amounts: np.ndarray, units: int, of_units: int) -> np.ndarray:
    """So many of an order's units, rounded down so that its parts never outweigh it."""
    return np.array([int(amount) * units // of_units for amount in amounts], np.int64)


def loads_on_board(problem: Problem, route: Route) -> Iterator[np.ndarray]:
    """For each trip, by [position, measure]: on leaving the depot, and after each client."""
    delivered, picked_up = (
        np.reshape(
            [
                part(amounts[client], units, int(problem.units[client]))
                for client, units in zip(route.clients, units_of(problem, route), strict=True)
            ],
            (-1, problem.demand.shape[1]),
        )
        for amounts in (problem.demand, problem.pickup)
    )
    from_depot = np.array([client not in problem.partner for client in route.clients], bool)
    for first, last in pairwise((0, *route.reloads, len(route.clients))):
        loaded = delivered[first:last][from_depot[first:last]].sum(axis=0)
        yield np.vstack([loaded, picked_up[first:last] - delivered[first:last]]).cumsum(axis=0)
