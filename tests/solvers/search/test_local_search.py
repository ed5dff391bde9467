"""The small moves alone, with no ruin and recreate between them."""

from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest

from solvers import DriverRules, Route, Solution, judge
from solvers.problem import NEVER
from solvers.search.candidate import Draft
from solvers.search.rulebook import needs_rules
from tests.solvers.lines import on_a_line, truck
from tests.solvers.mixes import random_problem, search_of


def without_rules(seed):
    """One-way costs, two measures, depots, barred clients and windows, with trucks to spare."""
    problem = random_problem(seed, clients=25)
    simple = {"max_duration_s": NEVER, "max_distance_m": NEVER, "driver": DriverRules()}
    simple |= {"max_trips": 1, "count": 25, "shift_end_s": NEVER}
    vehicles = [replace(each, **simple) for each in problem.vehicles]
    return replace(problem, vehicles=vehicles, release_s=(), daily=())


def swept(problem, routes, temperature=0.0):
    search = search_of(problem)
    search.load(Draft.from_lists(routes, [0] * len(routes)))
    search.try_moves(search.instance.clients, 20_000, temperature)
    return search.current


def test_moves_keep_the_rules_and_the_referees_cost_at_any_temperature():
    changed = 0
    for problem in map(without_rules, range(60)):
        assert not needs_rules(problem)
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
            changed += state.cost != before.cost
    assert changed > 90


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
