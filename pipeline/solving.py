"""Running the solvers, and scoring what they return."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from geodata.errors import some_of
from geodata.plan import Attempt, Baseline
from pipeline.case import Case
from pipeline.failures import RunError
from pipeline.settings import SolveSettings
from solvers import Problem, Result, Solution, judge, solve
from solvers.referee import shortfall


@dataclass(frozen=True)
class Outcome:
    """What a solver returned, or how it failed."""

    solver: str
    result: Result | None = None
    error: str | None = None


def run_solver(
    problem: Problem, solver: str, settings: SolveSettings, start: Solution | None = None
) -> Outcome:
    """A solver that fails must not cost the planner the others' plans."""
    try:
        options = settings.options_of(solver)
        return Outcome(
            solver, solve(problem, solver, settings.budget, start=start, options=options)
        )
    except Exception as error:
        return Outcome(solver, error=f"failed: {str(error) or type(error).__name__}")


def referee(problem: Problem, outcome: Outcome) -> Outcome:
    """The outcome with its true cost, or with no result if it breaks a rule."""
    if outcome.result is None:
        return outcome
    verdict = judge(problem, outcome.result.solution)
    if verdict.accepted:
        return replace(outcome, result=replace(outcome.result, cost=verdict.cost))
    broken = some_of(map(str, verdict.violations), 3)
    return Outcome(outcome.solver, error=f"rejected by the referee: {broken}")


def choose(problem: Problem, refereed: Sequence[Outcome]) -> tuple[str, Result]:
    """The solver that serves most at least cost, the earlier among equals, and its result."""
    accepted = [(outcome.solver, outcome.result) for outcome in refereed if outcome.result]
    if not accepted:
        failures = "; ".join(f"{outcome.solver} {outcome.error}" for outcome in refereed)
        raise RunError(f"No solver gave a plan that can be published: {failures}.")
    return min(accepted, key=lambda entry: (shortfall(problem, entry[1].solution), entry[1].cost))


def summarise(case: Case, outcome: Outcome) -> Attempt:
    if outcome.result is None:
        return Attempt(solver=outcome.solver, error=outcome.error)
    solution = outcome.result.solution
    return Attempt(
        solver=outcome.solver,
        seconds=round(outcome.result.seconds, 2),
        iterations=outcome.result.iterations,
        trucks=len(solution.routes),
        unserved=len(solution.unserved),
        totals=case.totals(solution),
        note=outcome.result.note,
    )


def plan_blind(fastest: Case) -> Baseline:
    """Solve as if there were no audits, then score with them, on the fastest roads."""
    problem, settings = fastest.problem, fastest.settings.solve
    blind = replace(problem, audit_s=np.zeros_like(problem.audit_s), audit_fee=0)
    outcome = referee(blind, run_solver(blind, settings.solvers[0], settings))
    late = len(judge(problem, outcome.result.solution).violations) if outcome.result else 0
    return Baseline(**dict(summarise(fastest, outcome)), violations=late)
