"""Standing routes by any solver."""

import time
from collections.abc import Mapping
from functools import cache

import numpy as np

from solvers.budget import Budget
from solvers.exact import solver as exact
from solvers.exact.deadline import Deadline
from solvers.exact.model import rules_left_out
from solvers.methods import solve
from solvers.options import ExactOptions, resolve
from solvers.problem import Problem, VehicleType
from solvers.referee.reach import is_impossible
from solvers.referee.rules import judge
from solvers.solution import Note, Result, Solution, mark
from solvers.uncertain.chances import Chances
from solvers.uncertain.l_shaped import TwoStageIncumbent
from solvers.uncertain.recourse import MOST_UNCERTAIN, Recourse
from solvers.uncertain.sampled import plan_standing

MOST_CERTAIN = 120

_TOO_MANY = mark("No bound on the expected cost: exact takes up to {most} certain clients.")
_TOO_UNCERTAIN = mark("No bound on the expected cost: exact takes up to {most} uncertain clients.")
_LEFT_OUT = mark("No bound on the expected cost: the exact model leaves out {rules}.")
_NO_FIT = mark("No bound on the expected cost: some certain clients did not fit.")
_NOBODY = mark("No bound on the expected cost: no client is certain.")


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
    budget = budget.fitted(chances.problem.size)
    if solver != "exact":
        return _sampled(chances, solver, budget, start, options)
    if obstacle := why_not_exact(chances):
        result = _sampled(chances, "ga", budget, start)
        return result.noting(obstacle)
    resolved = resolve(solver, options or {})
    assert isinstance(resolved, ExactOptions)
    compile_kernels()
    return _prove(chances, budget, start, resolved.insertion)


def why_not_exact(chances: Chances) -> Note | None:
    if len(chances.uncertain) > MOST_UNCERTAIN or len(chances.certain) > MOST_CERTAIN:
        is_too_uncertain = len(chances.uncertain) > MOST_UNCERTAIN
        most = MOST_UNCERTAIN if is_too_uncertain else MOST_CERTAIN
        return Note(_TOO_UNCERTAIN if is_too_uncertain else _TOO_MANY, most=most)
    rules = rules_left_out(chances.problem)
    return Note(_LEFT_OUT, tuple(rules)) if rules else None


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
    if not served or not all(is_impossible(problem, client) for client in left_out):
        return first.noting(Note(_NO_FIT if served else _NOBODY))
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
