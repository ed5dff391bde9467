"""Routes whose split orders are given as amounts, put in the Problem's units."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from pipeline.planning.case import Case
from pipeline.planning.formulation.splitting import units_of
from solvers import Route

Call = tuple[int, float | None]
"""A place, and how much of its order is brought there, if that is known."""


def route_as_given(case: Case, vehicle_type: int, trips: Sequence[Sequence[Call]]) -> Route:
    """A visit with no amount brings the whole order. The referee will say what is amiss."""
    units = []
    for place, amount in (call for trip in trips for call in trip):
        whole = units_of(case.settings, case.client(place))
        is_part = amount is not None and whole.count > 1
        units.append(
            round(amount * whole.count / whole.whole) if amount and is_part else whole.count
        )
    return _route(case, vehicle_type, trips, units)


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
        found.append(_route(case, vehicle_type, cut, [n for trip in cut for _, n in trip]))
    return found


def _cut(case: Case, place: int, shares: list[float]) -> list[int]:
    whole, least = int(case.problem.units[place]), case.problem.least_units[place]
    marks = [round(whole * so_far / sum(shares)) for so_far in accumulate(shares, initial=0)]
    parts = [later - earlier for earlier, later in pairwise(marks)]
    return parts if min(parts) >= least else [whole]


def _route(
    case: Case, vehicle_type: int, trips: Iterable[Sequence[Call]], units: Sequence[int]
) -> Route:
    route = Route.of_trips(vehicle_type, ([place for place, _ in trip] for trip in trips))
    is_whole = list(units) == [case.problem.units[place] for place in route.clients]
    return route if is_whole else replace(route, units=tuple(units))
