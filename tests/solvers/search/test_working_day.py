"""The search, on what a driver's time costs. Each best plan is worked out in its docstring."""

import numpy as np
import pytest

from solvers import Budget, DriverRules, Problem, judge, solve
from solvers.problem import DURATION_WEIGHT, NEVER, NO_PATH, OpeningHours, Travel
from solvers.referee.reach import is_impossible
from tests.solvers.lines import HOUR, on_a_line, truck

SLEEPS = DriverRules(max_work_s=10 * HOUR, daily_rest_s=11 * HOUR)
OURS = pytest.mark.parametrize("solver", ["ga", "aco", "sisr"])
BRIEF = Budget(iterations=2000)
MORNING_AND_EVENING = {
    "window_start_s": [0, 8 * HOUR, 18 * HOUR],
    "window_end_s": [NEVER, 8 * HOUR, 18 * HOUR],
}


def solved(problem, solver="ga"):
    solution = solve(problem, solver, BRIEF).solution
    verdict = judge(problem, solution)
    assert verdict.accepted
    return solution, verdict


@pytest.mark.parametrize("solver", ["ga", "aco", "sisr", "ortools"])
def test_paid_waiting_sends_a_second_truck(solver):
    """One truck would drive 2 h and wait 10. Two drive 4 h in all, and wait for nobody."""
    fleet = [truck(count=2, cost_per_s=1, cost_per_wait_s=1)]
    problem = on_a_line([0, 1, 1], fleet, objective="cost", **MORNING_AND_EVENING)
    result = solve(problem, solver, Budget(iterations=500, time_limit_s=0.3))
    assert judge(problem, result.solution).cost == 4 * HOUR


@OURS
def test_duration_is_the_hours_away_and_then_the_travel(solver):
    problem = on_a_line([0, 1, 1], [truck(count=2)], objective="duration", **MORNING_AND_EVENING)
    assert solved(problem, solver)[1].stated_cost == DURATION_WEIGHT * 4 * HOUR


@OURS
@pytest.mark.parametrize(("price", "routes"), [(0, 1), (1, 2)])
def test_a_night_away_is_charged_outside_the_totals(solver, price, routes):
    """Together: 4 h of driving, 8 of service and a night of 11. Apart: 8 h of driving."""
    fleet = [truck(count=2, driver=SLEEPS, price_per_rest_s=price)]
    solution, verdict = solved(
        on_a_line([0, 2, 2], fleet, service_s=[0, 4 * HOUR, 4 * HOUR]), solver
    )
    assert (len(solution.routes), verdict.stated_cost) == (routes, routes * 4 * HOUR)


def test_overtime_and_nights_are_paid():
    """Nine hours each way: a night at the client, and on each day one hour over eight."""
    prices = {"cost_per_night": 7, "overtime_after_s": 8 * HOUR, "cost_per_overtime_s": 2}
    problem = on_a_line([0, 9], [truck(driver=SLEEPS, **prices)], objective="cost")
    assert solved(problem)[1].cost == 7 + 2 * 2 * HOUR


def test_a_rest_over_a_closed_day_is_two_nights():
    """The first client opens on day 0 only, and the second is closed until day 2."""
    office = ((8 * HOUR, 17 * HOUR),)
    hours = {1: OpeningHours(office), 2: OpeningHours(office, True, frozenset({0, 1}))}
    fleet = [truck(driver=SLEEPS, cost_per_night=7)]
    assert solved(on_a_line([0, 1, 2], fleet, objective="cost", opening_hours=hours))[1].cost == 14


@OURS
@pytest.mark.parametrize(("price", "routes"), [(60, 1), (600, 2)])
def test_lateness_is_bought_where_it_is_cheaper_than_a_truck(solver, price, routes):
    """The second would start 30 min late, which spares 2 h: worth it at 1 for 1, not at 10."""
    soft = {"most_late_s": [0, HOUR, HOUR], "late_price": [0, price, price]}
    windows = {"window_start_s": [0, HOUR, HOUR], "window_end_s": [NEVER, HOUR, HOUR]}
    problem = on_a_line([0, 1, 1], [truck(count=2)], service_s=[0, 1800, 1800], **soft, **windows)
    assert len(solved(problem, solver)[0].routes) == routes


@OURS
def test_orders_at_one_place_are_one_visit(solver):
    """On a dead end, serving a door on the way out and again on the way back costs no more."""
    doors = np.repeat(np.arange(4), 3)
    visits = {"site": [-1, *doors], "visit_s": [0, *[1200] * 12], "visit_price": 1800}
    _, verdict = solved(on_a_line([0, *(1 + doors)], [truck(capacity=(12,))], **visits), solver)
    assert verdict.timetables[0].duration_s == 8 * HOUR + 4 * 1200
    assert verdict.stated_cost == 8 * HOUR


def test_each_truck_drives_its_own_roads():
    base = on_a_line([0, 1])
    shortcut = Travel(drive_s=base.drive_s // 4, distance_m=base.distance_m)
    problem = on_a_line([0, 1], [truck(), truck(profile=1)], other_profiles=(shortcut,))
    assert solved(problem)[1].cost == HOUR // 2


def with_legs(legs, **fields):
    legs = np.where(np.array(legs) < 0, NO_PATH, np.array(legs) * HOUR)
    demand = [0, *[1] * (len(legs) - 1)]
    return Problem(drive_s=legs, distance_m=legs, demand=demand, vehicles=[truck()], **fields)


@OURS
def test_clients_who_can_be_reached_only_through_each_other_are_served(solver):
    ring = with_legs([[0, 1, -1, -1], [-1, 0, 1, -1], [-1, -1, 0, 1], [1, -1, -1, 0]])
    assert not any(is_impossible(ring, client) for client in ring.clients)
    assert solved(ring, solver)[0].routes[0].clients == (1, 2, 3)


@pytest.mark.parametrize(("closes_h", "unserved"), [(2, ()), (1, (2,))])
def test_impossible_is_said_only_when_no_way_round_is_in_time(closes_h, unserved):
    """Five hours directly, and two by way of the other client."""
    legs = [[0, 1, 5], [1, 0, 1], [5, 1, 0]]
    problem = with_legs(legs, window_end_s=[NEVER, NEVER, closes_h * HOUR])
    assert is_impossible(problem, 2) == bool(unserved)
    assert solved(problem)[0].unserved == unserved


@pytest.mark.parametrize("solver", ["ga", "ortools", "exact"])
def test_a_tie_goes_to_the_cheaper_truck(solver):
    fleet = [
        truck(capacity=(99,), fixed_cost=900, cost_per_m=6),
        truck(fixed_cost=100, cost_per_m=1),
    ]
    result = solve(on_a_line([0, 1, 2], fleet), solver, Budget(iterations=50, time_limit_s=1))
    assert [route.vehicle_type for route in result.solution.routes] == [1]


def test_balance_shares_the_work_out():
    """Twenty hours of service next door would all go on one truck."""
    fields = {"service_s": [0, *[HOUR] * 20], "balance": 0.2}
    problem = on_a_line([0, *[0.1] * 20], [truck(count=4, capacity=(99,))], **fields)
    solution, verdict = solved(problem)
    works = [timetable.work_s for timetable in verdict.timetables]
    assert not solution.unserved
    assert max(works) <= min(1.2 * np.mean(works), 10 * HOUR)


def test_balance_never_leaves_a_client_out():
    """The far client alone takes 16 h, and the near one 2."""
    problem = on_a_line([0, 8, -1], [truck(count=2, capacity=(1,))], balance=0.1)
    assert solved(problem)[0].unserved == ()
