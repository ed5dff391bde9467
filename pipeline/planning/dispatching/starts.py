"""What a run starts from when a dispatcher has had a hand in the day."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace

from geodata.errors import InputError, some_of
from geodata.inputs.clients import Orders
from geodata.language import tr
from geodata.results.plan import Baseline
from pipeline.planning.case import Case
from pipeline.planning.dispatching.arrangements import given_of, routes_of
from pipeline.planning.dispatching.fitting import fitted_round
from pipeline.planning.routes.assignments import Assignment, fit
from pipeline.planning.routes.evaluation import violations_in
from pipeline.planning.routes.given import Given
from pipeline.planning.search.starting import GIVEN, Start, score
from pipeline.site.publishing import published_plan
from pipeline.workspace.change_record import Arrangement
from pipeline.workspace.changes import read_record
from pipeline.workspace.day_orders import DayOrders
from pipeline.workspace.workspace import BASE, Day

UNDRIVABLE = ("no_path", "repeated", "split")
"""The rules that no confirmation lifts, since such routes have no times or no loads."""


def is_dispatched(day: Day, orders: Orders) -> bool:
    """Whether a dispatcher has settled so much that comparing with simpler plans means nothing."""
    known, request = DayOrders.of(orders), day.request
    has_locks = known.locks.locked_stops or known.locks.locked_routes
    return bool(request.given or request.improving or known.publication or has_locks)


def dispatched_start(day: Day, orders: Orders, load: Callable[[], Case]) -> Start | None:
    """None if the run is free to start as any other."""
    known, request = DayOrders.of(orders), day.request
    if request.given:
        return _answer(case := load(), _exactly(case, request.given))
    if request.improving:
        return _to_improve(load(), request.improving)
    record = read_record(day)
    if day.scenario == BASE and (breakdown := record.unpublished_breakdown):
        raise InputError(
            tr(
                "{truck} has broken down, and the rest of the day is being planned at the desk. "
                "Publish those routes there, or take the breakdown back.",
                truck=breakdown.vehicle,
            )
        )
    if known.publication:
        case = load()
        given, notes = fitted_round(case, known.publication, published_plan(day), record.marks)
        return replace(_answer(case, given), notes=notes)
    if known.locks.routes and not (request.afresh or day.replan):
        return _to_improve(load(), record.arrangement)
    return None


def refuse_the_undrivable(case: Case, given: Given) -> None:
    if broken := [each for each in violations_in(case, given) if each.rule in UNDRIVABLE]:
        said = (tr("Such routes cannot be published: {why}.", why=each.message) for each in broken)
        raise InputError(*said)


def _exactly(case: Case, arrangement: Arrangement) -> Given:
    given = given_of(case, arrangement.routes)
    remedy = tr("Correct the id, or remove it.")
    problems = [f"{fault} {remedy}" for fault in given.strangers]
    if problems := problems or list(_repeats(case, arrangement, given)):
        raise InputError(*problems)
    return given


def _repeats(case: Case, arrangement: Arrangement, given: Given) -> Iterator[str]:
    asked = Counter(stop for route in arrangement.routes for stop in route.stops)
    asked -= Counter(case.matrix.ids[c] for route in given.solution.routes for c in route.clients)
    if asked:
        yield tr(
            "{orders}: is on the routes more than once, but cannot be split so. Keep one visit.",
            orders=some_of(asked),
        )
    for truck in (name for name, routes in Counter(given.vehicles).items() if routes > 1):
        yield tr("{truck} has more than one route. Join them.", truck=truck)


def _answer(case: Case, given: Given) -> Start:
    refuse_the_undrivable(case, given)
    own = given.without_extra_trips()
    return Start(
        solution=own.solution,
        trucks=tuple(Assignment(**dict(route)) for route in routes_of(case, own)),
        scored=Baseline(solver=GIVEN, trucks=len(given.vehicles), totals=case.totals(own.solution)),
        answer=GIVEN,
        extra_trips=given.solution.routes[len(own.vehicles) :],
    )


def _to_improve(case: Case, arrangement: Arrangement) -> Start:
    """The solvers get the routes that are theirs to change. The plan is compared with them all."""
    held = {*arrangement.locked_routes, *arrangement.trucks_out}
    whole = given_of(case, arrangement.routes).without_extra_trips()
    trucks = tuple(Assignment(**dict(route)) for route in routes_of(case, whole))
    solution, _ = fit(case, [each for each in trucks if each.vehicle not in held])
    return Start(solution=solution, trucks=trucks, scored=score(case, whole.solution, GIVEN, {}))
