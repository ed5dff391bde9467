"""The routes from which the rest of a day is planned, with what cannot change locked."""

from itertools import groupby

from geodata.results.plan import Plan, Route
from pipeline.planning.case import Case
from pipeline.planning.dispatching.arrangements import given_of
from pipeline.workspace.change_record import Arrangement, TruckRoute
from pipeline.workspace.day_orders import DayOrders
from pipeline.workspace.driving_record import UnderWay


def standing(case: Case, plan: Plan, before: Arrangement) -> Arrangement:
    """A truck that breaks a rule with just what it has on board carries on as planned.

    Its route is locked, since a solver would rather leave those goods undelivered.
    """
    breakdowns = DayOrders.of(case.orders).breakdowns
    trucks = {truck.vehicle: truck for truck in breakdowns[-1].trucks}
    broken, routes = {each.vehicle for each in breakdowns}, []
    locked = {route.vehicle for route in plan.routes if route.extra} | (broken & trucks.keys())
    for route in plan.routes:
        if truck := trucks.get(route.vehicle):
            least, whole = _onward(route, truck)
            if not _holds(case, least):
                locked.add(route.vehicle)
            routes.append(least if truck.vehicle in locked or not _holds(case, whole) else whole)
        elif route.vehicle not in broken:
            routes.append(_route(route, _planned(route)))
    kept = before.with_routes(tuple(routes))
    tied = (s for t in trucks.values() for s in (*(v.stop for v in t.settled), *t.aboard))
    return Arrangement(
        routes=kept.routes,
        locked_stops=tuple(dict.fromkeys((*kept.locked_stops, *tied))),
        locked_routes=tuple(sorted({*kept.locked_routes, *locked})),
        trucks_out=tuple(sorted({*kept.trucks_out, *(broken - trucks.keys())} - trucks.keys())),
    )


def _onward(route: Route, truck: UnderWay) -> tuple[TruckRoute, TruckRoute]:
    """With only the goods that it has on board; and with all that it was to do."""
    planned, trips = _planned(route), [[visit.stop for visit in trip] for trip in truck.trips]
    number = next(n for n, trip in enumerate(planned) if trips[-1][-1] in trip)
    left = [stop for stop in planned[number] if stop not in trips[-1]]
    least = [*trips[:-1], trips[-1] + [stop for stop in left if stop in truck.aboard]]
    whole = [*trips[:-1], trips[-1] + left, *planned[number + 1 :]]
    return _route(route, least), _route(route, whole)


def _planned(route: Route) -> list[list[str]]:
    runs = groupby(route.stops, lambda stop: stop.kind)
    return [[stop.key for stop in run] for kind, run in runs if kind == "client"]


def _route(route: Route, trips: list[list[str]]) -> TruckRoute:
    return TruckRoute(vehicle=route.vehicle, vehicle_type=route.vehicle_type, trips=trips)


def _holds(case: Case, route: TruckRoute) -> bool:
    return not any(map(case.violations, given_of(case, [route]).solution.routes))
