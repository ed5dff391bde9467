"""Choosing among many plans while putting few of them to the driver's clock.

Timing a route of several days takes a tenth of a second, and a study has hundreds of routes and
dozens of situations. So plans are tried in the order of a quick estimate of their cost.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import TypeVar

from pipeline.planning.case import Case
from solvers import DriverRules, Route, Solution
from solvers.referee.schedule import Roads

T = TypeVar("T")

_MOST_SOUND, _MOST_BROKEN = 2, 6


def has_slow_clock(case: Case) -> bool:
    return any(vehicle.driver != DriverRules() for vehicle in case.problem.vehicles)


def pays_for_travel_only(case: Case) -> bool:
    """If so, when a truck waits or rests makes no difference to its cost."""
    prices = (
        (each.cost_per_wait_hour, each.cost_per_night, each.cost_per_overtime_hour)
        for each in case.settings.vehicles
    )
    return not {"duration": True, "cost": any(map(any, prices))}.get(case.settings.objective)


def travel_cost(case: Case, route: Route, roads: Roads) -> float:
    """What a route costs, in the objective's unit, before its service, waiting and rests."""
    legs = (roads(*leg)[:4] for leg in case.legs(route))
    drive_s, audit_s, distance_m, crossings = map(sum, zip(*legs, strict=True))
    if case.settings.objective != "cost":
        return float(distance_m if case.settings.objective == "distance" else drive_s + audit_s)
    truck, fees = case.fleet[route.vehicle_type].settings, case.settings.borders.audit_fee
    rates = truck.cost_per_km * distance_m / 1000 + truck.cost_per_hour * (drive_s + audit_s) / 3600
    return float(truck.fixed_cost + rates + fees * crossings)


def has_the_trucks(case: Case, solution: Solution) -> bool:
    used = Counter(route.vehicle_type for route in solution.routes)
    return all(count <= case.problem.vehicles[kind].count for kind, count in used.items())


def screen(
    plans: Iterable[T],
    estimate: Callable[[T], tuple],
    rank: Callable[[T], tuple | None],
    is_costly: bool,
) -> T | None:
    """The best by `rank`, which is None for a plan that breaks a rule.

    It stops when no estimate promises better; or, where ranking `is_costly`, after a few.
    """
    found: list[tuple[tuple, T]] = []
    for tried, plan in enumerate(sorted(plans, key=estimate)):
        is_enough = len(found) >= _MOST_SOUND or tried - len(found) >= _MOST_BROKEN
        if (is_costly and is_enough) or any(estimate(plan) >= exact for exact, _ in found):
            break
        if (exact := rank(plan)) is not None:
            found.append((exact, plan))
    return min(found, key=lambda each: each[0])[1] if found else None
