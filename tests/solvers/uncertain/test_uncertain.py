"""Standing routes against the enumeration of every plan, morning and way of inserting."""

from functools import cache
from itertools import permutations, product

import numpy as np
import pytest

from solvers import Budget, Route, Solution, judge
from solvers.exact.deadline import Deadline
from solvers.uncertain.chances import Chances
from solvers.uncertain.expectation import Forecaster
from solvers.uncertain.l_shaped import TwoStageIncumbent
from solvers.uncertain.recourse import Recourse
from solvers.uncertain.standing import solve_standing
from tests.solvers.lines import HOUR, on_a_line, truck
from tests.solvers.mixes import cost_floor, plain_problem


def expected_costs(chances):
    """Of every set of standing routes that keeps the rules."""
    problem, trucks = chances.problem, chances.problem.vehicles[0].count
    uncertain, floor = chances.uncertain.tolist(), cost_floor(problem, 0)

    @cache
    def cost(order):
        """With only loads and windows to keep, the floor is the cost itself."""
        return floor(Route(0, order)) if order else 0

    @cache
    def with_added(order, added):
        if not added:
            return cost(order)
        ways = ((*order[:at], added[0], *order[at:]) for at in range(len(order) + 1))
        return min(with_added(way, added[1:]) for way in ways)

    def shares(clients, among):
        for choice in product(range(among), repeat=len(clients)):
            yield [
                tuple(c for c, t in zip(clients, choice, strict=True) if t == n)
                for n in range(among)
            ]

    def morning(orders):
        """Its chance, and each way to share its orders, with the price of those that it misses."""
        chance = chances.probability[uncertain]
        ordered = [c for c, o in zip(uncertain, orders, strict=True) if o]
        return float(np.where(orders, chance, 1 - chance).prod()), [
            (added, float(chances.miss_cost[list(missed)].sum()))
            for *added, missed in shares(ordered, trucks + 1)
        ]

    plans = {
        tuple(sorted(routes))
        for groups in shares(chances.certain, trucks)
        for routes in product(*map(permutations, groups))
        if sum(map(cost, routes)) < np.inf
    }
    mornings = list(map(morning, product((0, 1), repeat=len(uncertain))))
    return {
        routes: sum(
            chance * min(sum(map(with_added, routes, added)) + price for added, price in ways)
            for chance, ways in mornings
        )
        for routes in plans
    }


@pytest.mark.parametrize("seed", range(30))
def test_each_way_of_adding_cuts_gets_from_the_worst_routes_to_the_best(seed):
    random, probability = np.random.default_rng(seed), np.ones(8)
    probability[-2 - seed % 2 :] = random.uniform(0.2, 0.9, 2 + seed % 2)
    chances = Chances(plain_problem(seed, 7), probability, (None, 40)[seed % 4 // 2])
    costs = expected_costs(chances)
    if not costs:
        assert "did not fit" in solve_standing(chances, "exact", Budget(iterations=2000)).note
        return
    for routes in (min(costs, key=costs.get), max(costs, key=costs.get)):
        standing = tuple(Route(0, route) for route in routes if route)
        verdict = judge(chances.problem, Solution(standing, tuple(chances.uncertain.tolist())))
        floors = map(cost_floor(chances.problem, 0), standing)
        assert (verdict.violations, verdict.cost) == ((), sum(floors))
    for insertion in (1, 2, 3):
        worst = [route for route in max(costs, key=costs.get) if route]
        incumbent = TwoStageIncumbent(Recourse(chances, chances.certain), worst)
        assert incumbent.value * incumbent.model.unit == pytest.approx(max(costs.values()))
        incumbent.run(Deadline(np.inf, 100_000), insertion)
        assert incumbent.is_over
        assert incumbent.value * incumbent.model.unit == pytest.approx(min(costs.values()))


def test_a_client_on_the_way_adds_nothing_to_the_bound():
    chances = Chances(on_a_line([0, 2, 1]), np.array([1, 1, 0.9]))
    result = solve_standing(chances, "exact", Budget(iterations=500))
    assert (result.bound, result.optimal) == (pytest.approx(4 * HOUR), True)


@pytest.mark.parametrize("solver", ["exact", "ga"])
def test_room_is_left_where_an_order_would_overload_a_truck(solver):
    """The two farthest certain clients fill one truck. Then the one who may order fits only the
    other, which drives 5 h more for it.

    Handing that truck the client at 10 h costs 2 h, and the order then adds only 1 h.
    """
    problem = on_a_line([0, 11, 10, 9, 11.5], [truck(count=2)], demand=[0, 5, 5, 4, 5])
    chances = Chances(problem, np.array([1, 1, 1, 1, 0.9]))
    solution = solve_standing(chances, solver, Budget(iterations=5000)).solution
    assert sorted(sorted(route.clients) for route in solution.routes) == [[1], [2, 3]]


def test_the_interval_of_a_sample_covers_the_true_mean(monkeypatch):
    """Twelve clients at 1 to 12 hours: the truck drives to the farthest who orders, and back."""
    monkeypatch.setattr("solvers.uncertain.expectation._ROUNDS", 3)  # on a line, none improves
    problem = on_a_line([0, 0, *range(1, 13)], [truck(capacity=(99,))])
    chances = Chances(problem, np.array([1, 1, *[0.3] * 12]))
    true = sum(2 * HOUR * far * 0.3 * 0.7 ** (12 - far) for far in range(1, 13))
    standing = Solution((Route(0, (1,)),), tuple(range(2, 14)))
    forecasts = [Forecaster(chances, seed, 30).inserting(standing) for seed in range(20)]
    assert sum(abs(f.mean(f.costs) - true) <= f.margin(f.costs) for f in forecasts) >= 16
    assert max(f.margin(f.costs) for f in forecasts) < true / 5
