"""Standing routes by any solver."""

import time
from collections.abc import Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from solvers.budget import Budget
from solvers.exact import solver as exact
from solvers.exact.deadline import Deadline
from solvers.exact.model import rules_left_out
from solvers.methods import solve
from solvers.options import ExactOptions, resolve
from solvers.problem import Problem, VehicleType
from solvers.referee.rules import judge, obstacles
from solvers.solution import Result, Solution
from solvers.uncertain.chances import Chances
from solvers.uncertain.l_shaped import TwoStageIncumbent
from solvers.uncertain.recourse import MOST_UNCERTAIN, Recourse
from solvers.uncertain.sampled import plan_standing

MOST_CERTAIN = 120


def solve_standing(
    chances: Chances,
    solver: str,
    budget: Budget,
    start: Solution | None = None,
    options: Mapping[str, object] | None = None,
) -> Result:
    """Routes for the certain clients alone. A `bound` is on the expected cost."""
    if not len(chances.uncertain):
        return solve(chances.with_only(()), solver, budget, start=start, options=options)
    if solver != "exact":
        return _sampled(chances, solver, budget, start, options)
    if obstacle := why_not_exact(chances):
        result = _sampled(chances, "ga", budget, start)
        return replace(result, note=f"No bound on the expected cost: {obstacle}.")
    resolved = resolve(solver, options or {})
    assert isinstance(resolved, ExactOptions)
    compile_kernels()
    return _prove(chances, budget, start, resolved.insertion)


def why_not_exact(chances: Chances) -> str | None:
    if len(chances.uncertain) > MOST_UNCERTAIN or len(chances.certain) > MOST_CERTAIN:
        return f"exact takes up to {MOST_CERTAIN} certain and {MOST_UNCERTAIN} uncertain clients"
    rules = rules_left_out(chances.problem)
    return f"the exact model leaves out {', '.join(rules)}" if rules else None


@cache
def compile_kernels() -> None:
    exact.compile_kernels()
    legs, truck = np.ones((3, 3), np.int32), VehicleType(count=1, capacity=(2,))
    problem = Problem(drive_s=legs, distance_m=legs, demand=np.arange(3) > 0, vehicles=(truck,))
    Recourse(Chances(problem, np.array([1, 1, 0.5])), [1]).added_to([(1,)])


def _sampled(
    chances: Chances,
    solver: str,
    budget: Budget,
    start: Solution | None,
    options: Mapping[str, object] | None = None,
) -> Result:
    def opening(problem: Problem, share: Budget, earlier: Solution | None) -> Result:
        return solve(problem, solver, share, start=earlier, options=options)

    return plan_standing(chances, opening, budget, start)


def _prove(chances: Chances, budget: Budget, start: Solution | None, insertion: int) -> Result:
    problem, started, deadline = chances.problem, time.perf_counter(), Deadline.of(budget)
    first = _sampled(chances, "ga", exact.heuristic_budget(problem, budget), start)
    served = [client for client in chances.certain if client not in first.solution.unserved]
    left_out = set(chances.certain).difference(served)
    if not served or not all(all(obstacles(problem, client).values()) for client in left_out):
        why = "some certain clients did not fit" if served else "no client is certain"
        return replace(first, note=f"No bound on the expected cost: {why}.")
    recourse = Recourse(chances, served)
    incumbent = TwoStageIncumbent(recourse, recourse.model.paths_of(first.solution))
    incumbent.run(deadline, insertion)
    solution = incumbent.model.solution_of(problem, incumbent.paths or [])
    return Result(
        solution=solution,
        cost=judge(problem, solution).cost,
        seconds=time.perf_counter() - started,
        iterations=first.iterations,
        bound=(incumbent.value if incumbent.is_over else incumbent.bound) * incumbent.model.unit,
        optimal=incumbent.is_over,
    )
