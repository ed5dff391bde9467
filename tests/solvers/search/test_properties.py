"""The solvers against the referee and against brute force, over random mixes of all the rules."""

from dataclasses import replace

import numpy as np
import pytest

from solvers import Budget, Route, Solution, judge, solve
from solvers.problem import NEVER
from solvers.search.candidate import Draft
from solvers.search.instance import lay_out
from tests.solvers.mixes import brute_force, random_problem, rank, search_of


def random_route(problem, random, vehicle_type):
    clients = random.permutation(problem.clients)[: random.integers(1, 7)]
    cuts = np.sort(random.integers(0, 7, random.integers(problem.vehicles[vehicle_type].max_trips)))
    return Route.of_trips(vehicle_type, np.split(clients, cuts))


def assert_costs_agree(problem, kernels, verdict):
    """The kernel's clock may miss a shorter schedule, so time off the wheel may cost it more."""
    rules = lay_out(problem).rules
    if not (rules and rules.uses["prices"] and rules.terms["needs_clock"].any()):
        assert kernels == verdict.cost
    elif problem.objective == "duration" and not is_weighed(problem):
        assert kernels >= verdict.cost


def is_weighed(problem):
    """Whether the best schedule is not simply the shortest, or costs more than its length."""
    return problem.most_late_s.any() or any(
        truck.avoids_nights or truck.price_per_rest_s for truck in problem.vehicles
    )


def alone(problem, route):
    return Solution((route,), tuple(set(problem.clients) - set(route.clients)))


@pytest.mark.parametrize("seed", range(100))
def test_the_kernels_cost_and_feasibility_are_the_referees_as_it_searches(seed):
    problem = random_problem(seed, clients=25, new_rules=seed >= 40)
    search = search_of(problem)
    search.load(Draft.empty())
    for _ in range(5):
        search.polish(search.instance.clients, steps=120, hot=3, cold=3)
        state = search.current
        verdict = judge(problem, state.to_solution(problem))
        overloads = {"capacity"} if state.overloaded else set()
        assert {broken.rule for broken in verdict.violations} == overloads
        assert_costs_agree(problem, state.cost, verdict)
    assert not search.best.overloaded


@pytest.mark.parametrize("seed", range(100))
def test_the_kernel_keeps_a_route_exactly_when_the_referee_accepts_it(seed):
    """Also with the longest duration set to the referee's figure, and to one second less."""
    problem, random = random_problem(seed, 10, seed >= 40), np.random.default_rng(seed)
    for _ in range(8):
        route = random_route(problem, random, vehicle_type=0)
        (visits,) = judge(problem, alone(problem, route)).schedules
        duration = visits[-1].departure_s - visits[0].departure_s
        for limit in (NEVER, duration, max(0, duration - 1)):
            limited = replace(
                problem, vehicles=[replace(problem.vehicles[0], max_duration_s=limit)]
            )
            if not lay_out(limited).instance.allowed[list(route.clients), 0].all():
                assert not judge(limited, alone(limited, route)).accepted
                continue
            search = search_of(limited)
            search.load(Draft.of(limited, Solution((route,))), order=np.empty(0, np.uint32))
            kept = search.best.to_solution(limited)
            is_accepted, rules = (
                judge(limited, alone(limited, route)).accepted,
                lay_out(limited).rules,
            )
            if limit == NEVER or not rules.terms["needs_clock"].any():
                assert (kept.routes == (route,)) == is_accepted
            assert judge(limited, kept).accepted


@pytest.mark.parametrize("seed", range(70))
def test_tiny_cases_reach_the_brute_force_optimum(seed):
    problem = random_problem(seed, clients=5 if seed < 30 else 4, new_rules=seed >= 30)
    optimum = brute_force(problem)
    for solver in ("ga", "aco", "sisr"):
        solution = solve(problem, solver, Budget(iterations=10_000)).solution
        assert judge(problem, solution).accepted
        assert rank(problem, solution) <= optimum, solver


@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize(
    ("solver", "options"),
    [
        ("ga", {"founder_steps": 10}),
        ("aco", {}),
        ("ortools", {}),
        ("ga", {"preset": "pires", "generations": 5}),
        ("ga", {"preset": "medina", "population": 20, "generations": 5}),
        ("aco", {"preset": "pires-b", "rounds": 5}),
    ],
    ids=["ga", "aco", "ortools", "pires-ga", "medina", "pires-aco"],
)
def test_no_solver_drops_a_rule_or_misstates_its_cost(seed, solver, options):
    problem = random_problem(seed, clients=16, new_rules=seed >= 15)
    budget = (
        Budget(iterations=15, time_limit_s=1) if solver == "ortools" else Budget(iterations=3000)
    )
    result = solve(problem, solver, budget, options=options)
    verdict = judge(problem, result.solution)
    assert verdict.violations == ()
    assert verdict.cost == result.cost


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("solver", ["ga", "aco", "sisr", "ortools"])
def test_a_sound_start_is_never_made_worse_and_a_broken_one_is_mended(seed, solver):
    problem, random = random_problem(seed, 16, seed >= 8), np.random.default_rng(seed)
    good = solve(problem, "sisr", Budget(iterations=5000)).solution
    brief = Budget(iterations=2, time_limit_s=1)
    assert rank(problem, solve(problem, solver, brief, start=good).solution) <= rank(problem, good)
    broken = Solution(tuple(random_route(problem, random, 0) for _ in range(9)))
    assert judge(problem, solve(problem, solver, brief, start=broken).solution).accepted
