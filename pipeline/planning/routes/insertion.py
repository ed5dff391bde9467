"""Puts an order into routes that otherwise stay as they are, with the referee as the judge.

It is slow beside the search, but keeps every rule, and needs nothing compiled.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import combinations_with_replacement, islice

import numpy as np

from pipeline.planning.case import Case
from pipeline.planning.routes.parts import route_in_units, trips_in_units
from solvers import Route, Solution
from solvers.problem import NEVER, NO_PATH
from solvers.referee.loads import loads_on_board
from solvers.referee.rules import trip_alone
from solvers.referee.schedule import calls_of

_MOST_TIMED = 150
_ENOUGH_LEGAL = 6


def with_orders(
    case: Case, solution: Solution, places: Iterable[int], hiring: bool = False
) -> Solution:
    """By priority. One stays out if a carrier, or with `hiring` an extra trip, is cheaper."""
    problem, routes = case.problem, list(solution.routes)
    orders = (place for place in places if not case.ends[place].is_pickup)
    for place in sorted(orders, key=lambda at: (-problem.priority[at], -problem.demand[at].max())):
        longer = _with_order(case, routes, place)
        if longer and _cost(case, longer) - _cost(case, routes) <= _else(case, place, hiring):
            routes = longer
    served = {client for route in routes for client in route.clients}
    return Solution(tuple(routes), tuple(at for at in problem.clients if at not in served))


def cheapest_trip_alone(case: Case, place: int) -> Route | None:
    """With the whole order, on any type of truck that the fleet has."""
    types = (index for index, vehicle in enumerate(case.problem.vehicles) if vehicle.count)
    trips = (Route(each, trip_alone(case.problem, each, place).clients) for each in types)
    legal = (trip for trip in trips if not case.violations(trip))
    return min(legal, key=lambda trip: _cost(case, [trip]), default=None)


def _else(case: Case, place: int, hiring: bool) -> float:
    """What an order costs if it stays out."""
    if (carrier := int(case.problem.carrier_price[place])) >= 0:
        return carrier
    if hiring and case.extra_trip is not None and (trip := cheapest_trip_alone(case, place)):
        return _cost(case, [trip]) + case.extra_trip
    return np.inf


def _with_order(case: Case, routes: list[Route], place: int) -> list[Route] | None:
    """Whole if it fits; else in parts, each about as large as still fits somewhere."""
    left, least = int(case.problem.units[place]), int(case.problem.least_units[place])
    while left:
        sizes = sorted({min(room, left - least) for room in _rooms(case, routes, place)})
        for units in (left, *(size for size in reversed(sizes) if size >= least)):
            if longer := _with_part(case, routes, place, units):
                routes, left = longer, left - units
                break
        else:
            return None
    return routes


def _rooms(case: Case, routes: list[Route], place: int) -> Iterator[int]:
    """The units of an order that each trip, or an empty truck, has room for throughout."""
    problem = case.problem
    goods = np.maximum(problem.demand[place], problem.pickup[place])
    fullest = [(r.vehicle_type, t.max(axis=0)) for r in routes for t in loads_on_board(problem, r)]
    for vehicle_type, load in (*fullest, *((n, 0 * goods) for n in range(len(problem.vehicles)))):
        free = (problem.vehicles[vehicle_type].capacity - load)[goods > 0]
        shares = zip(free.tolist(), goods[goods > 0].tolist(), strict=True)
        yield min((room * int(problem.units[place]) // whole for room, whole in shares), default=0)


def _with_part(case: Case, routes: list[Route], place: int, units: int) -> list[Route] | None:
    """Places are timed in the order of the travel that they add, until a few are legal."""
    pairs = (
        (old, new) for old in _hosts(case, routes, place) for new in _ways(case, old, place, units)
    )
    near = sorted(pairs, key=lambda pair: _travel_s(case, pair[1]) - _travel_s(case, pair[0]))
    timed = islice(
        (pair for pair in near if pair[0].clients and _holds(case, pair[1])), _MOST_TIMED
    )
    legal = [*islice((pair for pair in timed if not case.violations(pair[1])), _ENOUGH_LEGAL)]
    legal += [(old, new) for old, new in near if not (old.clients or case.violations(new))]
    if not legal:
        return None
    old, new = min(legal, key=lambda pair: _cost(case, [pair[1]]) - _cost(case, [pair[0]]))
    return [new if route is old else route for route in routes] + [new] * (not old.clients)


def _hosts(case: Case, routes: list[Route], place: int) -> list[Route]:
    """The route of its group, if that has one; else all, and an empty one for each idle type."""
    group = next((group for group in case.problem.together if place in group), frozenset())
    used, vehicles = [route.vehicle_type for route in routes], enumerate(case.problem.vehicles)
    idle = [Route(index, ()) for index, each in vehicles if used.count(index) < each.count]
    hosts = [route for route in routes if group.intersection(route.clients)] or [*routes, *idle]
    return [host for host in hosts if place not in case.problem.vehicles[host.vehicle_type].barred]


def _ways(case: Case, route: Route, place: int, units: int) -> Iterator[Route]:
    """At each place of each trip, and on a trip of its own."""
    problem, trips = case.problem, trips_in_units(case, route)
    build = partial(route_in_units, case, route.vehicle_type)
    calls = [(at, units) for at in trip_alone(problem, route.vehicle_type, place).clients]
    for number, trip in enumerate(trips):
        gaps = range(len(trip) + 1) if place not in route.trips[number] else ()
        for positions in combinations_with_replacement(gaps, len(calls)):
            longer = list(trip)
            for position, call in zip(positions[::-1], calls[::-1], strict=True):
                longer.insert(position, call)
            yield build([*trips[:number], longer, *trips[number + 1 :]])
    if len(trips) < problem.vehicles[route.vehicle_type].max_trips:
        for number in range(len(trips) + 1):
            yield build([*trips[:number], calls, *trips[number:]])


def _holds(case: Case, route: Route) -> bool:
    capacity = case.problem.vehicles[route.vehicle_type].capacity
    return all((loads <= capacity).all() for loads in loads_on_board(case.problem, route))


def _travel_s(case: Case, route: Route) -> int:
    if not route.clients:
        return 0
    travel = case.problem.profiles[case.problem.vehicles[route.vehicle_type].profile].travel_s
    calls = calls_of(case.problem, route)
    seconds = travel[calls[:-1], calls[1:]]
    return NEVER if seconds.min() == NO_PATH else int(seconds.sum())


def _cost(case: Case, routes: Sequence[Route]) -> int:
    return sum(case.judge(Solution(tuple(each for each in routes if each.clients))).route_costs)
