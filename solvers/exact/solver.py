"""The solver `exact`: the heuristic's solution, then a proof or a bound."""

import time
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.optimize import linear_sum_assignment

from solvers.budget import Budget
from solvers.exact.branch_and_cut import branch_and_cut
from solvers.exact.deadline import Deadline
from solvers.exact.incumbent import Incumbent
from solvers.exact.model import cheapest_legs, from_depot, most_trips, relax, rules_left_out
from solvers.exact.set_partitioning import partition_routes
from solvers.ga import hybrid
from solvers.options import ExactOptions, HybridOptions
from solvers.problem import Problem, VehicleType
from solvers.referee.reach import is_impossible
from solvers.referee.rules import judge, shortfall
from solvers.search import compiling, parallel
from solvers.solution import BOUND_HOLDS, Note, Result, Solution, mark

MOST_CLIENTS = 300
"""Above this, the bound is that of an assignment problem."""

_LONGEST_LISTED = 16  # clients on a typical route, for a proof over routes
_STEPS_PER_PAIR, _STEPS_PER_SECOND = 60, 150_000


def solve(
    problem: Problem, budget: Budget, start: Solution | None, options: ExactOptions
) -> Result:
    compile_kernels()
    if (problem.carrier_price[problem.depots :] >= 0).any():
        no_bound = Note(mark("With carriers, exact gives the routes of ga, and no bound."))
        return hybrid.solve(problem, budget, start, HybridOptions()).noting(no_bound)
    compiling.compile_kernels(problem)
    started, deadline = time.perf_counter(), Deadline.of(budget)
    first = hybrid.solve(problem, heuristic_budget(problem, budget), start, HybridOptions())
    best, notes = first.solution, []
    wanted = [c for c in problem.clients if c not in best.unserved or not is_impossible(problem, c)]
    all_fit = len(wanted) == len(_served(best))
    if not all_fit and len(wanted) <= MOST_CLIENTS:  # the heuristic may have missed a way
        incumbent = Incumbent(relax(problem, wanted))
        _prove(incumbent, deadline.share(0.5), options, budget.threads)
        best = _better(problem, best, incumbent)
        all_fit = len(wanted) == len(_served(best))
    clients = _served(best)
    if len(clients) > MOST_CLIENTS:
        bound = _assignment_bound(problem, clients)
        weak = mark("With over {most} clients, exact gives only a weak bound.")
        notes.append(Note(weak, most=MOST_CLIENTS))
    elif clients:
        incumbent = Incumbent(relax(problem, clients))
        incumbent.offer(incumbent.model.paths_of(best))
        incumbent.prove(_assignment_bound(problem, clients) / incumbent.model.unit)
        _prove(incumbent, deadline, options, budget.threads)
        bound, best = incumbent.whole_bound, _better(problem, best, incumbent)
    else:
        bound = 0
    verdict = judge(problem, best)
    if len(_served(best)) != len(clients):  # mending found room for another
        all_fit, bound = False, 0
    if bound < verdict.stated_cost and (rules := rules_left_out(problem)):
        notes.append(Note(BOUND_HOLDS, tuple(rules)))
    if not all_fit:
        unproven = mark("The bound is for the clients served; that no more fit is not proven.")
        notes.append(Note(unproven))
    return Result(
        solution=best,
        cost=verdict.cost,
        seconds=time.perf_counter() - started,
        iterations=first.iterations,
        bound=bound,
        optimal=all_fit and bound >= verdict.stated_cost,
    ).noting(*notes)


def heuristic_budget(problem: Problem, budget: Budget) -> Budget:
    """Enough steps to find a small problem's optimum, but at most a share of the time."""
    steps = min(_STEPS_PER_PAIR * problem.size**2, budget.iterations or 10**15)
    seconds = budget.seconds and budget.seconds * (0.3 if problem.size <= MOST_CLIENTS else 0.9)
    if seconds and not budget.iterations and steps > seconds * _STEPS_PER_SECOND:
        return replace(budget, time_limit_s=seconds)
    return replace(budget, time_limit_s=seconds, iterations=steps)


@cache
def compile_kernels() -> None:
    legs, truck = np.ones((4, 4), np.int32), VehicleType(count=3, capacity=(2,), shift_end_s=9)
    problem = Problem(drive_s=legs, distance_m=legs, demand=np.arange(4) > 0, vehicles=(truck,))
    partition_routes(Incumbent(relax(problem, problem.clients)), Deadline(np.inf, np.inf))


def _prove(incumbent: Incumbent, deadline: Deadline, options: ExactOptions, threads: int) -> None:
    if options.formulation != "strongest":
        from solvers.exact.formulations import prove_compact  # OR-Tools is slow to load

        return prove_compact(incumbent, deadline, options, threads)
    model = incumbent.model
    is_short = model.size - 1 <= _LONGEST_LISTED * (len(incumbent.paths or ()) or model.trucks)
    stages = [(branch_and_cut, 1.0)]
    if is_short:
        stages = [(branch_and_cut, 0.15)] * (not model.timed) + [(partition_routes, 0.7), *stages]
    for method, share in stages:
        if not incumbent.is_over and not deadline.spent:
            method(incumbent, deadline.share(share))


def _better(problem: Problem, best: Solution, incumbent: Incumbent) -> Solution:
    """The model's routes may break a rule that it left out, so they are mended first."""
    if not incumbent.paths:
        return best
    mended, _ = parallel.repair(problem, [incumbent.model.solution_of(problem, incumbent.paths)])
    return min(best, mended, key=lambda s: (shortfall(problem, s), judge(problem, s).cost))


def _served(solution: Solution) -> list[int]:
    return sorted(client for route in solution.routes for client in route.clients)


def _assignment_bound(problem: Problem, clients: Sequence[int]) -> int:
    """Each place gets one successor. The depot has a copy for each trip; spare ones may idle."""
    trips = most_trips(problem, len(clients))
    capacity = np.max([v.capacity for v in problem.vehicles if v.count], axis=0).clip(1)
    needed = max(1, int((-(-from_depot(problem)[list(clients)].sum(axis=0) // capacity)).max()))
    at = np.append(np.zeros(trips, int), np.arange(1, len(clients) + 1))
    cost = cheapest_legs(problem, clients)[np.ix_(at, at)]
    cost[needed:trips, needed:trips] = 0
    return int(cost[linear_sum_assignment(cost)].sum())
