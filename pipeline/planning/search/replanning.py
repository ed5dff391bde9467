"""Fitting those who ordered into the standing routes."""

import numpy as np

from geodata.errors import InputError, some_of
from geodata.language import tr
from geodata.results.plan import Plan
from pipeline.planning.case import Case
from pipeline.planning.routes import extra_trips
from pipeline.planning.routes.assignments import Assignments, assignments_in, fit, site_id
from pipeline.planning.routes.evaluation import Given, evaluate
from pipeline.planning.routes.insertion import with_orders
from pipeline.planning.search.starting import Start, score
from solvers import Solution
from solvers.uncertain.chances import Chances, unsupported

REPLAN = "replan"

_ROUNDS = 500


def fit_in(case: Case, plan: Plan) -> Start:
    """What an earlier morning added to the plan is taken out first."""
    trucks, standing = _standing(case, plan)
    waiting = [place for place in standing.unserved if case.client(place).probability]
    fitted = _with_the_kernel(case, standing, waiting) or with_orders(case, standing, waiting, True)
    return Start(
        solution=fitted,
        trucks=trucks,
        scored=score(case, standing, "standing", {}),
        answer=REPLAN,
        added=tuple(waiting),
        extra_trips=extra_trips.hire(case, case.left_out(fitted)),
    )


def _with_the_kernel(case: Case, standing: Solution, waiting: list[int]) -> Solution | None:
    """None where the day has a rule that it cannot insert with. Work is not shared out anew."""
    from solvers.search.candidate import Draft  # these load Numba, which is slow
    from solvers.uncertain.insertion import Inserter

    problem = case.problem.changed(balance=None)
    if unsupported(problem):
        return None
    probability = np.ones(problem.size)
    probability[list(standing.unserved)] = 0
    probability[waiting] = 0.5  # any chance that is no certainty marks one to be inserted
    chances, seed = Chances(problem, probability, case.extra_trip), case.settings.solve.seed
    fitted = Inserter(chances).insert(Draft.of(problem, standing), chances.uncertain, _ROUNDS, seed)
    solution = fitted.routes.to_solution(problem)
    return solution if case.judge(solution).accepted else None


def _standing(case: Case, plan: Plan) -> tuple[Assignments, Solution]:
    own = (route for route in plan.routes if not route.extra)
    fixed = {site_id(stop) for route in own for stop in route.clients if not stop.added}
    ordering = {end.site.id for end in case.ends.values() if end.order.probability}
    if gone := sorted(fixed - ordering):
        raise InputError(
            tr(
                "The plan serves {clients}, who are not among the orders of {date}. "
                "Give the workspace that it was made in, or plan the day again.",
                clients=some_of(gone),
                date=plan.date,
            )
        )
    trucks = tuple(assignment.only(fixed) for assignment in assignments_in(plan))
    standing, names = fit(case, trucks)
    broken = [each.message for each in evaluate(case, Given(tuple(names), standing)).violations]
    if fixed.intersection(case.matrix.ids[place] for place in standing.unserved):
        broken.append(tr("a type of truck is no longer in the fleet"))
    if broken:
        raise InputError(
            *(tr("The standing routes no longer hold: {why}. Plan again.", why=b) for b in broken)
        )
    return trucks, standing
