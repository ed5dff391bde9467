"""What a route costs: the objective as a plan states it, and the prices that only steer."""

import math
from itertools import pairwise
from typing import NamedTuple

from solvers.problem import DURATION_WEIGHT, Objective, Prices, Problem, VehicleType
from solvers.referee.schedule import Timetable
from solvers.referee.tasks import Roads
from solvers.solution import Route


class Cost(NamedTuple):
    stated: int
    steering: int


def route_cost(problem: Problem, route: Route, timetable: Timetable, roads: Roads) -> Cost:
    vehicle, visits = problem.vehicles[route.vehicle_type], timetable.visits
    stated = stated_cost(problem, problem.objective, vehicle, timetable, roads)
    lateness = sum(visit.late_s * int(problem.late_price[visit.place]) // 60 for visit in visits)
    moved = sum(problem.usual_vehicle[c] not in (-1, route.vehicle_type) for c in route.clients)
    at_sites = sum(problem.site[client] >= 0 for client in visits_ended(problem, route))
    steering = (
        vehicle.price_per_truck
        + _whole(vehicle.price_per_rest_s * timetable.nights_s)
        + problem.move_price * int(moved)
        + problem.visit_price * int(at_sites)
    )
    if problem.objective == "duration":
        steering += sum(sum(roads(a.place, b.place)[:2]) for a, b in pairwise(visits))
    if problem.objective == "cost":
        return Cost(stated + lateness, steering)
    return Cost(stated, steering + lateness)


def stated_cost(
    problem: Problem, objective: Objective, vehicle: VehicleType, timetable: Timetable, roads: Roads
) -> int:
    """Money is rounded to a whole number for each leg, reload and visit, and for all else."""
    visits = timetable.visits
    legs = [roads(here.place, there.place)[:4] for here, there in pairwise(visits)]
    if objective == "duration":
        return DURATION_WEIGHT * timetable.duration_s
    if objective != "cost":
        return sum(leg[2] if objective == "distance" else leg[0] + leg[1] for leg in legs)
    prices = Prices.stated(objective, vehicle)
    total = vehicle.fixed_cost + _whole(
        prices.wait_s * timetable.wait_s
        + prices.overtime_s * timetable.overtime_s(vehicle.overtime_after_s)
        + prices.night * timetable.nights
    )
    for (drive_s, audit_s, distance_m, crossings), visit in zip(legs, visits[1:], strict=True):
        service_s = int(problem.service_s[visit.place])
        paid_s, other_s = (
            drive_s + audit_s + service_s,
            visit.departure_s - visit.start_s - service_s,
        )
        total += _whole(vehicle.cost_per_m * distance_m + vehicle.cost_per_s * paid_s)
        total += _whole(vehicle.cost_per_s * other_s) + problem.audit_fee * crossings
    return total


def visits_ended(problem: Problem, route: Route) -> list[int]:
    """The last client of each visit."""
    return [
        client
        for trip in route.trips
        for client, following in zip(trip, (*trip[1:], None), strict=False)
        if problem.ends_visit(client, following)
    ]


def _whole(amount: float) -> int:
    return math.floor(amount + 0.5)
