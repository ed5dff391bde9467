"""The solvers' results side by side, and the simpler plans that the best is measured against."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from geodata.results.plan import Attempt, Baseline, Estimate
from pipeline.planning.case import Case
from pipeline.planning.formulation import cost_scale
from pipeline.planning.routes.assignments import assignments_of, truck_of
from pipeline.planning.search.repair import repaired
from pipeline.planning.search.solving import (
    Outcome,
    Search,
    Task,
    choose,
    proof_of,
    referee,
    run_solvers,
)
from pipeline.planning.search.starting import Start
from solvers import Problem, Solution

if TYPE_CHECKING:
    from solvers.uncertain.expectation import Forecast, Forecaster


@dataclass(frozen=True)
class Alternatives:
    ignoring: Estimate | None
    skipping: Estimate | None


class Contest:
    """Raises RunError unless the referee accepts one of the outcomes."""

    def __init__(self, case: Case, outcomes: Sequence[Outcome], start: Start | None = None) -> None:
        self._case, self._start = case, start
        self._refereed = [on_the_true_roads(case, outcome) for outcome in outcomes]
        self._forecasts: dict[Solution, Forecast] = {}
        found = {o.solver: o.result for o in self._refereed if o.result}
        costs = {solver: self._mean_cost(r.solution, r.cost) for solver, r in found.items()}
        price = start.move_price if start else 0
        worth = {s: costs[s] + price * self.moved(r.solution) for s, r in found.items()}
        self.solver, self.result = choose(case.problem, self._refereed, worth)
        stated = case.judge(self.result.solution).stated_cost
        cost = self._mean_cost(self.result.solution, stated)
        bound, self.optimal = proof_of(self.result, self._refereed, cost)
        self.bound = bound and bound / cost_scale(case.settings)

    def attempts(self) -> tuple[Attempt, ...]:
        return tuple(
            summarise(self._case, outcome).model_copy(
                update={"expected": outcome.result and self.expected(outcome.result.solution)}
            )
            for outcome in self._refereed
        )

    def expected(self, solution: Solution) -> Estimate | None:
        forecast = self._forecasts.get(solution)
        return _estimate(self._case, forecast) if forecast else None

    def moved(self, solution: Solution) -> int:
        """The clients on another truck than in the start."""
        earlier = self._start.trucks if self._start else ()
        before, after = truck_of(earlier), truck_of(assignments_of(self._case, solution, earlier))
        return sum(before[client] != after[client] for client in before.keys() & after.keys())

    @cached_property
    def _forecaster(self) -> "Forecaster | None":
        return _forecaster_for(self._case)

    def _mean_cost(self, solution: Solution, cost: int) -> float:
        if self._forecaster is None:
            return cost
        if solution not in self._forecasts:
            self._forecasts[solution] = self._forecaster.inserting(solution)
        return self._forecasts[solution].mean(self._forecasts[solution].costs)


def on_the_true_roads(case: Case, outcome: Outcome) -> Outcome:
    """Scored with each audit in its place. What only that shows to be broken is repaired."""
    if outcome.result and not case.judge(outcome.result.solution).accepted:
        outcome = repaired(case, referee(case.problem, outcome))
    if outcome.result is None:
        return outcome
    cost = case.judge(outcome.result.solution).cost
    return replace(outcome, result=replace(outcome.result, cost=cost))


def summarise(case: Case, outcome: Outcome) -> Attempt:
    if (result := outcome.result) is None:
        return Attempt(solver=outcome.solver, error=outcome.error)
    return Attempt(
        solver=outcome.solver,
        seconds=round(result.seconds, 2),
        iterations=result.iterations,
        trucks=len(result.solution.routes),
        unserved=len(case.left_out(result.solution)),
        totals=case.totals(result.solution),
        note=result.note,
        bound=result.bound and result.bound / cost_scale(case.settings),
        optimal=result.optimal,
    )


def blind_search(fastest: Case) -> Search:
    """As if there were no audits, on the fastest roads."""
    return Task(without_audits(fastest.problem)), fastest.settings.solve.solvers[0]


def score_blind(fastest: Case, search: Search, outcome: Outcome) -> Baseline:
    """What the blind search found, scored with the audits that it meets."""
    outcome = referee(search[0].problem, outcome)
    late = len(fastest.judge(outcome.result.solution).violations) if outcome.result else 0
    return Baseline(**dict(summarise(fastest, outcome)), violations=late)


def without_audits(problem: Problem) -> Problem:
    free = tuple(replace(each, audit_s=np.zeros_like(each.audit_s)) for each in problem.profiles)
    return problem.changed(profiles=free, audit_fee=0)


def plan_simply(case: Case, stop: Callable[[], bool] = lambda: False) -> Alternatives | None:
    """Routes for the certain clients alone, and for everyone.

    None if nobody is uncertain, or if the search is stopped, which would make them look too dear.
    """
    settings, chances, forecaster = case.settings.solve, case.chances, _forecaster_for(case)
    if chances is None or forecaster is None:
        return None
    problems = chances.with_only(()), chances.with_only(chances.uncertain)
    outcomes = run_solvers([(Task(each), settings.solvers[0]) for each in problems], settings, stop)
    if stop():
        return None
    few, everyone = (referee(case.problem, outcome).result for outcome in outcomes)
    return Alternatives(
        _estimate(case, forecaster.inserting(few.solution)) if few else None,
        _estimate(case, forecaster.skipping(everyone.solution)) if everyone else None,
    )


def _forecaster_for(case: Case) -> "Forecaster | None":
    if case.chances is None or not len(case.chances.uncertain):
        return None
    from solvers.uncertain.expectation import Forecaster  # it brings HiGHS and SciPy's solvers

    return Forecaster(case.chances, case.settings.solve.seed)


def _estimate(case: Case, forecast: "Forecast") -> Estimate:
    scale = cost_scale(case.settings)
    return Estimate(
        cost=round(forecast.mean(forecast.costs) / scale, 6),
        margin=round(forecast.margin(forecast.costs) / scale, 6),
        missed=round(forecast.mean(forecast.missed), 6),
        mornings=len(forecast.costs) if forecast.weights is None else None,
    )
