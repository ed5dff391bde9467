"""Finds an order's best place while the dispatcher waits.

Places are ranked by the travel that they add, and the referee times the likeliest. A route with
nights takes it long, so the search for a better place ends once a legal one has cost some time.
"""

import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from pipeline.desk.editing.board import Board
from pipeline.planning.routes.insertion import with_orders
from pipeline.planning.routes.parts import route_in_units
from solvers import Route, Solution
from solvers.problem import NEVER, NO_PATH
from solvers.referee.loads import loads_on_board, part
from solvers.referee.rules import trip_alone

_ENOUGH_LEGAL = 8
_FOR_A_BETTER_S = 0.06  # of the processor's time, for all the orders of one edit
_FOR_A_LEGAL_S, _LEAST_S = 3.0, 0.3  # to be shared among the orders, and the least for each


class _Way(NamedTuple):
    """With no `positions`, the order has a trip of its own, before the trip of this number."""

    added_s: int
    truck: str
    trip: int
    positions: tuple[int, ...]


class Placer:
    def __init__(self, board: Board) -> None:
        self._board, self._problem = board, board.case.problem
        self._judged, self._began = board.open_day.judged, time.thread_time()

    def put_anywhere(self, place: int, of_orders: int) -> bool:
        """Only where it breaks no rule and no lock. Returns whether such a place was found."""
        calls, routes = self._calls(place, int(self._problem.units[place])), self._board.routes
        ways = sorted(way for truck in self._hosts(place) for way in self._ways(truck, calls, True))
        used = [way for way in ways if routes[way.truck].clients]
        until_s = self._spent_s + max(_LEAST_S, _FOR_A_LEGAL_S / of_orders)
        legal = [*self._legal(used, calls, until_s)]
        idle = (way for way in reversed(ways) if not routes[way.truck].clients)
        for way in {routes[each.truck].vehicle_type: each for each in idle}.values():
            legal += self._legal([way], calls, np.inf)
        if legal:
            _, truck, routes[truck] = min(legal, key=lambda found: found[0])
        return bool(legal)

    def put_in_parts(self, place: int) -> bool:
        """If the order may be split. Returns whether all of it has found a place."""
        if self._problem.units[place] == 1:
            return False
        board, hosts = self._board, self._hosts(place)
        used = [truck for truck in hosts if board.routes[truck].clients]
        idle = [truck for truck in hosts if truck not in used]
        types = [board.routes[truck].vehicle_type for truck in hosts]
        fleet = (replace(v, count=types.count(n)) for n, v in enumerate(self._problem.vehicles))
        case = replace(board.case, problem=self._problem.changed(vehicles=tuple(fleet)))
        longer = with_orders(case, Solution(tuple(board.routes[t] for t in used)), [place])
        board.routes |= dict(zip(used, longer.routes, strict=False))
        for route in longer.routes[len(used) :]:
            truck = next(t for t in idle if board.routes[t] == Route(route.vehicle_type, ()))
            board.routes[truck] = route
        return place not in longer.unserved

    def put_on(self, truck: str, place: int, units: int) -> None:
        """Where it does least harm and then costs least, of the places that there is time for."""
        calls, old = self._calls(place, units), self._board.routes[truck]
        roomy = sorted(self._ways(truck, calls, True))
        ways = roomy or sorted(self._ways(truck, calls, False))
        unavoidable = None if roomy else "capacity"
        best = self._taken(ways[0], calls)
        for way in ways[1:]:
            if self._spent_s > 2 * _FOR_A_BETTER_S:
                break
            is_sound = self._harm(best, unavoidable) <= self._harm(old, unavoidable)
            if is_sound and self._spent_s > _FOR_A_BETTER_S:
                break
            best = min(best, self._taken(way, calls), key=lambda r: (self._harm(r), self._cost(r)))
        self._board.routes[truck] = best

    @property
    def _spent_s(self) -> float:
        return time.thread_time() - self._began

    def _calls(self, place: int, units: int) -> list[tuple[int, int]]:
        return [(at, units) for at in trip_alone(self._problem, 0, place).clients]

    def _hosts(self, place: int) -> list[str]:
        """Its group's truck, if there is one; else any that may take it."""
        board, vehicles = self._board, self._problem.vehicles
        group = next((each for each in self._problem.together if place in each), frozenset())
        used = [route.vehicle_type for route in board.driven.values()]
        idle = [
            truck
            for truck, route in board.routes.items()
            if not route.clients and truck not in board.trucks_out
            if used.count(route.vehicle_type) < vehicles[route.vehicle_type].count
        ]
        own = [truck for truck, route in board.driven.items() if group.intersection(route.clients)]
        return [
            truck
            for truck in own or [*board.driven, *idle]
            if truck not in board.locked_routes | board.hired
            and place not in vehicles[board.routes[truck].vehicle_type].barred
        ]

    def _ways(self, truck: str, calls: list[tuple[int, int]], needs_room: bool) -> Iterator[_Way]:
        route = self._board.routes[truck]
        vehicle, new = self._problem.vehicles[route.vehicle_type], [at for at, _ in calls]
        trips = route.trips if route.clients else []
        loads = list(loads_on_board(self._problem, route)) if trips else []
        for number, trip in enumerate(trips):
            if needs_room and (loads[number][0] + self._loaded(calls) > vehicle.capacity).any():
                continue
            last = vehicle.depot if trips[number + 1 :] else vehicle.end if vehicle.returns else -1
            path = [vehicle.depot if number else vehicle.start, *trip, last]
            for gaps in combinations_with_replacement(range(len(trip) + 1), len(new)):
                runs = [(gaps[0], new)] if gaps[0] == gaps[-1] else zip(gaps, zip(new), strict=True)
                added_s = sum(self._added_s(route, path[g], run, path[g + 1]) for g, run in runs)
                yield _Way(added_s, truck, number, gaps)
        if len(trips) < vehicle.max_trips:
            added_s = self._added_s(route, vehicle.depot, new, vehicle.depot)
            yield from (_Way(added_s, truck, number, ()) for number in range(len(trips) + 1))

    def _loaded(self, calls: list[tuple[int, int]]) -> np.ndarray | int:
        """What the order adds to the load at the depot."""
        (place, units), problem = calls[0], self._problem
        return 0 if calls[1:] else part(problem.demand[place], units, int(problem.units[place]))

    def _added_s(self, route: Route, before: int, run: Iterable[int], after: int) -> int:
        """An `after` of -1 is the end of a route that does not return."""
        travel = self._problem.profiles[self._board.open_day.profile_of(route)]

        def leg_s(here: int, there: int) -> int:
            if there in (here, -1):
                return 0
            drive_s = int(travel.drive_s[here, there])
            return NEVER if drive_s == NO_PATH else drive_s + int(travel.audit_s[here, there])

        path = [before, *run, after]
        return sum(map(leg_s, path, path[1:])) - leg_s(before, after)

    def _taken(self, way: _Way, calls: list[tuple[int, int]]) -> Route:
        trips = self._board.trips(way.truck)
        if not way.positions:
            trips.insert(way.trip, calls)
        for position, call in zip(way.positions[::-1], calls[::-1], strict=False):
            trips[way.trip].insert(position, call)
        return route_in_units(self._board.case, self._board.routes[way.truck].vehicle_type, trips)

    def _legal(
        self, ways: list[_Way], calls: list[tuple[int, int]], until_s: float
    ) -> Iterator[tuple[int, str, Route]]:
        """Those that make no route's faults worse, each with the cost that it adds."""
        found = 0
        for way in ways:
            enough = 1 if self._spent_s > _FOR_A_BETTER_S else _ENOUGH_LEGAL
            if found >= enough or self._spent_s > until_s:
                return
            old, new = self._board.routes[way.truck], self._taken(way, calls)
            if self._harm(new) <= self._harm(old):
                found += 1
                yield self._cost(new) - self._cost(old), way.truck, new

    def _harm(self, route: Route, but: str | None = None) -> int:
        broken = self._judged(route).violations if route.clients else ()
        return sum(1 + each.amount for each in broken if each.rule != but)

    def _cost(self, route: Route) -> int:
        return self._judged(route).cost if route.clients else 0
