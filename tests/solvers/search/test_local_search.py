"""The small moves alone, with no ruin and recreate between them."""

from collections import Counter
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest

from solvers import DriverRules, Route, Solution, judge
from solvers.search.candidate import Draft
from solvers.search.instance import has_moves
from solvers.search.rulebook import needs_rules
from tests.solvers.lines import on_a_line, truck
from tests.solvers.mixes import random_problem, search_of


def with_one_trip_and_no_clock(seed):
    """One-way costs, two measures, depots and windows; from seed 40, rules and paid waiting too."""
    problem = random_problem(seed, clients=25, new_rules=seed >= 40)
    simple = {"driver": DriverRules(), "max_trips": 1}
    vehicles = [replace(v, **simple, count=1 if v.fixed_start else 25) for v in problem.vehicles]
    return replace(problem, vehicles=vehicles, daily=())


def swept(problem, routes, temperature=0.0):
    search = search_of(problem)
    search.load(Draft.from_lists(routes, [0] * len(routes)))
    search.try_moves(search.instance.clients, 20_000, temperature)
    return search.current


def test_moves_keep_the_rules_and_the_referees_cost_at_any_temperature():
    changed = Counter()
    for problem in filter(has_moves, map(with_one_trip_and_no_clock, range(160))):
        search = search_of(problem)
        search.load(Draft.empty())
        for temperature in (3, 0.3, 0):
            before = search.current
            search.try_moves(search.instance.clients, 2000, temperature)
            state = search.current
            verdict = judge(problem, state.to_solution(problem))
            overloads = {"capacity"} if state.overloaded else set()
            assert {broken.rule for broken in verdict.violations} == overloads
            assert (state.cost, state.missing) == (verdict.cost, before.missing)
            changed[needs_rules(problem)] += state.cost != before.cost
    assert min(changed[False], changed[True]) > 10


def neighbours_of(routes):
    """Every way to move one client, or to turn a stretch round."""
    for a, b in product(range(len(routes)), repeat=2):
        for i, j in product(range(len(routes[a])), range(len(routes[b]) + 1)):
            moved = [list(route) for route in routes]
            moved[b].insert(j, moved[a].pop(i))
            yield moved
    for a, route in enumerate(routes):
        for i, j in permutations(range(len(route) + 1), 2):
            if i < j:
                yield [*routes[:a], route[:i] + route[i:j][::-1] + route[j:], *routes[a + 1 :]]


@pytest.mark.parametrize("seed", range(5))
def test_with_no_heat_they_end_where_no_such_move_helps(seed):
    random = np.random.default_rng(seed)
    points = random.uniform(0, 1000, (13, 2))
    legs = np.rint(np.hypot(*(points[:, None] - points).T))
    problem = on_a_line(range(13), [truck(count=3, capacity=(12,))], drive_s=legs)
    end = swept(problem, random.permutation(range(1, 13)).reshape(3, 4).tolist())
    routes = [list(route.clients) for route in end.to_solution(problem).routes]
    others = (
        Solution(tuple(Route(0, tuple(r)) for r in each if r)) for each in neighbours_of(routes)
    )
    assert min(judge(problem, other).cost for other in others) == end.cost


def test_two_full_trucks_trade_the_clients_that_lie_on_each_others_side():
    """Each goes 3 h one way and 1 h the other. Sorted by side, each drives 6 h in place of 8."""
    problem = on_a_line([0, 3, 2, -1, -3, -2, 1], [truck(count=2, capacity=(3,))])
    end = swept(problem, [[1, 2, 3], [4, 5, 6]])
    assert (end.cost, end.overloaded) == (12 * 3600, False)


def test_a_truck_is_given_up_when_another_has_room_for_its_clients():
    problem = on_a_line([0, 5, 5, 6, 6], [truck(count=2)])
    assert swept(problem, [[1, 2], [3, 4]]).sizes.tolist() == [4]
