"""What must hold between a problem's fields."""

from dataclasses import astuple
from typing import TYPE_CHECKING

import numpy as np

from solvers.problem.fleet import VehicleType
from solvers.problem.units import DAY_S, MOST_LOAD, NEVER

if TYPE_CHECKING:
    from solvers.problem.problem import Problem

MOST_APART = 31


def check(problem: "Problem") -> None:
    _check_places(problem)
    if not problem.vehicles:
        raise ValueError("there are no vehicles")
    for index, vehicle in enumerate(problem.vehicles):
        _require(f"vehicle type {index}", _vehicle_rules(problem, vehicle))
    _require("the problem", _order_rules(problem))
    for pair in problem.pairs:
        _require(f"the pair {pair}", _pair_rules(problem, *pair))


def _require(subject: str, rules: dict[str, object]) -> None:
    for rule, holds in rules.items():
        if not holds:
            raise ValueError(f"{subject} must have {rule}")


def _check_places(problem: "Problem") -> None:
    opens, closes = problem.window_start_s, problem.window_end_s
    for place in np.flatnonzero(closes < opens):
        raise ValueError(f"the window of place {place} ends before it starts")
    for place in np.flatnonzero(problem.daily & ((opens >= DAY_S) | (closes - opens >= DAY_S))):
        raise ValueError(f"the daily window of place {place} must open on day 0, for under a day")
    for place in np.flatnonzero(problem.usual_vehicle >= max(1, len(problem.vehicles))):
        raise ValueError(f"usual_vehicle[{place}] is no vehicle type")
    for depot in range(problem.depots):
        has_window = opens[depot] > 0 or closes[depot] < NEVER or depot in problem.opening_hours
        has_goods = problem.demand[depot].any() or problem.pickup[depot].any()
        has_work = problem.service_s[depot] or problem.visit_s[depot] or problem.site[depot] >= 0
        if has_window or has_goods or has_work:
            raise ValueError(
                f"depot {depot} has a demand, service time or window; "
                "give its hours as the vehicles' shift"
            )


def _vehicle_rules(problem: "Problem", vehicle: VehicleType) -> dict[str, object]:
    driver, measures = vehicle.driver, problem.demand.shape[1]
    costs = (*vehicle.costs, vehicle.price_per_truck, vehicle.price_per_rest_s)
    limits = (vehicle.max_duration_s, vehicle.max_distance_m, vehicle.max_stops)
    times = (vehicle.reload_s, vehicle.available_s, vehicle.overtime_after_s, *astuple(driver))
    stretches = (driver.max_driving_s, driver.max_work_s, driver.meal_after_s, driver.max_days)
    depots = (vehicle.depot, vehicle.start, vehicle.end)
    return {
        "a count of 0 or more": vehicle.count >= 0,
        f"a depot below {problem.depots}": all(0 <= depot < problem.depots for depot in depots),
        f"{measures} whole capacities, as in demand": len(vehicle.capacity) == measures
        and all(0 <= most <= MOST_LOAD and most % 1 == 0 for most in vehicle.capacity),
        "a shift that starts before it ends": (
            0 <= vehicle.shift_start_s <= vehicle.shift_end_s <= NEVER
        ),
        "at least one trip": vehicle.max_trips >= 1,
        "no negative cost": min(*costs, problem.audit_fee, problem.move_price) >= 0,
        f"limits and pauses from 0 to {NEVER}": all(0 <= n <= NEVER for n in (*limits, *times)),
        "time to drive and to work": min(stretches) > 0,
        "a night hour of 1 to 3600 s": 1 <= driver.night_hour_s <= 3600,
        "only clients among the barred": all(c in problem.clients for c in vehicle.barred),
        f"a profile below {len(problem.profiles)}": 0 <= vehicle.profile < len(problem.profiles),
        "one truck, for a fixed start": vehicle.count <= 1 or not vehicle.fixed_start,
    }


def _order_rules(problem: "Problem") -> dict[str, object]:
    fixed = [client for vehicle in problem.vehicles for client in vehicle.fixed_start]
    paired = [client for pair in problem.pairs for client in pair]
    grouped = [client for group in problem.together for client in group]
    sides = [client for sides in problem.apart for side in sides for client in side]
    named = {*fixed, *paired, *grouped, *sides, *problem.first, *problem.last}
    split = set(np.flatnonzero(problem.units > 1).tolist())
    return {
        "only clients in its rules": all(
            client in problem.clients for client in (*named, *problem.opening_hours)
        ),
        "each client in at most one pair, one group and one fixed start": all(
            len(set(clients)) == len(clients) for clients in (fixed, paired, grouped)
        ),
        f"at most {MOST_APART} rules that keep goods apart": len(problem.apart) <= MOST_APART,
        "no split order in a pair, a group or a fixed start": split.isdisjoint(
            (*fixed, *paired, *grouped)
        ),
        "matrices of one size": all(len(p.drive_s) == problem.size for p in problem.profiles),
        "no negative slack, balance or visit price": (
            min(problem.slack_s, problem.balance or 0, problem.visit_price) >= 0
        ),
    }


def _pair_rules(problem: "Problem", pickup: int, delivery: int) -> dict[str, object]:
    has_other_goods = problem.demand[pickup].any() or problem.pickup[delivery].any()
    by_carrier = problem.carrier_price[[pickup, delivery]] >= 0
    return {
        "one amount, picked up at one end and delivered at the other": not has_other_goods
        and np.array_equal(problem.pickup[pickup], problem.demand[delivery]),
        "one priority": problem.priority[pickup] == problem.priority[delivery],
        "a carrier's price at both ends or at neither": by_carrier.all() or not by_carrier.any(),
    }
