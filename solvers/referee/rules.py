"""The rules, in plain Python. Nothing here is shared with the solvers that it judges."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, pairwise
from typing import Literal

from solvers.problem import NO_PATH, Problem, VehicleType
from solvers.referee.schedule import Roads, Visit, leg_of, schedule
from solvers.solution import Route, Solution

Rule = Literal[
    "unknown", "missing", "repeated", "fleet", "trips", "barred", "no_path",
    "capacity", "window", "shift", "duration", "distance",
]  # fmt: skip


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


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """A solution's true cost, its broken rules, and each route's visits from depot to depot."""

    route_costs: tuple[int, ...]
    violations: tuple[Violation, ...]
    schedules: tuple[tuple[Visit, ...], ...]

    @property
    def cost(self) -> int:
        return sum(self.route_costs)

    @property
    def accepted(self) -> bool:
        return not self.violations


def judge(problem: Problem, solution: Solution) -> Verdict:
    """Score a solution from scratch. Clients declared unserved break no rule."""
    return judge_on(problem, solution, partial(leg_of, problem))


def judge_on(problem: Problem, solution: Solution, roads: Roads) -> Verdict:
    unknown = tuple(_unknown_numbers(problem, solution))
    if unknown:
        return Verdict(route_costs=(), violations=unknown, schedules=())
    violations = [*_each_client_once(problem, solution), *_fleet_size(problem, solution)]
    schedules = tuple(schedule(problem, route, roads) for route in solution.routes)
    for index, (route, visits) in enumerate(zip(solution.routes, schedules, strict=True)):
        violations += _route_rules(problem, route, visits, index, roads)
    costs = tuple(
        _cost(problem, *pair, roads) for pair in zip(solution.routes, schedules, strict=True)
    )
    return Verdict(route_costs=costs, violations=tuple(violations), schedules=schedules)


def shortfall(problem: Problem, solution: Solution) -> tuple[int, ...]:
    """The clients left out at each priority, highest first. Lower is better, before any cost."""
    left_out = Counter(int(problem.priority[client]) for client in solution.unserved)
    levels = {int(problem.priority[client]) for client in problem.clients}
    return tuple(left_out[level] for level in sorted(levels, reverse=True))


def obstacles(problem: Problem, client: int) -> dict[int, tuple[Violation, ...]]:
    """For each vehicle type with a truck, the rules broken by a trip for this client alone."""
    roads = partial(leg_of, problem)
    trips = [
        Route(vehicle_type, (client,)) for vehicle_type, v in enumerate(problem.vehicles) if v.count
    ]
    return {
        trip.vehicle_type: tuple(_route_rules(problem, trip, schedule(problem, trip), None, roads))
        for trip in trips
    }


def _unknown_numbers(problem: Problem, solution: Solution) -> Iterator[Violation]:
    for index, route in enumerate(solution.routes):
        if route.vehicle_type not in range(len(problem.vehicles)) or not all(route.trips):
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
    problem: Problem, route: Route, visits: tuple[Visit, ...], index: int | None, roads: Roads
) -> Iterator[Violation]:
    vehicle = problem.vehicles[route.vehicle_type]
    for here, there in pairwise(visits):
        if here.place != there.place and problem.drive_s[here.place, there.place] == NO_PATH:
            yield Violation(rule="no_path", route=index, place=there.place)
    for client in route.clients:
        if client in vehicle.barred:
            yield Violation(rule="barred", route=index, place=client)
    for trip in route.trips:
        yield from _overloads(problem, vehicle, trip, index)
    for visit in visits:
        late = visit.start_s - int(problem.window_end_s[visit.place])
        if late > 0 and not problem.daily[visit.place]:
            yield Violation(rule="window", route=index, place=visit.place, amount=late)
    distance_m = sum(roads(a.place, b.place)[2] for a, b in pairwise(visits))
    excesses: dict[Rule, int] = {
        "trips": len(route.trips) - vehicle.max_trips,
        "shift": visits[-1].departure_s - vehicle.shift_end_s,
        "duration": visits[-1].departure_s - visits[0].departure_s - vehicle.max_duration_s,
        "distance": distance_m - vehicle.max_distance_m,
    }
    for rule, excess in excesses.items():
        if excess > 0:
            yield Violation(rule=rule, route=index, amount=excess)


def _overloads(
    problem: Problem, vehicle: VehicleType, trip: tuple[int, ...], index: int | None
) -> Iterator[Violation]:
    """Each is placed at the first client whose goods do not fit."""
    for measure, capacity in enumerate(vehicle.capacity):
        loads = list(accumulate(int(problem.demand[client, measure]) for client in trip))
        if loads[-1] > capacity:
            place = next(c for c, load in zip(trip, loads, strict=True) if load > capacity)
            excess = loads[-1] - capacity
            yield Violation(
                rule="capacity", route=index, place=place, measure=measure, amount=excess
            )


def _cost(problem: Problem, route: Route, visits: tuple[Visit, ...], roads: Roads) -> int:
    """Money is rounded to a whole number for each leg and each reload."""
    vehicle, total = problem.vehicles[route.vehicle_type], 0
    for here, there in pairwise(visits):
        drive_s, audit_s, distance_m, crossings = roads(here.place, there.place)
        paid_s = drive_s + audit_s + int(problem.service_s[there.place])
        money = math.floor(vehicle.cost_per_m * distance_m + vehicle.cost_per_s * paid_s + 0.5)
        money += problem.audit_fee * crossings
        total += {"time": drive_s + audit_s, "distance": distance_m, "cost": money}[
            problem.objective
        ]
    if problem.objective == "cost":
        reload = math.floor(vehicle.cost_per_s * vehicle.reload_s + 0.5)
        total += vehicle.fixed_cost + reload * len(route.reloads)
    moved = (problem.usual_vehicle[c] not in (-1, route.vehicle_type) for c in route.clients)
    return total + problem.move_price * sum(moved)
