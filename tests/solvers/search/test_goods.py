"""Pickups, pairs, split orders, carriers and a dispatcher's rules, on a straight road."""

from dataclasses import replace

import numpy as np
import pytest

from solvers import Budget, Route, Solution, judge, solve
from solvers.problem import NEVER
from solvers.uncertain.chances import Chances
from tests.solvers.lines import HOUR, on_a_line, truck
from tests.solvers.mixes import random_problem

OURS = pytest.mark.parametrize("solver", ["ga", "aco", "sisr"])
ANY = pytest.mark.parametrize("solver", ["ga", "aco", "sisr", "ortools"])


def solved(problem, solver="ga"):
    budget = (
        Budget(iterations=20, time_limit_s=1) if solver == "ortools" else Budget(iterations=6000)
    )
    result = solve(problem, solver, budget)
    verdict = judge(problem, result.solution)
    assert verdict.violations == ()
    assert verdict.cost == result.cost
    return result.solution, verdict.cost / HOUR


def broken(problem, *routes):
    unserved = set(problem.clients).difference(*(route.clients for route in routes))
    verdict = judge(problem, Solution(routes, tuple(unserved)))
    return [(each.rule, each.place, each.amount) for each in verdict.violations]


@ANY
def test_a_full_truck_delivers_before_it_collects(solver):
    problem = on_a_line([0, 1, 2], demand=[0, 0, 10], pickup=[0, 6, 0])
    assert broken(problem, Route(0, (1, 2))) == [("capacity", 1, 6)]
    assert solved(problem, solver)[0].routes == (Route(0, (2, 1)),)


def test_what_was_collected_comes_off_at_a_reload():
    problem = on_a_line([0, 1, 2], [truck(max_trips=2)], demand=[0, 5, 5], pickup=[0, 8, 8])
    assert solved(problem)[1] == 6


@ANY
def test_deliveries_may_have_to_come_first(solver):
    """The collection closes after 1 h, so it can only be first."""
    fields = {"demand": [0, 0, 1], "pickup": [0, 1, 0], "window_end_s": [NEVER, HOUR, NEVER]}
    problem = on_a_line([0, 1, 2], [truck(count=2)], **fields)
    assert solved(problem, solver)[1] == 4
    assert solved(replace(problem, deliveries_first=True), solver)[1] == 6


@ANY
def test_a_pair_rides_one_way_and_fills_the_truck_meanwhile(solver):
    """Two loads of 6 go inward, from 3 to 1 and from 4 to 2, and cannot ride together."""
    amounts = {"demand": [0, 6, 6, 0, 0], "pickup": [0, 0, 0, 6, 6]}
    problem = on_a_line([0, 1, 2, 3, 4], pairs=((3, 1), (4, 2)), **amounts)
    assert broken(problem, Route(0, (1, 3))) == [("pair", 1, 0), ("pair", 3, 0)]
    assert solved(problem, solver)[1] == 4 + 2 + 1 + 2 + 1


@OURS
def test_three_orders_of_two_thirds_fill_two_trucks(solver):
    fields = {"demand": [0, 6, 6, 6], "units": [1, 6, 6, 6]}
    problem = on_a_line([0, 5, 5, 5], [truck(count=3, capacity=(9,))], **fields)
    verdict = judge(problem, solve(problem, solver, Budget(iterations=30_000)).solution)
    assert (verdict.violations, verdict.cost) == ((), 20 * HOUR)


def test_an_order_larger_than_a_truck_goes_in_parts_no_smaller_than_the_least():
    fields = {"demand": [0, 21], "units": [1, 21], "least_units": [1, 4]}
    problem = on_a_line([0, 1], [truck(max_trips=3)], **fields)
    (route,) = solved(problem)[0].routes
    assert (len(route.units), sum(route.units)) == (3, 21)
    assert broken(problem, Route(0, (1, 1, 1), (1, 2), (10, 10, 1))) == [("least_part", 1, 3)]
    assert broken(problem, Route(0, (1,), (), (10,))) == [("split", 1, -11)]


def test_a_split_order_is_served_whole_or_not_at_all():
    problem = on_a_line([0, 1, 2], [truck(count=2)], demand=[0, 15, 15], units=[1, 15, 15])
    assert len(solved(problem)[0].unserved) == 1


@pytest.mark.parametrize("seed", range(25))
def test_split_orders_mix_with_every_other_rule(seed):
    problem = random_problem(seed, clients=8, new_rules=True)
    fixed = [client for vehicle in problem.vehicles for client in vehicle.fixed_start]
    whole = [0, *problem.partner, *fixed, *(c for group in problem.together for c in group)]
    units = np.where(np.isin(range(problem.size), whole), 1, 7)
    demand = problem.demand * np.where(units > 1, 3, 1)[:, None]
    solved(replace(problem, demand=demand, units=units, least_units=units // 4 + 1))


@OURS
def test_a_carrier_takes_those_who_are_not_worth_the_drive(solver):
    """Two at 4 h share a drive of 8 for their 10; the one at 9 would add 10 for its 5."""
    problem = on_a_line([0, 4, 4, 9, -1], carrier_price=[-1, *[5 * HOUR] * 3, -1])
    solution, hours = solved(problem, solver)
    assert hours == 2 + 8 + 5
    assert solution.unserved == (3,)


@ANY
def test_a_truck_may_start_and_end_elsewhere(solver):
    """From home at 6 to the depot at 0, or on to another at 9."""
    fleet = [truck(start_depot=1), truck(start_depot=1, end_depot=2)]
    solution, hours = solved(on_a_line([0, 6, 9, 7, 8], fleet, depots=3), solver)
    assert (solution.routes, hours) == ((Route(1, (3, 4)),), 3)


@OURS
@pytest.mark.parametrize(
    ("vehicle", "rule", "hours"),
    [
        ({}, {"first": frozenset({2}), "last": frozenset({3})}, 2 + 1 + 2 + 3),
        ({"count": 2, "max_stops": 2}, {}, 2 + 6),
        ({"count": 2}, {"apart": ((frozenset({2}), frozenset({3})),)}, 4 + 6),
        ({"count": 2, "capacity": (2,)}, {"together": (frozenset({1, 3}),)}, 4 + 6),
        ({"fixed_start": (2, 1)}, {}, 2 + 1 + 2 + 3),
    ],
    ids=["first and last", "stops", "apart", "together", "fixed start"],
)
def test_a_dispatchers_rule_costs_its_detour(solver, vehicle, rule, hours):
    """With no rule, one truck goes out and back in 6 h."""
    problem = on_a_line([0, 1, 2, 3], [truck(**vehicle)], **rule)
    solution, found = solved(problem, solver)
    assert (solution.unserved, found) == ((), hours)


def test_uncertain_clients_with_pairs_are_refused_by_name():
    problem = on_a_line([0, 1, 2], demand=[0, 0, 1], pickup=[0, 1, 0], pairs=((1, 2),))
    with pytest.raises(ValueError, match="pairs"):
        Chances(problem, np.array([1, 0.5, 0.5]))
