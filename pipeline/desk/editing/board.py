"""An arrangement in the solvers' numbers, with every truck that could be given a stop."""

from collections.abc import Iterable, Iterator
from itertools import islice

from geodata.errors import InputError, suggest
from geodata.language import tr
from pipeline.desk.editing.open_day import OpenDay
from pipeline.planning.dispatching.arrangements import routes_of
from pipeline.planning.fleet import groups_for
from pipeline.planning.routes.given import Given
from pipeline.planning.routes.parts import route_in_units, trips_in_units
from pipeline.workspace.change_record import Arrangement, TruckRoute
from solvers import Route, Solution

Trips = list[list[tuple[int, int]]]
"""Each visit's place and units."""

_IDLE_SHOWN = 20  # of each type


class Board:
    """It is changed in place. An idle truck has a route with no clients."""

    def __init__(self, open_day: OpenDay, arrangement: Arrangement) -> None:
        self.open_day, self.case, self._stored = open_day, open_day.case, arrangement
        given = open_day.given(arrangement.routes)
        driven = dict(zip(given.vehicles, given.solution.routes, strict=True))
        self.hired = set(given.vehicles[given.own :])  # extra trips, which come last
        self.trucks_out = set(arrangement.trucks_out)
        self.routes = dict(self._fleet({*driven, *self.trucks_out})) | driven
        self._before = dict(self.routes)
        self.locked_routes = set(arrangement.locked_routes) & driven.keys()
        places = open_day.places
        self.locked_stops = {places[stop] for stop in arrangement.locked_stops if stop in places}

    @property
    def driven(self) -> dict[str, Route]:
        return {truck: route for truck, route in self.routes.items() if route.clients}

    @property
    def given(self) -> Given:
        driven = self.driven
        served = {client for route in driven.values() for client in route.clients}
        unserved = tuple(at for at in self.case.problem.clients if at not in served)
        solution = Solution(tuple(driven.values()), unserved)
        return Given(tuple(driven), solution, extra=len(self.hired & driven.keys()))

    def truck(self, name: str) -> str:
        if name not in self.routes:
            fault = tr("There is no truck {name!r}.", name=name)
            raise InputError(f"{fault} {suggest(name, self.routes)}")
        return name

    def place(self, stop: str) -> int:
        if stop not in self.open_day.places:
            raise InputError(tr("{id!r} is not among the orders.", id=stop))
        return self.open_day.places[stop]

    def name_of(self, place: int) -> str:
        return self.case.ends[place].site.name

    def with_partners(self, places: Iterable[int]) -> set[int]:
        return {end for at in places for end in (at, self.case.problem.partner.get(at, at))}

    def trips(self, truck: str) -> Trips:
        return trips_in_units(self.case, self.routes[truck])

    def give(self, truck: str, trips: Trips) -> None:
        self.routes[truck] = route_in_units(self.case, self.routes[truck].vehicle_type, trips)

    def arrangement(self, whole: bool = False) -> Arrangement:
        """Unless `whole`, an untouched route keeps its ids, even of orders that are now gone."""
        kept = {} if whole else {route.vehicle: route for route in self._stored.routes}
        for truck, route in self.routes.items():
            if whole or route != self._before[truck]:
                kept.pop(truck, None)
                kept |= {truck: self._in_ids(truck)} if route.clients else {}
        locked = {self.case.matrix.ids[at] for at in self.locked_stops}
        locked |= set() if whole else set(self._stored.locked_stops) - self.open_day.places.keys()
        return Arrangement(
            routes=tuple(kept.values()),
            locked_stops=tuple(sorted(locked)),
            locked_routes=tuple(sorted(self.locked_routes & kept.keys())),
            trucks_out=tuple(sorted(self.trucks_out)),
        )

    def _in_ids(self, truck: str) -> TruckRoute:
        return routes_of(self.case, Given((truck,), Solution((self.routes[truck],))))[0]

    def _fleet(self, in_use: set[str]) -> Iterator[tuple[str, Route]]:
        for number, vehicle in enumerate(self.case.settings.vehicles):
            own = {name for name in in_use if vehicle.has_truck(name)}
            every = map(vehicle.truck_name, range(1, vehicle.count + 1))
            idle = islice((name for name in every if name not in own), _IDLE_SHOWN)
            names = sorted([*own, *idle], key=lambda name: (len(name), name))
            groups = groups_for(self.case.fleet, [(number, name) for name in names])
            yield from ((n, Route(group, ())) for n, group in zip(names, groups, strict=True))
