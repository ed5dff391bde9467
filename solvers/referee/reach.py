"""Whether a client who cannot be served alone might be, by way of others."""

from dataclasses import replace
from itertools import pairwise
from weakref import WeakKeyDictionary

import numpy as np

from solvers.problem import NEVER, NO_PATH, Problem
from solvers.referee.route_rules import breaches
from solvers.referee.rules import trip_alone, violations_of
from solvers.referee.schedule import timetable_of
from solvers.referee.tasks import Figures, calls_of, duty_of
from solvers.solution import Route

_OTHERS_CAN_MEND = {"no_path", "window", "shift", "duration", "distance", "deliveries_first"}

_TREES: WeakKeyDictionary[Problem, dict[tuple, tuple[np.ndarray, np.ndarray]]] = WeakKeyDictionary()


def is_impossible(problem: Problem, client: int) -> bool:
    """True only if no route of any truck can have this client."""
    types = (number for number, vehicle in enumerate(problem.vehicles) if vehicle.count)
    return not any(_may_serve(problem, trip_alone(problem, number, client)) for number in types)


def ways_round(problem: Problem, vehicle_type: int, client: int) -> list[Route]:
    """Routes that reach a client and leave it by the quickest chains of others, or the shortest."""
    stops = calls_of(problem, trip_alone(problem, vehicle_type, client))
    profile, routes = problem.vehicles[vehicle_type].profile, []
    for by_time in (True, False):
        legs = (_chain(problem, profile, by_time, *leg)[1] for leg in pairwise(stops))
        clients = (place for chain in legs for place in chain if place >= problem.depots)
        routes.append(Route(vehicle_type, tuple(dict.fromkeys(clients))))
    return [route for route in dict.fromkeys(routes) if route.clients]


def _may_serve(problem: Problem, trip: Route) -> bool:
    """Each leg is given the best that any chain offers, and no break is needed on it."""
    broken = {violation.rule for violation in violations_of(problem, trip)}
    if not broken or not broken <= _OTHERS_CAN_MEND:
        return not broken
    vehicle, best = problem.vehicles[trip.vehicle_type], dict[tuple[int, int], Figures]()
    is_direct = "deliveries_first" not in broken
    for leg in pairwise(calls_of(problem, trip)):
        (seconds, quickest), (metres, shortest) = (
            _chain(problem, vehicle.profile, by_time, *leg) for by_time in (True, False)
        )
        if seconds == np.inf:
            return False
        best[leg] = int(seconds), 0, int(metres), 0
        is_direct &= len(quickest) == 1 and (len(shortest) == 1 or "distance" not in broken)
    if is_direct:
        return False

    def roads(here: int, there: int) -> Figures:
        return best[here, there]

    duty = duty_of(problem, trip, roads)
    tireless = duty._replace(rules=replace(duty.rules, max_driving_s=NEVER))
    still = breaches(problem, trip, timetable_of(tireless), roads)
    return all(breach.rule in ("no_path", "deliveries_first") for breach in still)


def _chain(
    problem: Problem, profile: int, by_time: bool, here: int, there: int
) -> tuple[float, list[int]]:
    """The least time or distance between two places, and the places after the first."""
    outward = here < problem.depots or there >= problem.depots
    root, leaf = (here, there) if outward else (there, here)
    trees, key = _TREES.setdefault(problem, {}), (profile, by_time, root, outward)
    if key not in trees:
        trees[key] = _tree(problem, *key)
    lengths, parents = trees[key]
    chain = [leaf]
    while lengths[leaf] < np.inf and chain[-1] != root:
        chain.append(int(parents[chain[-1]]))
    return float(lengths[leaf]), (chain[::-1] if outward else chain)[1:]


def _tree(
    problem: Problem, profile: int, by_time: bool, root: int, outward: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Dijkstra's, from a place or to it, with the service of those passed on the way."""
    travel = problem.profiles[profile]
    legs = travel.travel_s if by_time else travel.distance_m
    lengths, parents = np.full(problem.size, np.inf), np.full(problem.size, root)
    lengths[root], is_open = 0, np.ones(problem.size, bool)
    while is_open.any():
        via = int(np.flatnonzero(is_open)[lengths[is_open].argmin()])
        row, is_open[via] = legs[via] if outward else legs[:, via], False
        onward = lengths[via] + row + problem.service_s[via] * (by_time and via != root)
        is_better = (onward < lengths) & (row != NO_PATH)
        lengths[is_better], parents[is_better] = onward[is_better], via
    return lengths, parents
