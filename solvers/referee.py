"""The rules, in plain Python. Nothing here is shared with the solvers that it judges."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from solvers.problem import NO_PATH, Problem
from solvers.solution import Route, Solution

Rule = Literal["unknown", "missing", "repeated", "fleet", "no_path", "capacity", "window", "shift"]


@dataclass(frozen=True, kw_only=True)
class Violation:
    """A broken rule, where it is broken, and by how much in the problem's own units."""

    rule: Rule
    amount: int = 0
    route: int | None = None
    place: int | None = None
    measure: int | None = None

    def __str__(self) -> str:
        where = {"route": self.route, "place": self.place, "measure": self.measure}
        details = [f"{name} {value}" for name, value in where.items() if value is not None]
        if self.amount:
            details.append(f"by {self.amount}")
        return f"{self.rule} ({', '.join(details)})"


@dataclass(frozen=True)
class Visit:
    """A truck's stay at one place."""

    place: int
    arrival_s: int
    start_s: int
    departure_s: int


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """A solution's true cost, its broken rules, and each route's visits from depot to depot."""

    cost: int
    violations: tuple[Violation, ...]
    schedules: tuple[tuple[Visit, ...], ...]

    @property
    def accepted(self) -> bool:
        return not self.violations


def judge(problem: Problem, solution: Solution) -> Verdict:
    """Score a solution from scratch. Clients declared unserved break no rule."""
    unknown = tuple(_unknown_numbers(problem, solution))
    if unknown:
        return Verdict(cost=0, violations=unknown, schedules=())
    violations = [*_each_client_once(problem, solution), *_fleet_size(problem, solution)]
    schedules = tuple(_schedule(problem, route) for route in solution.routes)
    for index, (route, visits) in enumerate(zip(solution.routes, schedules, strict=True)):
        violations += _route_rules(problem, route, visits, index)
    cost = sum(
        _leg_cost(problem, here.place, there.place)
        for visits in schedules
        for here, there in pairwise(visits)
    )
    return Verdict(cost=cost, violations=tuple(violations), schedules=schedules)


def obstacles(problem: Problem, client: int) -> dict[int, tuple[Violation, ...]]:
    """For each vehicle type with a truck, the rules broken by a trip for this client alone."""
    trips = [Route(kind, (client,)) for kind, v in enumerate(problem.vehicles) if v.count]
    return {
        trip.vehicle_type: tuple(_route_rules(problem, trip, _schedule(problem, trip), None))
        for trip in trips
    }


def _unknown_numbers(problem: Problem, solution: Solution) -> Iterator[Violation]:
    for index, route in enumerate(solution.routes):
        if route.vehicle_type not in range(len(problem.vehicles)):
            yield Violation(rule="unknown", route=index)
    for client in _mentions(solution):
        if client not in problem.clients:
            yield Violation(rule="unknown", place=client)


def _mentions(solution: Solution) -> Counter[int]:
    return Counter([*solution.unserved, *(c for route in solution.routes for c in route.clients)])


def _each_client_once(problem: Problem, solution: Solution) -> Iterator[Violation]:
    mentions = _mentions(solution)
    for client in problem.clients:
        if mentions[client] == 0:
            yield Violation(rule="missing", place=client)
        if mentions[client] > 1:
            yield Violation(rule="repeated", place=client, amount=mentions[client] - 1)


def _fleet_size(problem: Problem, solution: Solution) -> Iterator[Violation]:
    used: Counter[int] = Counter()
    for index, route in enumerate(solution.routes):
        used[route.vehicle_type] += 1
        if used[route.vehicle_type] > problem.vehicles[route.vehicle_type].count:
            yield Violation(rule="fleet", route=index, amount=1)


def _route_rules(
    problem: Problem, route: Route, visits: tuple[Visit, ...], index: int | None
) -> Iterator[Violation]:
    vehicle = problem.vehicles[route.vehicle_type]
    for here, there in pairwise(visits):
        if here.place != there.place and problem.drive_s[here.place, there.place] == NO_PATH:
            yield Violation(rule="no_path", route=index, place=there.place)
    for measure, capacity in enumerate(vehicle.capacity):
        excess = sum(int(problem.demand[client, measure]) for client in route.clients) - capacity
        if excess > 0:
            yield Violation(rule="capacity", route=index, measure=measure, amount=excess)
    for visit in visits[1:-1]:
        late = visit.start_s - int(problem.window_end_s[visit.place])
        if late > 0:
            yield Violation(rule="window", route=index, place=visit.place, amount=late)
    overtime = visits[-1].arrival_s - vehicle.shift_end_s
    if overtime > 0:
        yield Violation(rule="shift", route=index, amount=overtime)


def _schedule(problem: Problem, route: Route) -> tuple[Visit, ...]:
    """Leave late enough to spare all the waiting that can be spared, at no cost to any window."""
    earliest = problem.vehicles[route.vehicle_type].shift_start_s
    waited = 0
    delays = []
    for visit in _drive(problem, route, earliest):
        waited += visit.start_s - visit.arrival_s
        delays.append(waited + max(0, int(problem.window_end_s[visit.place]) - visit.start_s))
    return _drive(problem, route, earliest + min(waited, *delays))


def _drive(problem: Problem, route: Route, departure_s: int) -> tuple[Visit, ...]:
    depot = problem.vehicles[route.vehicle_type].depot
    visits = [Visit(depot, departure_s, departure_s, departure_s)]
    for place in (*route.clients, depot):
        arrival = visits[-1].departure_s + _leg_time(problem, visits[-1].place, place)
        start = max(arrival, int(problem.window_start_s[place]))
        visits.append(Visit(place, arrival, start, start + int(problem.service_s[place])))
    return tuple(visits)


def _leg_time(problem: Problem, here: int, there: int) -> int:
    if here == there or problem.drive_s[here, there] == NO_PATH:
        return 0
    return int(problem.drive_s[here, there]) + int(problem.audit_s[here, there])


def _leg_cost(problem: Problem, here: int, there: int) -> int:
    if problem.objective == "time":
        return _leg_time(problem, here, there)
    return 0 if here == there else max(0, int(problem.distance_m[here, there]))
