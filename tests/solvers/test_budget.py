from itertools import count, permutations

import numpy as np
import pytest

from solvers import SOLVERS, Budget, Result, Route, Solution, judge, solve
from solvers.wrappers.settling import settling
from tests.solvers.lines import on_a_line, truck


def scattered(places, trucks):
    points = np.random.default_rng(0).uniform(0, 9000, (places, 2))
    legs = np.rint(np.linalg.norm(points[:, None] - points, axis=2))
    return on_a_line(np.zeros(places), [truck(count=trucks)], drive_s=legs, distance_m=legs)


@pytest.mark.parametrize(("places", "seconds"), [(6, 10), (400, 20), (10_000, 45)])
def test_an_open_budget_gets_its_time_from_the_size(places, seconds):
    assert Budget().fitted(places) == Budget(time_limit_s=seconds)


@pytest.mark.parametrize("stated", [Budget(time_limit_s=3), Budget(iterations=7)])
def test_a_stated_budget_is_kept(stated):
    assert stated.fitted(10_000) == stated


@pytest.mark.parametrize("solver", SOLVERS)
def test_five_clients_settle_at_the_optimum_with_little_work(solver):
    problem = scattered(6, trucks=1)
    tours = (Solution((Route(0, order),)) for order in permutations(range(1, 6)))
    result = solve(problem, solver)
    assert result.cost == min(judge(problem, tour).cost for tour in tours)
    assert result.iterations <= (200 if solver == "ortools" else 6000)


def test_runs_that_disagree_are_followed_by_one_with_the_rest_of_the_time():
    problem, budgets = on_a_line([0, 1, 2, 3]), []

    def wavering(problem, budget, start):
        budgets.append(budget)
        order = (1, 2, 3) if len(budgets) == 1 else (2, 1, 3)
        return Result(solution=Solution((Route(0, order),)), cost=0, seconds=1, iterations=1)

    result = settling(wavering)(problem, Budget(), None)
    assert [budget.iterations for budget in budgets] == [2000, 2000, None]
    assert result.solution.routes[0].clients == (1, 2, 3)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_search_that_is_asked_to_stop_keeps_its_best(solver):
    problem, asked = scattered(120, trucks=20), count()
    budget = Budget(time_limit_s=100_000, stop=lambda: next(asked) > 20)
    solution = solve(problem, solver, budget).solution
    assert judge(problem, solution).accepted
    assert not solution.unserved
