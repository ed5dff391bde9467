import re

import numpy as np
import pytest

from solvers import SOLVERS, Budget, Route, Solution, judge, solve
from solvers.formats.vrplib_files import read_benchmark
from tests.solvers.lines import HOUR, on_a_line, truck
from tests.solvers.mixes import random_problem

OURS = ("ga", "aco", "sisr")

# Medina et al., table 3: the gallons that the sugar mill's 28 fields need.
GALLONS = [
    *(590, 1330, 1460, 300, 450, 980, 1010, 850, 750, 600, 240, 720, 300, 900),
    *(500, 300, 1010, 800, 300, 120, 400, 350, 280, 1000, 200, 650, 700, 900),
]


def solved(problem, solver, iterations=5000):
    budget = Budget(iterations=30 if solver == "ortools" else iterations, time_limit_s=60)
    solution = solve(problem, solver, budget).solution
    assert judge(problem, solution).accepted
    return solution


@pytest.mark.parametrize("solver", ["ga", "aco"])
@pytest.mark.parametrize(("name", "optimum"), [("E-n22-k4", 375), ("E-n51-k5", 521)])
def test_published_optima_are_reached(data, solver, name, optimum):
    problem = read_benchmark(data / f"benchmarks/E/{name}.vrp").problem
    assert judge(problem, solved(problem, solver, iterations=400_000)).cost == optimum


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(
    ("solver", "options"), [("ga", {"founder_steps": 10}), ("aco", {}), ("sisr", {})]
)
def test_a_seed_repeats_its_routes(solver, options, threads):
    points = np.random.default_rng(0).uniform(0, 9000, (120, 2))
    legs = np.rint(np.linalg.norm(points[:, None] - points, axis=2))
    problem = on_a_line(np.zeros(120), [truck(count=20)], drive_s=legs, distance_m=legs)

    def routes(seed):
        budget = Budget(iterations=8000, seed=seed, threads=threads)
        result = solve(problem, solver, budget, options=options)
        assert result.iterations == 8000
        return result.solution

    assert routes(1) == routes(1) != routes(2)


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("solver", OURS)
def test_threads_keep_every_rule(solver, seed):
    problem = random_problem(seed, clients=20)
    options = {"founder_steps": 10} if solver == "ga" else {}
    result = solve(problem, solver, Budget(iterations=3000, threads=2), options=options)
    verdict = judge(problem, result.solution)
    assert (verdict.violations, verdict.cost) == ((), result.cost)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_sugar_mills_two_trucks_deliver_everything_by_reloading(solver):
    """Every field is an hour out. The paper takes 14 trips, and 17,990 gallons need 12 or more."""
    fleet = [truck(count=2, capacity=(1500,), max_trips=7, reload_s=1800)]
    solution = solved(on_a_line([0] + [1] * 28, fleet, demand=[0, *GALLONS]), solver)
    assert (sum(GALLONS), len(solution.routes), solution.unserved) == (17_990, 2, ())
    assert 12 <= sum(len(route.trips) for route in solution.routes) <= 14


@pytest.mark.parametrize("solver", SOLVERS)
def test_one_urgent_client_outweighs_several_others(solver):
    problem = on_a_line([0, 9, 1, 1, 1], demand=[0, 10, 3, 3, 3], priority=[0, 1, 0, 0, 0])
    assert solved(problem, solver).unserved == (2, 3, 4)


@pytest.mark.parametrize("solver", SOLVERS)
def test_one_way_costs_decide_the_direction(solver):
    audit_s = np.zeros((3, 3))
    audit_s[0, 1] = HOUR
    assert solved(on_a_line([0, 1, 2], audit_s=audit_s), solver).routes == (Route(0, (2, 1)),)


def test_or_tools_says_which_rules_it_did_not_model():
    budget = Budget(iterations=5)
    assert solve(on_a_line([0, 1]), "ortools", budget).note is None
    assert "reloads" in solve(on_a_line([0, 1], [truck(max_trips=2)]), "ortools", budget).note


@pytest.mark.parametrize(
    ("solver", "arguments", "message"),
    [
        ("tabu", {}, "there is no solver 'tabu'"),
        ("ga", {"options": {"preset": "x"}}, "ga has no preset 'x'"),
        ("ga", {"options": {"alpha": 1}}, "ga has no 'alpha'"),
        ("aco", {"options": {"rho": 1.5}}, "aco cannot take rho = 1.5"),
        ("sisr", {"options": {"rho": 0.5}}, "sisr takes no options"),
        ("ga", {"start": Solution((Route(0, (7,)),))}, "that the problem lacks"),
    ],
)
def test_bad_arguments_are_named(solver, arguments, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        solve(on_a_line([0, 1]), solver, **arguments)
