"""Routes by ids and names, which can be carried from one scenario or day to another."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, groupby, repeat

import numpy as np

from geodata.results.plan import Plan, Stop
from pipeline.planning.case import Case
from pipeline.planning.fleet import TruckGroup, groups_for
from pipeline.planning.routes.parts import Call, routes_that_add_up
from solvers import Solution


@dataclass(frozen=True, order=True)
class Assignment:
    """One truck's clients, trip by trip. Which truck of its type drives it makes no difference.

    The ids are those of the matrices. `shares` are, visit by visit, those of split orders.
    """

    vehicle_type: str
    trips: tuple[tuple[str, ...], ...]
    vehicle: str = field(default="", compare=False)
    shares: tuple[float, ...] = ()

    @property
    def clients(self) -> set[str]:
        return {client for trip in self.trips for client in trip}

    def only(self, clients: Container[str]) -> "Assignment":
        visits = (client for trip in self.trips for client in trip)
        return replace(
            self,
            trips=tuple(tuple(c for c in trip if c in clients) for trip in self.trips),
            shares=tuple(s for c, s in zip(visits, self.shares, strict=False) if c in clients),
        )


Assignments = tuple[Assignment, ...]


def assignments_in(plan: Plan) -> Assignments:
    assignments, wholes = [], defaultdict[str, float](float)
    for stop in (stop for route in plan.routes for stop in route.clients if stop.part):
        wholes[stop.id] += _amount(stop)
    for route in (route for route in plan.routes if not route.extra):
        runs = groupby(route.stops, lambda stop: stop.kind)
        trips = [tuple(map(site_id, run)) for kind, run in runs if kind == "client"]
        shares = _if_split(_amount(s) / wholes[s.id] if s.part else 1 for s in route.clients)
        assignments.append(Assignment(route.vehicle_type, tuple(trips), route.vehicle, shares))
    return tuple(assignments)


def site_id(stop: Stop) -> str:
    """Its id in the matrices, where the pickup of a pair has one of its own."""
    return f"{stop.id} pickup" if stop.other_end and stop.action == "pickup" else stop.id


def assignments_of(
    case: Case, solution: Solution, earlier: Sequence[Assignment] = ()
) -> Assignments:
    """In the solution's order, and named so that most clients keep their `earlier` truck."""
    groups = [case.fleet[route.vehicle_type] for route in solution.routes]
    assignments = [
        Assignment(
            group.settings.name,
            tuple(tuple(case.matrix.ids[place] for place in trip) for trip in route.trips),
            shares=_if_split(
                route.units / case.problem.units[list(route.clients)] if route.units else ()
            ),
        )
        for route, group in zip(solution.routes, groups, strict=True)
    ]
    names = _inherited_names(assignments, groups, earlier)
    for index, group in enumerate(groups):
        if index not in names:
            names[index] = next(name for name in group.names() if name not in names.values())
    return tuple(replace(each, vehicle=names[index]) for index, each in enumerate(assignments))


def fit(case: Case, assignments: Sequence[Assignment]) -> tuple[Solution, list[str]]:
    """The routes as far as the case has their clients and trucks, and those trucks' names."""
    places = {case.matrix.ids[place]: place for place in case.problem.clients}
    types = {vehicle.name: index for index, vehicle in enumerate(case.settings.vehicles)}
    fleet_has = [each for each in assignments if each.vehicle_type in types or len(types) == 1]
    kept = [each.only(_with_their_partners(case, each, places)) for each in fleet_has]
    kept = [each for each in kept if each.clients]
    groups = groups_for(
        case.fleet, [(types.get(each.vehicle_type, 0), each.vehicle) for each in kept]
    )
    work = ([*_calls(each, places)] for each in kept)
    routes = routes_that_add_up(case, list(zip(groups, work, strict=True)))
    named = [
        (route, each.vehicle) for route, each in zip(routes, kept, strict=True) if route.clients
    ]
    unserved = set(places.values()).difference(*(route.clients for route in routes))
    solution = Solution(tuple(route for route, _ in named), tuple(sorted(unserved)))
    return solution, [name for _, name in named]


def truck_of(assignments: Sequence[Assignment]) -> dict[str, str]:
    """Each client's truck."""
    return {client: each.vehicle for each in assignments for client in each.clients}


def _with_their_partners(case: Case, assignment: Assignment, places: dict[str, int]) -> set[str]:
    """Its clients that the case has, but for an end of a pair that has lost the other."""
    known = {places[client] for client in assignment.clients if client in places}
    return {case.matrix.ids[at] for at in known if case.problem.partner.get(at, at) in known}


def _calls(assignment: Assignment, places: dict[str, int]) -> Iterator[list[Call]]:
    shares = chain(assignment.shares, repeat(1))
    return ([(places[client], next(shares)) for client in trip] for trip in assignment.trips)


def _visits(assignment: Assignment) -> Iterator[tuple[str, float]]:
    return zip(chain(*assignment.trips), chain(assignment.shares, repeat(1)), strict=False)


def _amount(stop: Stop) -> float:
    return next((amount for amount in (*stop.demand.values(), *stop.pickup.values()) if amount), 1)


def _if_split(shares: Iterable[float]) -> tuple[float, ...]:
    rounded = tuple(round(float(share), 12) for share in shares)
    return rounded if min(rounded, default=1) < 1 else ()


def _inherited_names(
    assignments: Sequence[Assignment], groups: Sequence[TruckGroup], earlier: Sequence[Assignment]
) -> dict[int, str]:
    """Only a name that the route's own group of trucks has is handed on."""
    if not earlier:
        return {}
    from scipy.optimize import linear_sum_assignment  # slow to import

    owners = defaultdict(list)
    for column, each in enumerate(earlier):
        for client, share in _visits(each):
            owners[client].append((column, share))
    shared = np.zeros((len(assignments), len(earlier)))
    for row, assignment in enumerate(assignments):
        for client, share in _visits(assignment):
            for column, before in owners[client]:  # a part counts by how alike it is in size
                shared[row, column] += min(share, before) / max(share, before)
        shared[row] *= [groups[row].has(each.vehicle) for each in earlier]
    pairs = zip(*linear_sum_assignment(shared, maximize=True), strict=True)
    return {int(row): earlier[column].vehicle for row, column in pairs if shared[row, column]}
