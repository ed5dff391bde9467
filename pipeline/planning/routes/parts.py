"""Routes whose split orders are given as amounts, put in the Problem's units."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from pipeline.planning.case import Case
from pipeline.planning.formulation.splitting import units_of
from solvers import Route

Call = tuple[int, float | None]
"""A place, and how much of its order is brought there, if that is known."""

Trips = Sequence[Sequence[tuple[int, int]]]
"""Each visit's place and units."""


def route_in_units(case: Case, vehicle_type: int, trips: Trips) -> Route:
    route = Route.of_trips(vehicle_type, ([place for place, _ in trip] for trip in trips))
    units = [count for trip in trips for _, count in trip]
    is_whole = units == case.problem.units[list(route.clients)].tolist()
    return route if is_whole else replace(route, units=tuple(units))


def trips_in_units(case: Case, route: Route) -> list[list[tuple[int, int]]]:
    units = iter(route.units or case.problem.units[list(route.clients)].tolist())
    return [[(place, next(units)) for place in trip] for trip in route.trips if trip]


def route_as_given(case: Case, vehicle_type: int, trips: Sequence[Sequence[Call]]) -> Route:
    """A visit with no amount brings the whole order. The referee will say what is amiss."""

    def units(place: int, amount: float | None) -> int:
        cut = units_of(case.settings, case.client(place))
        return round(amount * cut.count / cut.whole) if amount and cut.count > 1 else cut.count

    return route_in_units(case, vehicle_type, [[(c[0], units(*c)) for c in trip] for trip in trips])


def routes_that_add_up(
    case: Case, routes: Sequence[tuple[int, Sequence[Sequence[Call]]]]
) -> list[Route]:
    """Parts keep their shares of an order. One that cannot be cut so stays whole, at its first."""
    shares = defaultdict(list)
    for place, share in (call for _, trips in routes for trip in trips for call in trip):
        shares[place].append(share or 1)
    parts = {place: iter(_cut(case, place, each)) for place, each in shares.items()}
    found = []
    for vehicle_type, trips in routes:
        cut = [[(place, n) for place, _ in trip if (n := next(parts[place], 0))] for trip in trips]
        found.append(route_in_units(case, vehicle_type, cut))
    return found


def _cut(case: Case, place: int, shares: list[float]) -> list[int]:
    whole, least = int(case.problem.units[place]), case.problem.least_units[place]
    marks = [round(whole * so_far / sum(shares)) for so_far in accumulate(shares, initial=0)]
    parts = [later - earlier for earlier, later in pairwise(marks)]
    return parts if min(parts) >= least else [whole]
