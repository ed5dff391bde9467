"""A Problem laid out for the compiled kernels."""

from typing import NamedTuple

import numpy as np

from solvers.problem import NEVER, NO_PATH, Problem

BLOCKED = 2 * NEVER + 1
"""The cost and time of a leg with no path: more than any two real legs, and within 32 bits."""

_NEIGHBOURS = 128


class Instance(NamedTuple):
    """Read-only and shared by all threads. A `kind` is an index into `Problem.vehicles`."""

    cost: np.ndarray  # [from, to]
    cost_to: np.ndarray  # [to, from]: an insertion then reads two rows, not a row and a column
    travel: np.ndarray
    travel_to: np.ndarray
    demand: np.ndarray  # [place, measure]
    service: np.ndarray
    opens: np.ndarray
    closes: np.ndarray
    timed: bool
    clients: np.ndarray  # those that some truck could serve alone; the search ignores the rest
    neighbours: np.ndarray  # [place, rank]: the client itself, then the nearest others
    bulk: np.ndarray  # a client's demand as a share of the largest truck
    remoteness: np.ndarray  # the cost of its cheapest trip alone
    kinds: np.ndarray  # roomiest first
    depot: np.ndarray  # this and the following by kind
    count: np.ndarray
    capacity: np.ndarray  # [kind, measure]
    shift_start: np.ndarray
    shift_end: np.ndarray


def lay_out(problem: Problem) -> Instance:
    """Every array gets one dtype and layout whatever the problem, so kernels compile once."""
    vehicles = problem.vehicles
    cost, cost_to = _both_ways(problem.cost)
    has_own_times = problem.timed and problem.objective != "time"
    travel, travel_to = _both_ways(problem.travel_s) if has_own_times else (cost, cost_to)
    capacity = np.array([vehicle.capacity for vehicle in vehicles], np.int64)
    largest = np.maximum(capacity.max(axis=0), 1)
    remoteness = _cheapest_trips_alone(problem)
    clients = np.flatnonzero(np.isfinite(remoteness)).astype(np.uint32)
    return Instance(
        cost=cost,
        cost_to=cost_to,
        travel=travel,
        travel_to=travel_to,
        demand=problem.demand.copy(),
        service=problem.service_s.astype(np.int64),
        opens=problem.window_start_s.astype(np.int64),
        closes=problem.window_end_s.astype(np.int64),
        timed=problem.timed,
        clients=clients,
        neighbours=_nearest(cost, cost_to, clients),
        bulk=(problem.demand / largest).max(axis=1),
        remoteness=remoteness,
        kinds=np.argsort(-(capacity / largest).sum(axis=1), kind="stable"),
        depot=np.array([vehicle.depot for vehicle in vehicles], np.int64),
        count=np.array([min(vehicle.count, len(clients)) for vehicle in vehicles], np.int64),
        capacity=capacity,
        shift_start=np.array([vehicle.shift_start_s for vehicle in vehicles], np.int64),
        shift_end=np.array([vehicle.shift_end_s for vehicle in vehicles], np.int64),
    )


def typical_leg(instance: Instance) -> float:
    """The mean cost from a client to its five nearest: the unit of temperature."""
    clients = instance.clients[:, None]
    legs = instance.cost[clients, instance.neighbours[instance.clients, 1:]]
    real = (legs > 0) & (legs < BLOCKED)  # several orders at one address are not a leg
    nearest = legs[real & (real.cumsum(axis=1) <= 5)]
    return float(nearest.mean()) if nearest.size else 1.0


def most_stops(instance: Instance) -> int:
    """No route can hold more clients than the lightest ones that fill the largest truck."""
    filled = np.sort(instance.demand[instance.clients], axis=0).cumsum(axis=0)
    return int((filled <= instance.capacity.max(axis=0)).all(axis=1).sum())


def _both_ways(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    forward = np.where(matrix == NO_PATH, BLOCKED, np.minimum(matrix, NEVER)).astype(np.int32)
    np.fill_diagonal(forward, 0)
    symmetric = np.array_equal(forward, forward.T)
    return forward, forward if symmetric else np.ascontiguousarray(forward.T)


def _cheapest_trips_alone(problem: Problem) -> np.ndarray:
    cheapest = np.full(problem.size, np.inf)
    for vehicle in problem.vehicles:
        out = problem.travel_s[vehicle.depot].astype(np.int64)
        back = problem.travel_s[:, vehicle.depot]
        start = np.maximum(vehicle.shift_start_s + out, problem.window_start_s)
        possible = (
            (vehicle.count > 0)
            & (out != NO_PATH)
            & (back != NO_PATH)
            & (problem.demand <= vehicle.capacity).all(axis=1)
            & (start <= problem.window_end_s)
            & (start + problem.service_s + back <= vehicle.shift_end_s)
        )
        trip = problem.cost[vehicle.depot].astype(float) + problem.cost[:, vehicle.depot]
        cheapest = np.minimum(cheapest, np.where(possible, trip, np.inf))
    cheapest[: problem.depots] = np.inf
    return cheapest


def _nearest(cost: np.ndarray, cost_to: np.ndarray, clients: np.ndarray) -> np.ndarray:
    width = min(_NEIGHBOURS, len(clients))
    neighbours = np.zeros((len(cost), width), np.uint32)
    for index, client in enumerate(clients):
        round_trip = cost[client, clients].astype(np.int64) + cost_to[client, clients]
        round_trip[index] = -1
        # Unique keys, so that ties fall the same way whichever sort the processor gets.
        keys = round_trip * len(clients) + np.arange(len(clients))
        near = np.argpartition(keys, width - 1)[:width]
        neighbours[client] = clients[near[np.argsort(keys[near])]]
    return neighbours
