"""Routes by ids and names, which can be carried from one scenario or day to another."""

from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, groupby

import numpy as np
from scipy.optimize import linear_sum_assignment

from geodata.results.plan import Plan
from pipeline.planning.case import Case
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
    assignments = [
        Assignment(
            case.settings.vehicles[route.vehicle_type].name,
            tuple(tuple(case.matrix.ids[place] for place in trip) for trip in route.trips),
        )
        for route in solution.routes
    ]
    names = _inherited_names(assignments, earlier, case)
    for index, assignment in enumerate(assignments):
        if index not in names:
            numbered = (f"{assignment.vehicle_type} {number}" for number in count(1))
            names[index] = next(name for name in numbered if name not in names.values())
    return tuple(
        replace(assignment, vehicle=names[index]) for index, assignment in enumerate(assignments)
    )


def fit(case: Case, assignments: Sequence[Assignment]) -> tuple[Solution, list[str]]:
    """The routes as far as the case has their clients and trucks, and those trucks' names."""
    places = {case.matrix.ids[place]: place for place in case.problem.clients}
    kinds = {vehicle.name: kind for kind, vehicle in enumerate(case.settings.vehicles)}
    routes, names = [], []
    for assignment in assignments:
        kind = kinds.get(assignment.vehicle_type, 0 if len(kinds) == 1 else None)
        if kind is not None and not assignment.clients.isdisjoint(places):
            trips = (
                [places.pop(each) for each in trip if each in places] for trip in assignment.trips
            )
            routes.append(Route.of_trips(kind, trips))
            names.append(assignment.vehicle)
    return Solution(tuple(routes), tuple(places.values())), names


def truck_of(assignments: Sequence[Assignment]) -> dict[str, str]:
    """Each client's truck."""
    return {
        client: assignment.vehicle for assignment in assignments for client in assignment.clients
    }


def _inherited_names(
    assignments: Sequence[Assignment], earlier: Sequence[Assignment], case: Case
) -> dict[int, str]:
    """Only a name that the fleet has, such as `van 3` of at least three vans, is handed on."""
    counts = {vehicle.name: vehicle.count for vehicle in case.settings.vehicles}
    usable = [
        assignment
        for assignment in earlier
        if (number := assignment.vehicle.removeprefix(f"{assignment.vehicle_type} ")).isdecimal()
        and number != assignment.vehicle
        and int(number) <= counts.get(assignment.vehicle_type, 0)
    ]
    owner = {
        client: column for column, assignment in enumerate(usable) for client in assignment.clients
    }
    shared = np.zeros((len(assignments), len(usable)))
    for row, assignment in enumerate(assignments):
        for column, clients in Counter(owner[c] for c in assignment.clients if c in owner).items():
            shared[row, column] = clients * (usable[column].vehicle_type == assignment.vehicle_type)
    pairs = zip(*linear_sum_assignment(shared, maximize=True), strict=True)
    return {int(row): usable[column].vehicle for row, column in pairs if shared[row, column]}
