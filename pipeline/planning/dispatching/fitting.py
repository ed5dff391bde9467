"""Fitting a day's changed orders round the routes that were published by hand."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from geodata.errors import InputError, some_of
from geodata.language import tr
from geodata.results.plan import Plan
from pipeline.planning.case import Case
from pipeline.planning.dispatching.arrangements import given_of, routes_in
from pipeline.planning.dispatching.locks import without
from pipeline.planning.routes.assignments import Assignment, site_id
from pipeline.planning.routes.given import Given
from pipeline.planning.routes.insertion import with_orders
from pipeline.workspace.change_record import Publication, TruckRoute
from pipeline.workspace.day_orders import BEING_DRIVEN, DayOrders
from pipeline.workspace.driving_record import Mark
from pipeline.workspace.order_lists import is_same_place
from solvers import Route, Solution


def fitted_round(
    case: Case, publication: Publication, plan: Plan | None, marks: Mapping[str, Mark]
) -> tuple[Given, tuple[str, ...]]:
    """Every stop keeps its truck and its turn. `plan` is the one on the site.

    Where an earlier run has fitted orders into that, they stay where drivers have seen them.
    """
    made_since = plan and (not plan.origin or plan.origin.made_at >= publication.made_at)
    routes = routes_in(plan) if plan and made_since else publication.arrangement.routes
    _refuse_lost_types(case, routes)
    ordered = {end.site.id for end in case.ends.values() if end.order.probability}
    ordered -= _other_orders_now(case, plan)
    gone = [stop for route in routes for stop in route.stops if stop not in ordered]
    _refuse_other_orders(routes, gone, marks)
    kept = (Assignment(**dict(route)).only(ordered) for route in routes)
    standing = given_of(case, (TruckRoute(**vars(each)) for each in kept))
    new = [
        place
        for place in standing.solution.unserved
        if case.client(place).probability == 1 and case.client(place).id not in publication.left_out
    ]
    fitted = with_best_places(case, standing, new, {mark.vehicle for mark in marks.values()})
    placed = [case.client(place).id for place in new if place not in fitted.solution.unserved]
    return fitted, tuple(_notes(publication, gone, placed))


def with_best_places(
    case: Case, given: Given, places: Iterable[int], but: Collection[str] = ()
) -> Given:
    """Nothing is added to those trucks, a locked route, an extra trip, or a truck that is out."""
    locks, own = DayOrders.of(case.orders).locks, given.own
    held = {*locks.locked_routes, *locks.trucks_out, *but}
    named = dict(zip(given.vehicles, given.solution.routes, strict=True))
    free = {name: named[name] for name in given.vehicles[:own] if name not in held}
    others = [named[name] for name in given.vehicles[:own] if name in held]
    rest = replace(case, problem=without(case, others))
    longer = with_orders(rest, Solution(tuple(free.values())), places).routes
    routes = {name: named[name] for name in given.vehicles[:own]}
    routes |= dict(zip(free, longer, strict=False))
    for route in longer[len(free) :]:
        routes[_idle_truck(case, route, routes)] = route
    routes |= {name: named[name] for name in given.vehicles[own:]}
    unserved = set(case.problem.clients).difference(*(route.clients for route in routes.values()))
    solution = Solution(tuple(routes.values()), tuple(sorted(unserved)))
    return Given(tuple(routes), solution, extra=given.extra)


def _idle_truck(case: Case, route: Route, busy: dict[str, Route]) -> str:
    return next(name for name in case.fleet[route.vehicle_type].names() if name not in busy)


def _refuse_lost_types(case: Case, routes: Iterable[TruckRoute]) -> None:
    types = {vehicle.name for vehicle in case.settings.vehicles}
    if lost := [route.vehicle for route in routes if route.vehicle_type not in types]:
        raise InputError(
            tr(
                "The routes that were published by hand use {trucks}, which the fleet no longer "
                "has. They stay as they were. Correct them at the desk, or plan with --afresh.",
                trucks=some_of(lost),
            )
        )


def _refuse_other_orders(
    routes: Sequence[TruckRoute], gone: list[str], marks: Mapping[str, Mark]
) -> None:
    """An order file with no date in its name may by now be the next day's."""
    if 2 * len(gone) > sum(len(route.stops) for route in routes) or marks.keys() & gone:
        raise InputError(
            tr(
                "The orders no longer have {orders}: most of the stops that were sent out, or "
                "some that drivers have made. The plan stays as it was. If these are this day's "
                "orders, correct the routes at the desk, or plan with --afresh.",
                orders=some_of(gone),
            )
        )


def _other_orders_now(case: Case, plan: Plan | None) -> set[str]:
    """The ids that have both another name and another place, since ids may be mere row numbers."""
    before = {site_id(s): s for route in (plan.routes if plan else ()) for s in route.clients}
    return {
        site.id
        for site in case.orders.clients
        if (was := before.get(site.id))
        and site.name not in ("", was.name)
        and not is_same_place(site, was.lon, was.lat)
    }


def _notes(publication: Publication, gone: list[str], placed: list[str]) -> Iterator[str]:
    if publication == BEING_DRIVEN:
        whose = tr("These are the routes that the drivers have begun.")
    else:
        whose = tr(
            "These are the routes that {name} published on {date} at {time}.",
            name=publication.by,
            date=publication.made_at.date(),
            time=f"{publication.made_at:%H:%M}",
        )
    yield f"{whose} {tr('To plan the day without them, give `divisa plan` --afresh.')}"
    if gone:
        yield tr("No longer ordered, and taken off them: {orders}.", orders=some_of(gone, 30))
    if placed:
        yield tr("New, and fitted into them: {orders}.", orders=some_of(dict.fromkeys(placed), 30))
