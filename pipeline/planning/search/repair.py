"""Mends routes that break at a shut post, on a leg whose posts the search did not know."""

import time
from dataclasses import replace
from itertools import islice, permutations

from geodata.language import tr
from pipeline.planning.case import Case
from pipeline.planning.routes.insertion import with_orders
from pipeline.planning.routes.parts import route_in_units, trips_in_units
from pipeline.planning.search.solving import Outcome, Task, run_solver
from solvers import Problem, Route, Solution
from solvers.referee.rules import shortfall

_ROUNDS = 3
_MOST_LEGS = 2000  # that are traced for one route
_SHARE_OF_THE_BUDGET = 0.2


def repaired(case: Case, outcome: Outcome) -> Outcome:
    """Search again, knowing the posts on its legs; then move or drop what still breaks."""
    if outcome.result is None:
        return outcome
    started, problem, solution = time.monotonic(), case.searched, outcome.result.solution
    settings = case.settings.solve
    budget = vars(settings.budget.share(_SHARE_OF_THE_BUDGET))
    found = [solution]
    for _ in range(_ROUNDS):
        problem = _knowing_its_legs(case, problem, solution)
        task = Task(problem, solution, case.chances and replace(case.chances, problem=problem))
        if not (again := run_solver(task, "sisr", settings.model_copy(update=budget)).result):
            break
        found.append(solution := again.solution)
        if case.judge(solution).accepted:
            break
    serves_as_many = shortfall(problem, solution) <= shortfall(problem, found[0])
    if serves_as_many and case.judge(solution).accepted:
        found = [solution]  # mending a long route takes longer than the search
    else:
        found = [mended(case, each) for each in found]
    best = min(found, key=lambda each: (shortfall(case.problem, each), case.judge(each).cost))
    remark = tr("Its routes were changed to keep the posts' opening hours.")
    result = replace(
        outcome.result,
        solution=best,
        seconds=outcome.result.seconds + time.monotonic() - started,
        note=" ".join(filter(None, (outcome.result.note, remark))),
        optimal=False,
    )
    return replace(outcome, result=result)


def mended(case: Case, solution: Solution) -> Solution:
    """Take orders off the broken routes until they hold, and put each where it now fits best."""
    routes, unserved = list(solution.routes), list(solution.unserved)
    while broken := next((route for route in routes if case.violations(route)), None):
        leaving = _order_at(case, _culprit(case, broken))
        routes = [kept for route in routes if (kept := _without(case, route, leaving)).clients]
        unserved += leaving
    waiting = (place for place in unserved if case.client(place).probability == 1)
    return with_orders(case, Solution(tuple(routes)), waiting)


def _knowing_its_legs(case: Case, problem: Problem, solution: Solution) -> Problem:
    """For a broken route, also those between any of its stops, or the search takes the next one."""
    for route in solution.routes:
        profile, legs = problem.vehicles[route.vehicle_type].profile, case.legs(route)
        if case.violations(route):
            crossings = problem.profiles[profile].crossings
            others = (leg for leg in permutations(route.clients, 2) if crossings[leg] > 0)
            legs += islice(others, _MOST_LEGS)
        problem = problem.knowing(case.audits(legs, profile), profile)
    return problem


def _culprit(case: Case, route: Route) -> int:
    """The client without whom the route is least broken; among equals, the least important."""

    def harm(place: int) -> tuple[float, int]:
        rest = _without(case, route, _order_at(case, place))
        broken = case.violations(rest) if rest.clients else ()
        return sum(1 + each.amount for each in broken), case.problem.priority[place]

    return min(route.clients, key=harm)


def _order_at(case: Case, place: int) -> set[int]:
    return {place, case.problem.partner.get(place, place)}


def _without(case: Case, route: Route, leaving: set[int]) -> Route:
    trips = (
        [call for call in trip if call[0] not in leaving] for trip in trips_in_units(case, route)
    )
    return route_in_units(case, route.vehicle_type, list(trips))
