"""The rules that one route must keep. Each gives the rule, the place and the amount of a breach."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

from solvers.problem import NO_PATH, Problem
from solvers.referee.costs import visits_ended
from solvers.referee.loads import loads_on_board, part, units_of
from solvers.referee.schedule import Timetable
from solvers.referee.tasks import Roads
from solvers.solution import Route

Rule = Literal[
    "unknown", "missing", "repeated", "fleet", "trips", "barred", "no_path",
    "capacity", "window", "shift", "duration", "distance",
    "pair", "deliveries_first", "first", "last", "fixed_start", "stops", "apart", "together",
    "split", "least_part",
]  # fmt: skip


class Breach(NamedTuple):
    rule: Rule
    place: int | None = None
    amount: int = 0
    measure: int | None = None


def breaches(problem: Problem, route: Route, timetable: Timetable, roads: Roads) -> list[Breach]:
    return [
        *_roads_and_trucks(problem, route, timetable),
        *_capacity(problem, route),
        *_windows(problem, timetable),
        *_limits(problem, route, timetable, roads),
        *_pairs(problem, route),
        *_deliveries_first(problem, route),
        *_first_and_last(problem, route),
        *_fixed_start(problem, route),
        *_apart(problem, route),
    ]


def _roads_and_trucks(problem: Problem, route: Route, timetable: Timetable) -> Iterator[Breach]:
    vehicle = problem.vehicles[route.vehicle_type]
    drive_s = problem.profiles[vehicle.profile].drive_s
    for here, there in pairwise(visit.place for visit in timetable.visits):
        if here != there and drive_s[here, there] == NO_PATH:
            yield Breach("no_path", there)
    yield from (Breach("barred", client) for client in route.clients if client in vehicle.barred)


def _capacity(problem: Problem, route: Route) -> Iterator[Breach]:
    """Each is placed at the first client whose goods do not fit."""
    units = iter(units_of(problem, route))
    for trip, loads in zip(route.trips, loads_on_board(problem, route), strict=True):
        goods = [part(problem.demand[c], next(units), int(problem.units[c])) for c in trip]
        for measure, capacity in enumerate(problem.vehicles[route.vehicle_type].capacity):
            on_board, loaded = loads[:, measure], 0
            for client, brought, after in zip(trip, goods, on_board[1:], strict=True):
                loaded += brought[measure] * (client not in problem.partner)
                if (loaded if on_board[0] > capacity else after) > capacity:
                    yield Breach("capacity", client, int(on_board.max() - capacity), measure)
                    break


def _windows(problem: Problem, timetable: Timetable) -> Iterator[Breach]:
    for visit in timetable.visits:
        if visit.late_s > problem.most_late_s[visit.place]:
            yield Breach("window", visit.place, visit.late_s)


def _limits(problem: Problem, route: Route, timetable: Timetable, roads: Roads) -> Iterator[Breach]:
    vehicle, visits = problem.vehicles[route.vehicle_type], timetable.visits
    distance_m = sum(roads(here.place, there.place)[2] for here, there in pairwise(visits))
    excesses: dict[Rule, int] = {
        "trips": len(route.trips) - vehicle.max_trips,
        "shift": visits[-1].departure_s - vehicle.shift_end_s,
        "duration": timetable.duration_s - vehicle.max_duration_s,
        "distance": distance_m - vehicle.max_distance_m,
        "stops": len(visits_ended(problem, route)) - vehicle.max_stops,
    }
    yield from (Breach(rule, None, excess) for rule, excess in excesses.items() if excess > 0)


def _pairs(problem: Problem, route: Route) -> Iterator[Breach]:
    pickups = dict(problem.pairs)
    for trip in route.trips:
        for at, client in enumerate(trip):
            others = trip[at:] if client in pickups else trip[:at]
            if client in problem.partner and problem.partner[client] not in others:
                yield Breach("pair", client)


def _deliveries_first(problem: Problem, route: Route) -> Iterator[Breach]:
    """Pairs may come anywhere."""
    for trip in route.trips if problem.deliveries_first else ():
        clients = [client for client in trip if client not in problem.partner]
        collects = [problem.pickup[c].any() and not problem.demand[c].any() for c in clients]
        for at, client in enumerate(clients):
            if not collects[at] and any(collects[:at]):
                yield Breach("deliveries_first", client)
        if clients and all(collects) and not problem.pickups_alone:
            yield Breach("deliveries_first", clients[0])


def _first_and_last(problem: Problem, route: Route) -> Iterator[Breach]:
    for trip in route.trips if problem.first or problem.last else ():
        ends = [problem.ends_visit(here, there) for here, there in pairwise(trip)]
        for at, client in enumerate(trip):
            if client in problem.first and any(ends[:at]):
                yield Breach("first", client)
            if client in problem.last and any(ends[at:]):
                yield Breach("last", client)


def _fixed_start(problem: Problem, route: Route) -> Iterator[Breach]:
    for vehicle_type, vehicle in enumerate(problem.vehicles):
        served = [client for client in vehicle.fixed_start if client in route.clients]
        for client, there in zip(served, route.clients, strict=False):
            if vehicle_type != route.vehicle_type or client != there:
                yield Breach("fixed_start", client)


def _apart(problem: Problem, route: Route) -> Iterator[Breach]:
    """Each is placed at the first client who may not join those before it."""
    for sides in problem.apart:
        seen = [False, False]
        for client in route.clients:
            if (client in sides[0] and seen[1]) or (client in sides[1] and seen[0]):
                yield Breach("apart", client)
                break
            seen = [was or client in side for was, side in zip(seen, sides, strict=True)]
