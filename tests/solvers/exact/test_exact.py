from dataclasses import replace

import numpy as np
import pytest

from benchmarks import solomon
from solvers import Budget, Problem, VehicleType, judge, solve
from solvers.exact.branch_and_cut import branch_and_cut
from solvers.exact.deadline import Deadline
from solvers.exact.formulations import prove_compact
from solvers.exact.incumbent import Incumbent
from solvers.exact.model import relax
from solvers.exact.set_partitioning import partition_routes
from solvers.formats.vrplib_files import read_benchmark
from solvers.options import ExactOptions
from tests.solvers.mixes import brute_force, plain_problem, random_problem, rank

BUDGET = Budget(iterations=200_000)


def compact(**options):
    return lambda incumbent, deadline: prove_compact(
        incumbent, deadline, ExactOptions(**options), 1
    )


PROOFS = {
    "arcs": branch_and_cut,
    "routes": partition_routes,
    "two-index": compact(formulation="two-index"),
    **{
        f"three-index-{mtz}-{visits}": compact(formulation="three-index", mtz=mtz, visits=visits)
        for mtz in ("plain", "load")
        for visits in (False, True)
    },
}


@pytest.mark.parametrize("seed", range(25))
def test_each_proof_reaches_the_optimum_with_no_start_or_shows_there_is_none(seed):
    problem = plain_problem(seed, clients=6)
    (left_out,), optimum = brute_force(problem)
    for name, prove in PROOFS.items():
        incumbent = Incumbent(relax(problem, problem.clients))
        prove(incumbent, Deadline(np.inf, 100_000))
        if left_out:
            assert incumbent.paths is None, name
        else:
            verdict = judge(problem, incumbent.model.solution_of(problem, incumbent.paths))
            assert (verdict.violations, verdict.cost, incumbent.is_over) == ((), optimum, True), (
                name
            )


@pytest.mark.parametrize("seed", range(60))
def test_the_bound_holds_under_rules_that_the_model_leaves_out(seed):
    problem = random_problem(seed, clients=5)
    result, (shortfall, optimum) = (
        solve(problem, "exact", Budget(iterations=3000)),
        brute_force(problem),
    )
    found = rank(problem, result.solution)
    assert judge(problem, result.solution).accepted
    assert result.bound <= found[1]
    if not result.solution.unserved and not any(shortfall):
        assert result.bound <= optimum
    assert found <= (shortfall, optimum) or not result.optimal
    assert result.optimal or result.note


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_is_on_the_stated_cost_under_the_rules_of_time_and_goods(seed):
    problem = random_problem(seed, clients=4, new_rules=True)
    fleet = [replace(truck, price_per_truck=0, price_per_rest_s=0) for truck in problem.vehicles]
    problem = replace(problem, vehicles=fleet, visit_price=0, late_price=[], carrier_price=[])
    result, (shortfall, optimum) = (
        solve(problem, "exact", Budget(iterations=3000)),
        brute_force(problem),
    )
    verdict = judge(problem, result.solution)
    assert verdict.accepted
    assert result.bound <= verdict.stated_cost
    assert result.optimal == (result.bound == verdict.stated_cost) or result.solution.unserved
    if not result.solution.unserved and not any(shortfall):
        assert result.bound <= optimum


@pytest.mark.parametrize(
    ("name", "optimum"), [("E-n22-k4", 375), ("E-n23-k3", 569), ("E-n51-k5", 521)]
)
def test_published_optima_are_proven(data, name, optimum):
    result = solve(read_benchmark(data / f"benchmarks/E/{name}.vrp").problem, "exact", BUDGET)
    assert (result.cost, result.bound, result.optimal) == (optimum, optimum, True)


@pytest.mark.usefixtures("data")
@pytest.mark.parametrize(("name", "clients", "optimum"), [("R101", 25, 6171), ("RC101", 50, 9440)])
def test_published_optima_with_windows_are_proven(name, clients, optimum):
    result = solve(solomon.first_clients(name, clients), "exact", BUDGET)
    assert (result.cost, result.optimal) == (optimum, True)


def test_a_proof_that_is_cut_short_claims_only_its_bound(data):
    problem = read_benchmark(data / "benchmarks/E/E-n101-k14.vrp").problem
    result = solve(problem, "exact", Budget(time_limit_s=2))
    assert (result.optimal, result.bound <= 1067 <= result.cost) == (False, True)


def test_a_large_problem_gets_the_assignment_bound():
    """With every leg of 7 and trucks of 10, 400 clients take 400 legs out and 40 home."""
    legs, truck = np.full((401, 401), 7), VehicleType(count=99, capacity=(10,))
    problem = Problem(drive_s=legs, distance_m=legs, demand=np.arange(401) > 0, vehicles=[truck])
    assert solve(problem, "exact", Budget(iterations=500)).bound == 7 * 440


@pytest.mark.parametrize("seed", range(20))
def test_the_price_of_moving_a_client_is_minimised_like_any_cost(seed):
    problem = random_problem(seed, clients=5)
    usual = np.random.default_rng(seed).integers(-1, len(problem.vehicles), problem.size)
    price = {"time": 9000, "distance": 150_000, "cost": 300_000}[problem.objective]
    problem = replace(problem, usual_vehicle=usual, move_price=price)
    result = solve(problem, "sisr", Budget(iterations=5000))
    assert rank(problem, result.solution) <= brute_force(problem)
    assert result.cost == judge(problem, result.solution).cost
