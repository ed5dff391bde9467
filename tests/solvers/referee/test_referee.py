"""Times, costs and violations worked out by hand."""

import pytest

from solvers import DriverRules, Route, Solution, judge
from solvers.problem import NEVER
from tests.solvers.lines import HOUR, on_a_line, truck

BRAZIL = DriverRules(
    max_driving_s=19_800, break_s=1800, max_work_s=10 * HOUR, daily_rest_s=11 * HOUR
)


def hours_of(problem, *clients, reloads=()):
    """Each visit's arrival, start and departure."""
    (visits,) = judge(problem, Solution((Route(0, clients, reloads),))).schedules
    return [(v.arrival_s / HOUR, v.start_s / HOUR, v.departure_s / HOUR) for v in visits]


def broken(problem, *routes, unserved=()):
    verdict = judge(problem, Solution(routes, unserved))
    return [(v.rule, v.place, v.amount) for v in verdict.violations]


def test_a_break_and_a_daily_rest_fall_in_the_middle_of_legs():
    """Out: 5.5 h, a break, 2.5 h. Back: 2 h fill the day, the rest, 5.5 h, a break, 0.5 h."""
    problem = on_a_line([0, 8], [truck(driver=BRAZIL)])
    assert [arrival for arrival, _, _ in hours_of(problem, 1)] == [0, 8.5, 28]


def test_driving_exactly_to_the_limit_needs_no_break():
    assert hours_of(on_a_line([0, 2.75], [truck(driver=BRAZIL)]), 1)[-1][0] == 5.5


def test_an_audit_is_work_but_not_driving():
    """Five hours of driving and six of audit: no break, but a rest."""
    audit_s = [[0, 6 * HOUR], [0, 0]]
    problem = on_a_line([0, 5], [truck(driver=BRAZIL, returns=False)], audit_s=audit_s)
    assert hours_of(problem, 1)[-1] == (22, 22, 22)


def test_service_that_would_overrun_the_day_waits_for_the_rest():
    problem = on_a_line([0, 5], [truck(driver=BRAZIL)], service_s=[0, 6 * HOUR])
    assert hours_of(problem, 1)[1] == (5, 16, 22)


def test_a_night_of_waiting_is_the_daily_rest():
    """Open 08:00 to 09:00: the second client is reached at 13:00, and served the next morning."""
    problem = on_a_line(
        [0, 1, 5],
        [truck(driver=BRAZIL)],
        window_start_s=[0, 8 * HOUR, 8 * HOUR],
        window_end_s=[NEVER, 9 * HOUR, 9 * HOUR],
        daily=[0, 1, 1],
    )
    assert hours_of(problem, 1, 2) == [(8, 8, 8), (9, 9, 9), (13, 32, 32), (37, 37, 37)]
    assert broken(problem, Route(0, (1, 2))) == []


def test_a_reload_takes_its_time_and_a_trip_waits_for_its_goods():
    vehicle = truck(max_trips=2, reload_s=HOUR)
    problem = on_a_line([0, 1, 2], [vehicle], window_end_s=[NEVER, HOUR, NEVER])
    assert hours_of(problem, 1, 2, reloads=(1,))[2:] == [(2, 2, 3), (5, 5, 5), (7, 7, 7)]
    problem = on_a_line(
        [0, 1, 2], [vehicle], window_end_s=[NEVER, HOUR, NEVER], release_s=[0, 0, 6 * HOUR]
    )
    assert hours_of(problem, 1, 2, reloads=(1,))[2:] == [(2, 5, 6), (8, 8, 8), (10, 10, 10)]


@pytest.mark.parametrize(
    ("objective", "returns", "cost"),
    [
        ("time", True, 5 * HOUR),
        ("time", False, 3 * HOUR),
        ("distance", True, 240_000),
        ("cost", True, 500 + 2 * 240_000 + 3 * 6 * HOUR + 70),
    ],
)
def test_each_objective(objective, returns, cost):
    """Two hours each way, an hour's audit going out, and an hour of service."""
    problem = on_a_line(
        [0, 2],
        [truck(fixed_cost=500, cost_per_m=2, cost_per_s=3, returns=returns)],
        objective=objective,
        audit_s=[[0, HOUR], [0, 0]],
        crossings=[[0, 1], [0, 0]],
        audit_fee=70,
        service_s=[0, HOUR],
    )
    assert judge(problem, Solution((Route(0, (1,)),))).cost == cost


@pytest.mark.parametrize(
    ("vehicle", "fields", "violation"),
    [
        ({}, {"demand": [0, 7, 5]}, ("capacity", 2, 2)),
        ({"capacity": (9, 3)}, {"demand": [[0, 0], [1, 4], [1, 0]]}, ("capacity", 1, 1)),
        ({}, {"window_end_s": [NEVER, NEVER, 2 * HOUR - 1]}, ("window", 2, 1)),
        ({"shift_end_s": 3 * HOUR}, {}, ("shift", None, HOUR)),
        ({"max_duration_s": HOUR}, {}, ("duration", None, 3 * HOUR)),
        ({"max_distance_m": 200_000}, {}, ("distance", None, 40_000)),
        ({"barred": {2}}, {}, ("barred", 2, 0)),
        ({"count": 0}, {}, ("fleet", None, 1)),
    ],
)
def test_each_rule_is_reported_with_its_place_and_amount(vehicle, fields, violation):
    problem = on_a_line([0, 1, 2], [truck(**vehicle)], **fields)
    assert broken(problem, Route(0, (1, 2))) == [violation]


def test_each_client_is_served_once_or_declared_unserved():
    problem = on_a_line([0, 1, 2])
    assert broken(problem, Route(0, (1,)), unserved=(2,)) == []
    assert broken(problem, Route(0, (1, 1))) == [("repeated", 1, 1), ("missing", 2, 0)]
    assert broken(problem, Route(0, (1, 2, 3))) == [("unknown", 3, 0)]
    assert broken(problem, Route(0, (1, 2), reloads=(1,))) == [("trips", None, 1)]


def test_a_leg_with_no_path_is_a_violation_and_not_free():
    legs = [[0, 1], [-1, 0]]
    problem = on_a_line([0, 1], drive_s=legs, distance_m=legs)
    assert broken(problem, Route(0, (1,))) == [("no_path", 0, 0)]
