"""Between a dispatcher's routes, which go by names, and the solvers', which go by numbers."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat

from geodata.language import tr
from geodata.results.plan import Plan
from pipeline.planning.case import Case
from pipeline.planning.fleet import groups_for
from pipeline.planning.routes import extra_trips
from pipeline.planning.routes.assignments import assignments_in, assignments_of
from pipeline.planning.routes.given import Given
from pipeline.planning.routes.parts import Call, routes_that_add_up
from pipeline.workspace.change_record import TruckRoute
from solvers import Solution


def routes_in(plan: Plan) -> tuple[TruckRoute, ...]:
    """With its extra trips, which go by their names."""
    own = plan.model_copy(
        update={"routes": [route.model_copy(update={"extra": False}) for route in plan.routes]}
    )
    return tuple(TruckRoute(**vars(each)) for each in assignments_in(own))


def routes_of(case: Case, given: Given) -> tuple[TruckRoute, ...]:
    named = zip(assignments_of(case, given.solution), given.vehicles, strict=True)
    return tuple(TruckRoute(**vars(each) | {"vehicle": name}) for each, name in named)


def given_of(case: Case, routes: Iterable[TruckRoute]) -> Given:
    """Stops and types of truck that the day does not have are dropped, and named as strangers."""
    places = {case.matrix.ids[place]: place for place in case.problem.clients}
    types = {vehicle.name: index for index, vehicle in enumerate(case.settings.vehicles)}
    listed = sorted((r for r in routes if r.stops), key=lambda r: _is_hired(case, r.vehicle))
    known = [route for route in listed if route.vehicle_type in types]
    groups = groups_for(case.fleet, [(types[each.vehicle_type], each.vehicle) for each in known])
    work = ([*_calls(route, places)] for route in known)
    driven = routes_that_add_up(case, list(zip(groups, work, strict=True)))
    named = [(r.vehicle, route) for r, route in zip(known, driven, strict=True) if route.clients]
    unserved = set(places.values()).difference(*(route.clients for route in driven))
    return Given(
        vehicles=tuple(name for name, _ in named),
        solution=Solution(tuple(route for _, route in named), tuple(sorted(unserved))),
        strangers=tuple(_strangers(listed, places, types)),
        extra=sum(_is_hired(case, name) for name, _ in named),
    )


def _is_hired(case: Case, name: str) -> bool:
    return case.extra_trip is not None and extra_trips.is_name(name)


def _calls(route: TruckRoute, places: dict[str, int]) -> Iterator[list[Call]]:
    shares = chain(route.shares, repeat(1))
    for trip in route.trips:
        calls = [(stop, next(shares)) for stop in trip]
        yield [(places[stop], share) for stop, share in calls if stop in places]


def _strangers(
    routes: Sequence[TruckRoute], places: dict[str, int], types: dict[str, int]
) -> Iterator[str]:
    for route in routes:
        if route.vehicle_type not in types:
            fault = tr("the fleet no longer has the type {type!r}.", type=route.vehicle_type)
            yield f"{route.vehicle}: {fault}"
        for stop in (stop for stop in route.stops if stop not in places):
            yield f"{route.vehicle}: {tr('{id!r} is not among the orders.', id=stop)}"
