"""Routes by ids and names, which can be carried from one scenario or day to another."""

from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from geodata.results.plan import Plan
from pipeline.planning.case import Case
from pipeline.planning.fleet import TruckGroup, groups_for
from solvers import Route, Solution


@dataclass(frozen=True, order=True)
class Assignment:
    """One truck's clients, trip by trip. Which truck of its type drives it makes no difference."""

    vehicle_type: str
    trips: tuple[tuple[str, ...], ...]
    vehicle: str = field(default="", compare=False)

    @property
    def clients(self) -> set[str]:
        return {client for trip in self.trips for client in trip}

    def only(self, clients: Container[str]) -> "Assignment":
        return replace(self, trips=tuple(tuple(c for c in t if c in clients) for t in self.trips))


Assignments = tuple[Assignment, ...]


def assignments_in(plan: Plan) -> Assignments:
    assignments = []
    for route in (route for route in plan.routes if not route.extra):
        runs = groupby(route.stops, lambda stop: stop.kind)
        trips = [tuple(stop.id for stop in run) for kind, run in runs if kind == "client"]
        assignments.append(Assignment(route.vehicle_type, tuple(trips), route.vehicle))
    return tuple(assignments)


def assignments_of(
    case: Case, solution: Solution, earlier: Sequence[Assignment] = ()
) -> Assignments:
    """In the solution's order, and named so that most clients keep their `earlier` truck."""
    groups = [case.fleet[route.vehicle_type] for route in solution.routes]
    assignments = [
        Assignment(
            group.settings.name,
            tuple(tuple(case.matrix.ids[place] for place in trip) for trip in route.trips),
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
    trucks, work = [], []
    for assignment in assignments:
        vehicle_type = types.get(assignment.vehicle_type, 0 if len(types) == 1 else None)
        if vehicle_type is not None and not assignment.clients.isdisjoint(places):
            trucks.append((vehicle_type, assignment.vehicle))
            work.append([[places.pop(c) for c in trip if c in places] for trip in assignment.trips])
    routes = map(Route.of_trips, groups_for(case.fleet, trucks), work)
    return Solution(tuple(routes), tuple(places.values())), [name for _, name in trucks]


def truck_of(assignments: Sequence[Assignment]) -> dict[str, str]:
    """Each client's truck."""
    return {client: each.vehicle for each in assignments for client in each.clients}


def _inherited_names(
    assignments: Sequence[Assignment], groups: Sequence[TruckGroup], earlier: Sequence[Assignment]
) -> dict[int, str]:
    """Only a name that the route's own group of trucks has is handed on."""
    if not earlier:
        return {}
    from scipy.optimize import linear_sum_assignment  # slow to import

    owner = {client: column for column, each in enumerate(earlier) for client in each.clients}
    shared = np.zeros((len(assignments), len(earlier)))
    for row, assignment in enumerate(assignments):
        for column, clients in Counter(owner[c] for c in assignment.clients if c in owner).items():
            shared[row, column] = clients * groups[row].has(earlier[column].vehicle)
    pairs = zip(*linear_sum_assignment(shared, maximize=True), strict=True)
    return {int(row): earlier[column].vehicle for row, column in pairs if shared[row, column]}
