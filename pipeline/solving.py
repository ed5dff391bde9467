"""Running the solvers, and scoring what they return."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from geodata.errors import some_of
from geodata.plan import Attempt, Baseline, Totals
from geodata.travel import TravelMatrix
from pipeline.failures import RunError
from solvers import Budget, Problem, Result, Verdict, judge, solve
from solvers.referee import Visit


@dataclass(frozen=True)
class Outcome:
    """What a solver returned, or how it failed."""

    solver: str
    result: Result | None = None
    error: str | None = None


def run_solver(problem: Problem, solver: str, budget: Budget) -> Outcome:
    """A solver that fails must not cost the planner the others' plans."""
    try:
        return Outcome(solver, solve(problem, solver, budget))
    except Exception as error:
        return Outcome(solver, error=f"failed: {error or type(error).__name__}")


def referee(problem: Problem, outcome: Outcome) -> Outcome:
    """The outcome with its true cost, or with no result if it breaks a rule."""
    if outcome.result is None:
        return outcome
    verdict = judge(problem, outcome.result.solution)
    if verdict.accepted:
        return replace(outcome, result=replace(outcome.result, cost=verdict.cost))
    broken = some_of(map(str, verdict.violations), 3)
    return Outcome(outcome.solver, error=f"rejected by the referee: {broken}")


def choose(refereed: Sequence[Outcome]) -> tuple[str, Result]:
    """The solver that serves most at least cost, the earlier among equals, and its result."""
    accepted = [(outcome.solver, outcome.result) for outcome in refereed if outcome.result]
    if not accepted:
        failures = "; ".join(f"{outcome.solver} {outcome.error}" for outcome in refereed)
        raise RunError(f"No solver gave a plan that can be published: {failures}.")
    return min(accepted, key=lambda entry: (len(entry[1].solution.unserved), entry[1].cost))


def summarise(problem: Problem, matrix: TravelMatrix, outcome: Outcome) -> Attempt:
    if outcome.result is None:
        return Attempt(solver=outcome.solver, error=outcome.error)
    solution = outcome.result.solution
    return Attempt(
        solver=outcome.solver,
        seconds=round(outcome.result.seconds, 2),
        iterations=outcome.result.iterations,
        trucks=len(solution.routes),
        unserved=len(solution.unserved),
        totals=_plan_totals(problem, matrix, judge(problem, solution)),
    )


def plan_blind(problem: Problem, matrix: TravelMatrix, solver: str, budget: Budget) -> Baseline:
    """Solve as if audits took no time, then score with them. The matrix is of the fastest roads."""
    blind = replace(problem, audit_s=np.zeros_like(problem.audit_s))
    outcome = referee(blind, run_solver(blind, solver, budget))
    late = len(judge(problem, outcome.result.solution).violations) if outcome.result else 0
    return Baseline(**dict(summarise(problem, matrix, outcome)), late=late)


def route_totals(problem: Problem, matrix: TravelMatrix, visits: Sequence[Visit]) -> Totals:
    legs = [(here.place, there.place) for here, there in pairwise(visits)]

    def total(values: np.ndarray) -> int:
        return sum(int(values[leg]) for leg in legs)

    return Totals(
        drive_s=total(matrix.drive_s),
        audit_s=total(matrix.audit_s),
        service_s=sum(visit.departure_s - visit.start_s for visit in visits),
        wait_s=sum(visit.start_s - visit.arrival_s for visit in visits),
        distance_m=total(matrix.distance_m),
        crossings=total(matrix.crossings),
        cost=total(problem.cost),
    )


def _plan_totals(problem: Problem, matrix: TravelMatrix, verdict: Verdict) -> Totals:
    return Totals.of(route_totals(problem, matrix, visits) for visits in verdict.schedules)
