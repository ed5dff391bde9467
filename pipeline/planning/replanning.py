"""Fitting those who ordered into the standing routes."""

import numpy as np

from geodata.errors import InputError, some_of
from geodata.results.plan import Plan
from pipeline.planning.assignments import assignments_in, fit
from pipeline.planning.case import Case
from pipeline.planning.evaluation import Given, evaluate
from pipeline.planning.starting import Start, score
from solvers.search.candidate import Draft
from solvers.uncertain.chances import Chances
from solvers.uncertain.insertion import Inserter

REPLAN = "replan"

_ROUNDS = 500


def fit_in(case: Case, plan: Plan) -> Start:
    """What an earlier morning added to the plan is taken out first."""
    fixed = {stop.id for route in plan.routes for stop in route.clients if not stop.added}
    ordering = {client.id for client in case.orders.clients if client.probability}
    if gone := sorted(fixed - ordering):
        raise InputError(
            f"The plan serves {some_of(gone)}, who are not among the orders of {plan.date}. "
            "Give the workspace that it was made in, or plan the day again."
        )
    trucks = tuple(assignment.only(fixed) for assignment in assignments_in(plan))
    standing, names = fit(case, trucks)
    broken = [each.message for each in evaluate(case, Given(tuple(names), standing, ())).violations]
    lost = fixed.intersection(case.matrix.ids[place] for place in standing.unserved)
    if broken := broken + ["a type of truck is no longer in the fleet"] * bool(lost):
        raise InputError(*(f"The standing routes no longer hold: {b}. Plan again." for b in broken))
    waiting = [place for place in standing.unserved if case.client(place).probability]
    probability = np.ones(case.problem.size)
    probability[list(standing.unserved)] = 0
    probability[waiting] = 0.5  # any chance that is no certainty marks one to be inserted
    chances = Chances(case.problem, probability, case.extra_trip)
    draft, seed = Draft.of(case.problem, standing), case.settings.solve.seed
    fitted = Inserter(chances).insert(draft, chances.uncertain, _ROUNDS, seed)
    hired = [] if case.extra_trip is None else fitted.missed.tolist()
    return Start(
        solution=fitted.routes.to_solution(case.problem),
        trucks=trucks,
        scored=score(case, standing, "standing", {}),
        answer=REPLAN,
        added=tuple(waiting),
        extra_trips=tuple(chances.trips_alone[client][1] for client in hired),
    )
