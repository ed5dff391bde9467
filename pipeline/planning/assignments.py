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
class Tour:
    """One truck's clients, trip by trip. Which truck of its type drives it makes no difference."""

    vehicle_type: str
    trips: tuple[tuple[str, ...], ...]
    vehicle: str = field(default="", compare=False)

    @property
    def clients(self) -> set[str]:
        return {client for trip in self.trips for client in trip}

    def only(self, clients: Container[str]) -> "Tour":
        return replace(self, trips=tuple(tuple(c for c in t if c in clients) for t in self.trips))


Tours = tuple[Tour, ...]


def tours_in(plan: Plan) -> Tours:
    tours = []
    for route in (route for route in plan.routes if not route.extra):
        runs = groupby(route.stops, lambda stop: stop.kind)
        trips = [tuple(stop.id for stop in run) for kind, run in runs if kind == "client"]
        tours.append(Tour(route.vehicle_type, tuple(trips), route.vehicle))
    return tuple(tours)


def tours_of(case: Case, solution: Solution, earlier: Sequence[Tour] = ()) -> Tours:
    """The tours in the solution's order, named so that most clients keep their `earlier` truck."""
    tours = [
        Tour(
            case.settings.vehicles[route.vehicle_type].name,
            tuple(tuple(case.matrix.ids[place] for place in trip) for trip in route.trips),
        )
        for route in solution.routes
    ]
    names = _inherited_names(tours, earlier, case)
    for index, tour in enumerate(tours):
        if index not in names:
            numbered = (f"{tour.vehicle_type} {number}" for number in count(1))
            names[index] = next(name for name in numbered if name not in names.values())
    return tuple(replace(tour, vehicle=names[index]) for index, tour in enumerate(tours))


def fit(case: Case, tours: Sequence[Tour]) -> tuple[Solution, list[str]]:
    """The tours as far as the case has their clients and trucks, and the names of those trucks."""
    places = {case.matrix.ids[place]: place for place in case.problem.clients}
    kinds = {vehicle.name: kind for kind, vehicle in enumerate(case.settings.vehicles)}
    routes, names = [], []
    for tour in tours:
        kind = kinds.get(tour.vehicle_type, 0 if len(kinds) == 1 else None)
        if kind is not None and not tour.clients.isdisjoint(places):
            trips = ([places.pop(each) for each in trip if each in places] for trip in tour.trips)
            routes.append(Route.of_trips(kind, trips))
            names.append(tour.vehicle)
    return Solution(tuple(routes), tuple(places.values())), names


def truck_of(tours: Sequence[Tour]) -> dict[str, str]:
    """Each client's truck."""
    return {client: tour.vehicle for tour in tours for client in tour.clients}


def _inherited_names(tours: Sequence[Tour], earlier: Sequence[Tour], case: Case) -> dict[int, str]:
    """Only a name that the fleet has, such as `van 3` of at least three vans, is handed on."""
    counts = {vehicle.name: vehicle.count for vehicle in case.settings.vehicles}
    usable = [
        tour
        for tour in earlier
        if (number := tour.vehicle.removeprefix(f"{tour.vehicle_type} ")).isdecimal()
        and number != tour.vehicle
        and int(number) <= counts.get(tour.vehicle_type, 0)
    ]
    owner = {client: column for column, tour in enumerate(usable) for client in tour.clients}
    shared = np.zeros((len(tours), len(usable)))
    for row, tour in enumerate(tours):
        for column, clients in Counter(owner[c] for c in tour.clients if c in owner).items():
            shared[row, column] = clients * (usable[column].vehicle_type == tour.vehicle_type)
    pairs = zip(*linear_sum_assignment(shared, maximize=True), strict=True)
    return {int(row): usable[column].vehicle for row, column in pairs if shared[row, column]}
