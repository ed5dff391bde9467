"""Mends routes that break at a shut post, on a leg whose posts the search did not know."""

import time
from collections.abc import Iterator
from dataclasses import replace

from geodata.language import tr
from pipeline.planning.case import Case
from pipeline.planning.solving import Outcome, Task, run_solver
from solvers import Problem, Route, Solution
from solvers.referee.loads import units_of
from solvers.referee.rules import shortfall

_ROUNDS = 3
_SHARE_OF_THE_BUDGET = 0.2
_PLACES_TRIED = 40


def repaired(case: Case, outcome: Outcome) -> Outcome:
    """Search again, knowing the posts on its legs; then move or drop what still breaks."""
    if outcome.result is None or case.judge(outcome.result.solution).accepted:
        return outcome
    started, problem, solution = time.monotonic(), case.problem, outcome.result.solution
    settings = case.settings.solve
    budget = vars(settings.budget.share(_SHARE_OF_THE_BUDGET))
    found = [mended(case, solution)]
    for _ in range(_ROUNDS):
        problem = _knowing_its_legs(case, problem, solution)
        task = Task(problem, solution, case.chances and replace(case.chances, problem=problem))
        if not (again := run_solver(task, "sisr", settings.model_copy(update=budget)).result):
            break
        found.append(mended(case, solution := again.solution))
        if case.judge(solution).accepted:
            break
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
    waiting = sorted(unserved, key=lambda place: -case.problem.priority[place])
    for place in (place for place in waiting if _is_simple(case, place)):
        if options := list(_insertions(case, routes, place)):
            routes = min(options, key=lambda option: option[0])[1]
            unserved.remove(place)
    return Solution(tuple(routes), tuple(sorted(unserved)))


def _knowing_its_legs(case: Case, problem: Problem, solution: Solution) -> Problem:
    for route in solution.routes:
        profile = problem.vehicles[route.vehicle_type].profile
        problem = problem.knowing(case.audits(case.legs(route), profile), profile)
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
    trips = ([client for client in trip if client not in leaving] for trip in route.trips)
    parts = zip(route.clients, units_of(case.problem, route), strict=True)
    units = tuple(count for client, count in parts if client not in leaving and route.units)
    return replace(Route.of_trips(route.vehicle_type, trips), units=units)


def _is_simple(case: Case, place: int) -> bool:
    """Whether it can be put in by itself, and has to be."""
    order = case.client(place)
    is_bound = order.pickup_site or order.group or case.problem.carrier_price[place] >= 0
    return order.probability == 1 and not is_bound


def _insertions(case: Case, routes: list[Route], place: int) -> Iterator[tuple[int, list[Route]]]:
    """What each legal place adds to the cost, and the routes with it. The nearest are tried."""
    problem, travel_s = case.problem, case.problem.travel_s
    used = [route.vehicle_type for route in routes]
    idle = [Route(n, ()) for n, each in enumerate(problem.vehicles) if used.count(n) < each.count]
    places = sorted(
        ((route, at) for route in routes for at in range(len(route.clients) + 1)),
        key=lambda where: min(
            travel_s[c, place] for c in where[0].clients[max(0, where[1] - 1) :][:2]
        ),
    )
    for route, at in (*places[:_PLACES_TRIED], *((route, 0) for route in idle)):
        units = units_of(problem, route)
        longer = Route(
            route.vehicle_type,
            (*route.clients[:at], place, *route.clients[at:]),
            tuple(cut + (cut >= at) for cut in route.reloads),
            route.units and (*units[:at], int(problem.units[place]), *units[at:]),
        )
        if not case.violations(longer):
            added = _cost(case, longer) - _cost(case, route)
            yield added, [*(other for other in routes if other is not route), longer]


def _cost(case: Case, route: Route) -> int:
    return case.judge(Solution((route,))).cost if route.clients else 0
